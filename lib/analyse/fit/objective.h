/* The residuals of a model at values of its unknowns, many points at a time. */
#ifndef FDI_ANALYSE_FIT_OBJECTIVE_H
#define FDI_ANALYSE_FIT_OBJECTIVE_H

#include "analyse/fit/delay_bounds.h"
#include "analyse/fit/error_model.h"
#include "analyse/fit/predictor.h"

/* Residuals are those of the error model, divided by the objective's unit. */
typedef struct fdi_point {
    double *x, *residuals;
    double norm; /* of the residuals; infinite where the model fails */
    size_t steps;
} fdi_point;

typedef struct fdi_objective {
    const fdde_fitter *fitter;
    size_t observation_count, unknown_count;
    fdi_arena arena; /* also for the work arrays of its users */
    fdi_bounds *bounds;
    fdi_errors errors;
    double unit;    /* the change in the residuals' norm for a small relative change of the model */
    double horizon; /* later observations are left out */
    double precision, absolute_noise;

    fdde_options options; /* a shallow copy */
    size_t step_limit;    /* the user's */
    double final_rtol;
    fdi_fit_predictor predictor;
    bool is_differentiable;
    double *times; /* of the observations, rising */
    size_t time_count;
    size_t batch; /* the most points in one run */
    double *means, *derivatives, *scratch;
    size_t steps; /* of the first point of the latest run */

    fdi_progress progress;
    double fraction; /* of the work that is done, if a user of the objective knows it */
    size_t solves;
} fdi_objective;

/* Release it after a failure too. */
fdde_status fdi_objective_init(fdi_objective *objective, const fdde_fitter *fitter,
                               const fdde_options *options);
void fdi_objective_release(fdi_objective *objective);

/*
 * Evaluates `points`, [point][unknown], into `norms` and, unless it is NULL, `residuals`,
 * [point][observation]. A point at which the model fails is no error: its norm is infinite.
 */
fdde_status fdi_objective_evaluate(fdi_objective *objective, const double *points, size_t count,
                                   double *residuals, double *norms);

/*
 * Solves for the sensitivities at a point, if it has any, at `looseness` times the present rtol.
 * Until the next call, fdi_objective_derivatives then gives the residuals' derivatives by an
 * unknown.
 */
fdde_status fdi_objective_differentiate(fdi_objective *objective, const double *x, double looseness,
                                        bool *has_derivatives);
void fdi_objective_derivatives(const fdi_objective *objective, size_t unknown, double *derivatives);

/*
 * Evaluates a point, and from then on gives up on trajectories that take far more steps than its
 * own. A bad trial would otherwise cost as much as the whole fit. While `is_rough`, trajectories
 * are only as accurate as the point's misfit calls for. Derivatives must then be evaluated afresh.
 */
fdde_status fdi_objective_anchor(fdi_objective *objective, fdi_point *point, bool is_rough);

/*
 * Moves the dispersion, if the error model needs one, to its best value for a point, and gives the
 * point its new residuals. The deviance is infinite where the model fails. Leaves the point's means
 * in `means`.
 */
fdde_status fdi_objective_settle(fdi_objective *objective, fdi_point *point, double *deviance);

/* Sets the rtol from now on, if the integrator has one. Anchor a point afterwards. */
fdde_status fdi_objective_set_rtol(fdi_objective *objective, double rtol);

/* Counts solves against the budget. */
fdde_status fdi_objective_spend(fdi_objective *objective, size_t count);

/* Tells the progress callback that the work is done. */
fdde_status fdi_objective_finish(fdi_objective *objective);

/* About how far residuals of this norm may be off through the error of integration. */
static inline double fdi_objective_noise(const fdi_objective *objective, double norm)
{
    return objective->precision * (1 + norm) + objective->absolute_noise;
}

double fdi_objective_clamp(const fdi_objective *objective, size_t unknown, double value);
double fdi_objective_start(const fdi_objective *objective, size_t unknown);

/* These come from the objective's arena, so check that afterwards. */
double *fdi_objective_doubles(fdi_objective *objective, size_t rows, size_t columns);
fdi_point fdi_point_make(fdi_objective *objective);

void fdi_point_copy(const fdi_objective *objective, fdi_point *to, const fdi_point *from);

static inline fdde_status fdi_point_evaluate(fdi_objective *objective, fdi_point *point)
{
    FDI_TRY(fdi_objective_evaluate(objective, point->x, 1, point->residuals, &point->norm));
    point->steps = objective->steps;
    return FDDE_OK;
}

/* Whether a point has used much of the steps that the latest anchor allows to a trial. */
static inline bool fdi_point_is_costly(const fdi_objective *objective, const fdi_point *point)
{
    size_t limit = objective->options.step_limit;
    return limit < objective->step_limit && point->steps > limit / 4;
}

/* The Euclidean norm, which does not overflow on the way. */
double fdi_fit_norm(const double *values, size_t count);

#endif
