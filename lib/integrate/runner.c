#include "integrate/runner.h"

#include "base/cpu.h"
#include "integrate/layout.h"
#include "integrate/sensitivity/parts.h"
#include "integrate/sliding/surfaces.h"

#include <stdlib.h>
#include <string.h>

fdi_apply_fn FDI_EACH_LEVEL(fdi_fold);
static fdi_apply_fn *const FOLDS[] = {FDI_EACH_LEVEL(fdi_fold)};

struct fdi_runner {
    fdi_problem problem;
    const fdi_driver *driver;
    fdde_cpu level;
    struct {
        void *workspace; /* made when its thread first works */
        size_t stride;
    } threads[FDI_MAX_THREADS];
    size_t most_workers;
    fdi_batch batch;
    FDI_LIST(size_t) order;
    uint64_t evaluations;
    bool completed;

    fdi_parts parts;   /* with sensitivities */
    fdi_runner *plain; /* solves the members again that fail with tangents riding along */

    fdi_problem unprepared; /* owns nothing */
    const fdi_ref *observed;
    fdi_runner *sliding; /* made when the first member is handed over to it */
    FDI_LIST(size_t) handed_over;
};

static fdde_status new_runner(const fdi_driver *driver, const fdde_model *model,
                              const fdi_ref *varying, size_t varying_count, const double *times,
                              size_t time_count, const fdde_options *options, fdi_runner **out)
{
    fdde_cpu level = FDDE_CPU_SCALAR;
    FDI_TRY(fdi_cpu_choose(fdi_options_or_defaults(options)->cpu, &level));
    fdi_runner *runner = fdi_allocate(1, sizeof *runner);
    if (!runner)
        return FDDE_ERROR_MEMORY;
    runner->driver = driver;
    runner->level = level;
    fdi_ref *observed = NULL;
    fdde_status status = fdi_problem_init(&runner->problem, model, varying, varying_count, times,
                                          time_count, options, &observed);
    runner->problem.graph.fold = FOLDS[level];
    runner->unprepared = runner->problem;
    runner->unprepared.arena = (fdi_arena){0};
    runner->observed = observed;
    if (status == FDDE_OK)
        status = driver->prepare(&runner->problem, observed);
    if (status == FDDE_OK)
        *out = runner;
    else
        fdi_runner_free(runner);
    return status;
}

fdde_status fdi_runner_new(const fdde_model *model, const fdi_ref *varying, size_t varying_count,
                           const double *times, size_t time_count, const fdde_options *options,
                           fdi_runner **out)
{
    *out = NULL;
    if (model->noise_term_count > 0)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "'%s' has noise, so the model has no single solution: ask for a number "
                        "of paths, or for statistics over them",
                        model->states[model->noise_terms[0].state].name);
    return new_runner(model->is_discrete ? &fdi_map_driver : &fdi_differential_driver, model,
                      varying, varying_count, times, time_count, options, out);
}

static fdde_status add_tangents(fdi_runner **runner, bool are_controlled)
{
    fdi_problem *problem = &(*runner)->problem;
    fdde_status status = problem->varying_count || problem->perturbation_count
                             ? fdi_problem_add_tangents(problem, are_controlled)
                             : FDDE_OK;
    if (status != FDDE_OK) {
        fdi_runner_free(*runner);
        *runner = NULL;
    }
    return status;
}

fdde_status fdi_runner_new_with_sensitivities(const fdde_model *model, const fdi_ref *varying,
                                              size_t varying_count, const double *times,
                                              size_t time_count, const fdde_options *options,
                                              fdi_runner **out)
{
    fdi_runner *plain = NULL;
    fdde_status status =
        fdi_runner_new(model, varying, varying_count, times, time_count, options, &plain);
    *out = NULL;
    if (status == FDDE_OK)
        status = fdi_runner_new(model, varying, varying_count, times, time_count, options, out);
    if (status != FDDE_OK) {
        fdi_runner_free(plain);
        return status;
    }
    (*out)->plain = plain;
    return add_tangents(out, false);
}

fdde_status fdi_runner_new_with_controlled_sensitivities(
    const fdde_model *model, const fdi_ref *varying, size_t varying_count, const double *times,
    size_t time_count, const fdde_options *options, fdi_runner **out)
{
    FDI_TRY(fdi_runner_new(model, varying, varying_count, times, time_count, options, out));
    return add_tangents(out, true);
}

fdde_status fdi_runner_new_with_perturbations(const fdde_model *model, const fdi_ref *varying,
                                              size_t varying_count, const double *times,
                                              size_t count, const fdde_options *options,
                                              fdi_runner **out)
{
    FDI_TRY(fdi_runner_new(model, varying, varying_count, times, 2, options, out));
    (*out)->problem.perturbation_count = (*out)->unprepared.perturbation_count = count;
    return add_tangents(out, true);
}

static bool has_sensitivities(const fdi_runner *runner)
{
    return runner->problem.tangents && !runner->problem.perturbation_count;
}

fdde_status fdi_runner_new_for_paths(const fdde_model *model, const fdi_ref *varying,
                                     size_t varying_count, const double *times, size_t time_count,
                                     const fdde_options *options, fdi_runner **out)
{
    *out = NULL;
    if (model->kind != FDDE_EQUATION_STOCHASTIC)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the model has no noise, so it has one solution and no random paths");
    return new_runner(&fdi_noise_driver, model, varying, varying_count, times, time_count, options,
                      out);
}

static void close_workspace(fdi_runner *runner, size_t worker)
{
    if (runner->threads[worker].workspace)
        runner->driver->close(runner->threads[worker].workspace);
    runner->threads[worker].workspace = NULL;
    runner->threads[worker].stride = 0;
}

void fdi_runner_free(fdi_runner *runner)
{
    if (!runner)
        return;
    for (size_t i = 0; i < runner->most_workers; i++)
        close_workspace(runner, i);
    fdi_runner_free(runner->plain);
    fdi_runner_free(runner->sliding);
    free(runner->handed_over.items);
    fdi_arena_release(&runner->parts.arena);
    free(runner->order.items);
    fdi_problem_release(&runner->problem);
    free(runner);
}

size_t fdi_runner_column_count(const fdi_runner *runner)
{
    const fdi_tangents *tangents = runner->problem.tangents;
    return tangents ? tangents->plain_columns : runner->problem.column_count;
}

size_t fdi_runner_row_length(const fdi_runner *runner)
{
    const fdi_tangents *tangents = runner->problem.tangents;
    return has_sensitivities(runner)
               ? fdi_size_product(runner->problem.time_count * tangents->plain_columns,
                                  tangents->input_count + 1)
               : runner->problem.row_length;
}

static fdde_status work(void *context, size_t worker, fdi_team *team)
{
    fdi_runner *runner = context;
    void **workspace = &runner->threads[worker].workspace;
    fdde_cpu level =
        fdi_choose_level(&runner->problem, runner->driver, runner->level, runner->batch.count);
    size_t stride = fdi_choose_stride(&runner->problem, runner->driver, level, runner->batch.share);
    fdde_status status = FDDE_OK;
    if (runner->threads[worker].stride < stride) {
        close_workspace(runner, worker);
        runner->threads[worker].stride = stride;
        status = runner->driver->open(&runner->problem, stride, workspace);
    }
    if (status == FDDE_OK)
        status = runner->driver->drive(*workspace, level, &runner->batch, worker, team);
    if (status != FDDE_OK)
        close_workspace(runner, worker);
    return status;
}

static fdde_status first_failure(const fdi_runner *runner)
{
    const fdi_batch *batch = &runner->batch;
    const fdi_problem *problem = &runner->problem;
    if (batch->failed_row == SIZE_MAX)
        return FDDE_OK;
    size_t count = problem->varying_count, member = batch->failed_row / batch->paths.count;
    return fdi_report_fail(&batch->failure, problem->model, problem->varying,
                           count ? batch->inputs + member * count : NULL,
                           problem->tangents ? problem->tangents->input_count : count);
}

/*
 * Long members go first, and so into the low lanes. The short ones then fill the gaps at the end of
 * the run, and the block narrows as it empties. Members of about one length keep their order.
 */
static fdde_status put_longest_first(fdi_runner *runner)
{
    enum {
        CLASSES = 32
    };
    fdi_batch *batch = &runner->batch;
    FDI_TRY(
        fdi_reserve(&runner->order.items, &runner->order.capacity, batch->count, sizeof(size_t)));
    size_t all = runner->problem.time_count, starts[CLASSES + 1] = {0};
    double scale = (CLASSES - 1) / (double)all;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t row = 0; row < batch->count; row++) {
            size_t class = (size_t)((double)(all - fdi_batch_time_count(batch, row, all)) * scale);
            if (pass == 0)
                starts[class + 1]++;
            else
                runner->order.items[starts[class]++] = row;
        }
        for (size_t class = 1; pass == 0 && class < CLASSES; class ++)
            starts[class] += starts[class - 1];
    }
    batch->order = runner->order.items;
    return FDDE_OK;
}

static fdde_status solve_batch(fdi_runner *runner, fdi_progress *progress)
{
    size_t workers = fdi_count_workers(&runner->problem, runner->level, runner->batch.count);
    runner->most_workers = fdi_size_max(runner->most_workers, workers);
    runner->batch.share = fdi_divided_up(runner->batch.count, workers);
    fdde_status status = fdi_team_run(workers, work, runner, progress);
    runner->evaluations += runner->batch.evaluations;
    return status;
}

static fdde_status make_sliding_runner(fdi_runner *runner)
{
    fdi_runner *made = fdi_allocate(1, sizeof *made);
    if (!made)
        return FDDE_ERROR_MEMORY;
    made->problem = runner->unprepared;
    made->driver = runner->driver;
    made->level = runner->level;
    made->problem.sliding = fdi_arena_allocate(&made->problem.arena, 1, sizeof(fdi_sliding));
    fdde_status status = made->problem.sliding
                             ? made->driver->prepare(&made->problem, runner->observed)
                             : FDDE_ERROR_MEMORY;
    if (status == FDDE_OK && runner->problem.tangents)
        status = fdi_problem_add_tangents(&made->problem, runner->problem.tangents->are_controlled);
    if (status == FDDE_OK)
        runner->sliding = made;
    else
        fdi_runner_free(made);
    return status;
}

/* Solves the members that slide from their start again. The batch's failure so far stands. */
static fdde_status solve_sliding(fdi_runner *runner, fdi_progress *progress)
{
    fdi_batch *batch = &runner->batch;
    size_t count = batch->handed_over_count;
    fdde_status status = runner->sliding ? FDDE_OK : make_sliding_runner(runner);
    if (status == FDDE_ERROR_UNSUPPORTED && runner->problem.tangents) {
        fdi_report report = fdi_report_of(FDI_CAUSE_NO_DERIVATIVE, runner->problem.times[0], 0,
                                          NULL, 0, &(fdi_blame){0});
        for (size_t i = 0; i < count; i++)
            fdi_batch_report(batch, batch->handed_over[i], &report);
        return FDDE_OK;
    }
    FDI_TRY(status);
    fdi_batch *rest = &runner->sliding->batch;
    *rest = fdi_batch_of_handed_over(batch);
    fdi_progress whole = progress ? *progress : (fdi_progress){0};
    if (progress)
        progress->from = whole.to - (whole.to - whole.from) * (double)count / (double)batch->count;
    status = solve_batch(runner->sliding, progress);
    if (progress)
        progress->from = whole.from;
    pthread_mutex_destroy(&rest->lock);
    batch->failed_row = rest->failed_row;
    batch->failure = rest->failure;
    return status;
}

static fdde_status run(fdi_runner *runner, const double *inputs, const uint32_t *time_counts,
                       size_t member_count, fdi_paths paths, double *rows, fdi_report *reports,
                       fdi_progress *progress)
{
    runner->completed = member_count == 0;
    FDI_TRY(fdi_check_paths(paths));
    if (runner->completed)
        return FDDE_OK;
    if (reports && paths.count > 1)
        memset(reports, 0, member_count * sizeof *reports);
    size_t row_count = member_count * paths.count;
    if (runner->problem.watches.count && runner->driver == &fdi_differential_driver)
        FDI_TRY(fdi_reserve(&runner->handed_over.items, &runner->handed_over.capacity, row_count,
                            sizeof(size_t)));
    runner->batch = (fdi_batch){.inputs = inputs,
                                .time_counts = runner->problem.peak_count ? NULL : time_counts,
                                .rows = rows,
                                .reports = reports,
                                .count = row_count,
                                .paths = paths,
                                .handed_over = runner->handed_over.items,
                                .lock = PTHREAD_MUTEX_INITIALIZER,
                                .failed_row = SIZE_MAX};
    if (runner->batch.time_counts && runner->driver == &fdi_differential_driver)
        FDI_TRY(put_longest_first(runner));
    fdde_status status = solve_batch(runner, progress);
    if (status == FDDE_OK && runner->batch.handed_over_count > 0)
        status = solve_sliding(runner, progress);
    pthread_mutex_destroy(&runner->batch.lock);
    FDI_TRY(status);
    FDI_TRY(fdi_progress_report(progress, 1));
    runner->completed = true;
    return first_failure(runner);
}

/* The fault may lie with the tangents alone, which must not cost a member its values. */
static fdde_status solve_failures_again(fdi_runner *runner, double *rows, fdi_report *reports)
{
    fdi_parts *parts = &runner->parts;
    fdde_status status = run(runner->plain, parts->inputs, parts->time_counts, parts->count,
                             (fdi_paths){0, 1}, parts->rows, parts->reports, NULL);
    runner->completed = runner->plain->completed;
    if (runner->completed)
        fdi_parts_replace_failed(parts, &runner->problem, rows, reports);
    return status;
}

static fdde_status run_with_tangents(fdi_runner *runner, const double *inputs,
                                     const uint32_t *time_counts, size_t member_count, double *rows,
                                     fdi_report *reports, fdi_progress *progress)
{
    fdi_parts *parts = &runner->parts;
    runner->completed = false;
    FDI_TRY(fdi_parts_split(parts, &runner->problem, inputs, time_counts, member_count));
    fdde_status status = run(runner, parts->inputs, parts->time_counts, parts->count,
                             (fdi_paths){0, 1}, parts->rows, parts->reports, progress);
    if (!runner->completed)
        return status;
    fdi_parts_join(parts, &runner->problem, rows, reports);
    if (status == FDDE_OK || !runner->plain)
        return status;
    fdi_parts_keep_failed(parts);
    return solve_failures_again(runner, rows, reports);
}

fdde_status fdi_runner_run(fdi_runner *runner, const double *inputs, size_t member_count,
                           double *rows, fdi_report *reports, fdi_progress *progress)
{
    return fdi_runner_run_until(runner, inputs, NULL, member_count, rows, reports, progress);
}

fdde_status fdi_runner_run_until(fdi_runner *runner, const double *inputs,
                                 const uint32_t *time_counts, size_t member_count, double *rows,
                                 fdi_report *reports, fdi_progress *progress)
{
    if (has_sensitivities(runner))
        return run_with_tangents(runner, inputs, time_counts, member_count, rows, reports,
                                 progress);
    return run(runner, inputs, time_counts, member_count, (fdi_paths){0, 1}, rows, reports,
               progress);
}

fdde_status fdi_runner_run_paths(fdi_runner *runner, const double *inputs, size_t member_count,
                                 fdi_paths paths, double *rows, fdi_report *reports,
                                 fdi_progress *progress)
{
    return run(runner, inputs, NULL, member_count, paths, rows, reports, progress);
}

uint64_t fdi_runner_evaluations(const fdi_runner *runner)
{
    return runner->evaluations + (runner->plain ? fdi_runner_evaluations(runner->plain) : 0) +
           (runner->sliding ? runner->sliding->evaluations : 0);
}

bool fdi_runner_completed(const fdi_runner *runner)
{
    return runner->completed;
}
