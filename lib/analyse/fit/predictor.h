/* The model's value for each observation, in every experiment, at many points at a time. */
#ifndef FDI_ANALYSE_FIT_PREDICTOR_H
#define FDI_ANALYSE_FIT_PREDICTOR_H

#include "analyse/fit/fitter.h"
#include "base/options.h"
#include "integrate/runner.h"

typedef struct fdi_fit_predictor {
    const fdde_fitter *fitter;
    fdi_arena arena;
    struct fdi_fit_predictor_part *parts; /* the experiments that have observations */
    size_t part_count;
    size_t *cells, *earlier_cells; /* each observation's places in its experiment's row */
    size_t longest_row;
    double sensitivity_rtol;
    bool are_controlled;

    double *inputs, *rows;
    fdi_report *reports;
    size_t input_capacity, row_capacity, report_capacity;

    fdde_status failure; /* of the latest point at which the model failed */
    char failure_message[FDI_MESSAGE_SIZE];
} fdi_fit_predictor;

/* Close it after a failure too. */
fdde_status fdi_fit_predictor_open(fdi_fit_predictor *predictor, const fdde_fitter *fitter);
void fdi_fit_predictor_close(fdi_fit_predictor *predictor);

/* Comes before any run, and after each change of the options. */
fdde_status fdi_fit_predictor_configure(fdi_fit_predictor *predictor, const fdde_options *options);

/*
 * Comes before a run with derivatives. FDDE_ERROR_UNSUPPORTED if the model has none. Unless they
 * are controlled, they ride on the plain steps: that is quicker, but they may then be NaN.
 */
fdde_status fdi_fit_predictor_prepare_derivatives(fdi_fit_predictor *predictor, double rtol,
                                                  bool are_controlled);

/*
 * Fills `means`, [point][observation]; with derivatives, each point's are followed by those by each
 * unknown. A point at which the model fails is no error, and has NaN for its first mean. `steps`
 * may be NULL, or gets the most that the first point took in any experiment.
 */
fdde_status fdi_fit_predictor_run(fdi_fit_predictor *predictor, const double *points, size_t count,
                                  bool with_derivatives, double *means, size_t *steps,
                                  fdi_progress *progress);

/* Keeps the latest message as the reason why a point failed. */
void fdi_fit_predictor_note_failure(fdi_fit_predictor *predictor, fdde_status status);

#endif
