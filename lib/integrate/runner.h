/* The crisp ensemble integrator, as the layers above it use it: set up once, run many times. */
#ifndef FDI_INTEGRATE_RUNNER_H
#define FDI_INTEGRATE_RUNNER_H

#include "base/progress.h"
#include "integrate/batch.h"
#include "model/model.h"

typedef struct fdi_runner fdi_runner;

/*
 * `varying` lists the NAMED or FUZZY nodes that each member sets; other fuzzy inputs stay at the
 * middle of their cores. Checks the times and the options, and refuses noise. The model must
 * outlive the runner.
 */
fdde_status fdi_runner_new(const fdde_model *model, const fdi_ref *varying, size_t varying_count,
                           const double *times, size_t time_count, const fdde_options *options,
                           fdi_runner **out);
void fdi_runner_free(fdi_runner *runner);

/*
 * The same, but a member's row is the plain row, followed by its derivative by each varying node.
 * The derivatives ride along on the plain member's steps, so the values, the statuses and the
 * steps are the plain ones, and the derivatives are typically good to 100 times rtol. Where they
 * do not exist, or the steps are far too long for them (if steady, or after the leap of a
 * relaxation oscillator), they are NaN from that time on. FDDE_ERROR_UNSUPPORTED for peaks, and
 * where a callback or a rule system would be differentiated.
 */
fdde_status fdi_runner_new_with_sensitivities(const fdde_model *model, const fdi_ref *varying,
                                              size_t varying_count, const double *times,
                                              size_t time_count, const fdde_options *options,
                                              fdi_runner **out);

/* The same rows, but the derivatives are held to the tolerance too, or else their member fails. */
fdde_status fdi_runner_new_with_controlled_sensitivities(
    const fdde_model *model, const fdi_ref *varying, size_t varying_count, const double *times,
    size_t time_count, const fdde_options *options, fdi_runner **out);

/* For two times. A member's row ends in the growth of `count` perturbations between them. */
fdde_status fdi_runner_new_with_perturbations(const fdde_model *model, const fdi_ref *varying,
                                              size_t varying_count, const double *times,
                                              size_t count, const fdde_options *options,
                                              fdi_runner **out);

/*
 * A member's row is [time][column], the columns being the visible states and then the options'
 * outputs, followed by the value and the time of each of the options' peaks. With sensitivities
 * the count of columns is the plain one, and the length is that of the whole row.
 */
size_t fdi_runner_column_count(const fdi_runner *runner);
size_t fdi_runner_row_length(const fdi_runner *runner);

/*
 * Solves a member for each row of `inputs`, [member][varying]. A member's row depends on nothing
 * but its inputs. If members fail, the others are still solved, the failed rows hold NaN from the
 * failure on, and the first failed member gives the status and the message, which names the time
 * and its inputs. `reports` (one for each member) and `progress` may be NULL.
 */
fdde_status fdi_runner_run(fdi_runner *runner, const double *inputs, size_t member_count,
                           double *rows, fdi_report *reports, fdi_progress *progress);

/*
 * The same, but member i stops after its first time_counts[i] output times, which get the same bits
 * as in a full run. The rest of its row is left alone. With NULL, or with peaks, all times are
 * done.
 */
fdde_status fdi_runner_run_until(fdi_runner *runner, const double *inputs,
                                 const uint32_t *time_counts, size_t member_count, double *rows,
                                 fdi_report *reports, fdi_progress *progress);

/* For a model with noise, and no other. `rows` is [member][path], each a row as above. */
fdde_status fdi_runner_new_for_paths(const fdde_model *model, const fdi_ref *varying,
                                     size_t varying_count, const double *times, size_t time_count,
                                     const fdde_options *options, fdi_runner **out);
fdde_status fdi_runner_run_paths(fdi_runner *runner, const double *inputs, size_t member_count,
                                 fdi_paths paths, double *rows, fdi_report *reports,
                                 fdi_progress *progress);

/* Whether the latest run reached every member, so that any failure was a member's own. */
bool fdi_runner_completed(const fdi_runner *runner);

/*
 * The right-hand sides evaluated in all runs so far, for any number of threads: each step that a
 * member tried, times the new stages of the method that it started with.
 */
uint64_t fdi_runner_evaluations(const fdi_runner *runner);

#endif
