/* Runs the search at the loosest rtol that the bands allow. */
#include "propagate/solve/job.h"

#include <math.h>

enum {
    PILOT_BUDGET = 20000
};

/* It only has to come near enough to the ends to show how sensitive they are. */
static const double PILOT_TOLERANCE = 1e-6;

/* Of the band tolerance: the integrator's aim, and the most that it takes in a survey and at ends.
 */
static const double INTEGRATOR_AIM = 0.05, SURVEY_SHARE = 0.2, INTEGRATOR_SHARE = 0.4;

/*
 * The error on a ridge's flanks may be this times the root of the tolerance. Sharper ridges are
 * likely to follow one that fails, so rtol then falls well below what it needs.
 */
static const double FLANK_SHARE = 0.25, FLANK_MARGIN = 1000, MOST_TIGHTENING = 1e4;

/* An error of this share of the scale leaves no band worth the name. */
static const double USELESS_ERROR = 0.01;

static bool can_measure(const fdi_solve_job *j)
{
    return j->problem.method == FDDE_SEARCH_ADAPTIVE &&
           fdi_job_solves_left(j) > 4 * j->accuracy.probes;
}

static fdde_status tighten_by(fdi_solve_job *j, double factor)
{
    FDI_TRY(fdi_response_tighten(&j->response, fmin(factor, MOST_TIGHTENING)));
    return fdi_accuracy_survey(&j->accuracy, &j->problem);
}

/* Tightens rtol until the measured error is at most this share of the band tolerance. */
static fdde_status tighten_to(fdi_solve_job *j, double share)
{
    for (;;) {
        double error = fdi_accuracy_worst(&j->accuracy) / j->problem.tolerance;
        if (error <= share || !fdi_response_can_tighten(&j->response) || !can_measure(j))
            return FDDE_OK;
        FDI_TRY(tighten_by(j, error / INTEGRATOR_AIM));
        share = SURVEY_SHARE;
    }
}

static bool can_search_again(const fdi_solve_job *j)
{
    return fdi_job_solves_left(j) > 2 * j->response.solves && can_measure(j);
}

/* Ends a search that has met features too sharp for the integrator's accuracy. */
static fdde_status review(void *context, const double *points, size_t count)
{
    fdi_solve_job *j = context;
    double error = 0;
    FDI_TRY(fdi_accuracy_on_flanks(&j->accuracy, &j->problem, points, count, &error));
    double excess = error / (FLANK_SHARE * sqrt(j->problem.tolerance));
    if (excess <= 1 || !can_search_again(j) || !fdi_response_can_tighten(&j->response))
        return FDDE_OK;
    j->flank_excess = excess;
    return FDDE_ERROR_NOT_CONVERGED;
}

static fdde_status search_once(fdi_solve_job *j)
{
    bool is_measured = j->problem.method == FDDE_SEARCH_ADAPTIVE &&
                       fdi_job_solves_left(j) > 2 * j->accuracy.probes && j->response.solves > 0;
    if (j->response.options.budget)
        j->problem.budget = fdi_job_solves_left(j) - (is_measured ? 2 * j->accuracy.probes : 0);
    j->problem.review = is_measured && fdi_response_can_tighten(&j->response) ? review : NULL;
    j->progress.from = j->progress.to;
    j->progress.to += 0.9 * (1 - j->progress.to);
    j->flank_excess = 0;
    fdi_ranges_release(&j->ranges);
    FDI_TRY(fdi_search_ranges(&j->problem, &j->ranges));
    for (size_t group = 0; group < j->ranges.group_count; group++)
        j->accuracy.scales[group] = fmax(j->accuracy.scales[group], j->ranges.scales[group]);
    return is_measured ? fdi_accuracy_confirm(&j->accuracy, &j->problem, &j->ranges) : FDDE_OK;
}

/*
 * Ends are often more sensitive than the survey's points, and scales larger. A short search of the
 * support alone, at a tolerance that the integrator can serve, measures both.
 */
static fdde_status search_briefly(fdi_solve_job *j)
{
    double error = fdi_accuracy_worst(&j->accuracy);
    if (!(error < USELESS_ERROR) || !fdi_response_chooses_rtol(&j->response) ||
        j->response.options.budget)
        return FDDE_OK;
    fdi_search_problem whole = j->problem;
    j->problem.level_count = 1;
    j->problem.budget = PILOT_BUDGET;
    j->problem.tolerance = fmax(error / INTEGRATOR_AIM, PILOT_TOLERANCE);
    fdde_status status = search_once(j);
    j->problem = whole;
    return status;
}

/* At the finest rtol a search may chase the integrator's errors for long, and in vain. */
static fdde_status refuse_if_out_of_reach(fdi_solve_job *j)
{
    bool may_be_out_of_reach =
        !fdi_response_can_tighten(&j->response) && j->problem.tolerance < PILOT_TOLERANCE / 100;
    if (j->response.options.best_effort || !(may_be_out_of_reach || fdi_job_is_hopeless(j)))
        return FDDE_OK;
    FDI_TRY(search_briefly(j));
    return fdi_job_is_hopeless(j) ? fdi_job_refuse_early(j) : FDDE_OK;
}

fdde_status fdi_job_search(fdi_solve_job *j)
{
    for (;;) {
        if (can_measure(j))
            FDI_TRY(refuse_if_out_of_reach(j));
        fdde_status status = search_once(j);
        double rtol = j->response.options.rtol;
        if (j->flank_excess > 0)
            status = tighten_by(j, FLANK_MARGIN * j->flank_excess);
        else if (status == FDDE_OK && j->ranges.converged && can_search_again(j))
            status = tighten_to(j, INTEGRATOR_SHARE);
        if (status != FDDE_OK || j->response.options.rtol == rtol)
            return status;
    }
}

fdde_status fdi_job_calibrate(fdi_solve_job *j)
{
    const fdi_mapping *mapping = j->response.mapping;
    if (mapping && fdi_job_solves_left(j) / 2 > mapping->scale_point_count + 4 * j->accuracy.probes)
        FDI_TRY(fdi_accuracy_visit_scale_points(&j->accuracy));
    if (!can_measure(j))
        return FDDE_OK;
    FDI_TRY(fdi_accuracy_survey(&j->accuracy, &j->problem));
    return tighten_to(j, SURVEY_SHARE);
}
