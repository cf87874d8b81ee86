#include "analyse/fit/region.h"

#include "base/decimal.h"
#include "numeric/student.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    PROBES = 7
};
/* A fit is settled to a hundredth of a standard error, which leaves a tenth of this. */
static const double CLEAR_GAIN = 1e-3;
static const double CHECK_FACTOR = 10, FINEST_RTOL = 1e-13, FINEST_CHECK = 1e-14;
static const double HIGHEST_CONFIDENCE = 1 - 1e-9;

static fdde_status check_request(const fdde_fit *fit, double confidence)
{
    if (!(confidence > 0 && confidence <= HIGHEST_CONFIDENCE))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "the confidence must be above 0 and below 1, such as 0.95, not %s",
                        fdi_decimal_of(confidence).text);
    if (isnan(fit->errors.dispersion))
        return FDI_FAIL(FDDE_ERROR_DOMAIN,
                        "too few data: with no degrees of freedom, the size of the errors is not "
                        "known, and nothing bounds %s. Free fewer, or give the dispersion",
                        fdi_fitter_list(fit->fitter, NULL, NULL).text);
    return FDDE_OK;
}

/* Probe 0 is the estimate. The others lie two standard errors along the estimates' correlations. */
static void place_probe(const fdi_region *region, size_t probe, double nudge, double *x)
{
    const fdi_diagnosis *diagnosis = &region->fit->diagnosis;
    size_t n = region->objective.unknown_count, leader = (probe + 1) / 2 % n;
    for (size_t j = 0; j < n; j++) {
        double move =
            (probe % 2 ? 2 : -2) * diagnosis->correlation[leader * n + j] * diagnosis->errors[j];
        double value = region->fit->values[j];
        move = isfinite(move) ? move : 1e-7 * (double)probe * value;
        x[j] =
            fdi_objective_clamp(&region->objective, j, (value + (probe ? move : 0)) * (1 + nudge));
    }
}

static fdde_status probe_rises(fdi_region *region, double rtol, double nudge, double *rises)
{
    FDI_TRY(fdi_objective_set_rtol(&region->objective, rtol));
    for (size_t probe = PROBES; probe-- > 0;) {
        place_probe(region, probe, nudge, region->point.x);
        FDI_TRY(fdi_objective_settle(&region->objective, &region->point, &rises[probe]));
    }
    region->least = rises[0];
    for (size_t probe = 0; probe < PROBES; probe++)
        rises[probe] -= region->least;
    return FDDE_OK;
}

/* Compares with a finer rtol. A nudge shows up rounding, which is all that some models have. */
static fdde_status measure_noise(fdi_region *region, double rtol)
{
    double finer[PROBES], rises[PROBES], edge = fdi_region_rise(region, 0);
    FDI_TRY(probe_rises(region, fmax(rtol / CHECK_FACTOR, FINEST_CHECK), 4 * DBL_EPSILON, finer));
    FDI_TRY(probe_rises(region, rtol, 0, rises));
    region->noise = 100 * DBL_EPSILON * (fabs(region->least) + 1);
    /* Noise grows with the residuals, and only that inside the region matters. */
    for (size_t probe = 1; probe < PROBES; probe++)
        if (isfinite(rises[probe] + finer[probe]))
            region->noise = fmax(region->noise, 2 * fabs(rises[probe] - finer[probe]) /
                                                    sqrt(fmax(rises[probe] / (edge + 4), 1)));
    return FDDE_OK;
}

static fdde_status calibrate(fdi_region *region, double allowed)
{
    fdi_objective *objective = &region->objective;
    double rtol = objective->options.rtol;
    FDI_TRY(measure_noise(region, rtol));
    while (region->noise > allowed && rtol > FINEST_RTOL && !objective->options.rtol_is_set &&
           isfinite(region->least)) {
        rtol = fmax(rtol * allowed / region->noise / 3, FINEST_RTOL);
        FDI_TRY(measure_noise(region, rtol));
    }
    if (isinf(region->least))
        return FDI_FAIL(objective->predictor.failure, "the model fails at the estimates: %s",
                        objective->predictor.failure_message);
    return fdi_objective_anchor(objective, &region->point, false);
}

fdde_status fdi_region_open(fdi_region *region, const fdde_fit *fit, double confidence,
                            double allowed_noise, const fdde_options *options)
{
    const fdde_fitter *fitter = fit->fitter;
    bool is_known = !isnan(fitter->dispersion) || fitter->error_model == FDDE_ERRORS_POISSON;
    *region =
        (fdi_region){.fit = fit,
                     .confidence = confidence,
                     .freedom = is_known ? INFINITY : (double)fit->diagnosis.degrees_of_freedom};
    FDI_TRY(check_request(fit, confidence));
    fdi_objective *objective = &region->objective;
    FDI_TRY(fdi_objective_init(objective, fitter, options));
    fdi_errors *errors = &objective->errors;
    errors->dispersion = fdi_errors_are_of_counts(errors)
                             ? fit->errors.dispersion
                             : fmax(fit->errors.dispersion, errors->least_scale);
    region->point = fdi_point_make(objective);
    FDI_TRY(fdi_descent_init(&region->descent, objective));
    return calibrate(region, allowed_noise);
}

void fdi_region_close(fdi_region *region)
{
    fdi_objective_release(&region->objective);
}

/*
 * Normal errors keep the fit's dispersion, and Student's t is then exact for a linear model. Where
 * the dispersion is estimated at each point, the same rule has another form.
 */
double fdi_region_rise(const fdi_region *region, double alpha)
{
    double t = fdi_student_quantile(region->freedom, region->confidence * (1 - alpha));
    if (!fdi_errors_need_dispersion(&region->objective.errors))
        return t * t;
    return (double)region->objective.observation_count * log1p(t * t / region->freedom);
}

double fdi_region_confidence(const fdi_region *region, double rise)
{
    if (fdi_errors_need_dispersion(&region->objective.errors))
        rise = region->freedom * expm1(rise / (double)region->objective.observation_count);
    return fdi_student_coverage(region->freedom, sqrt(fmax(rise, 0)));
}

fdde_status fdi_region_check_optimum(fdi_region *region, const double *x, double rise)
{
    if (rise >= -CLEAR_GAIN - 10 * region->noise)
        return FDDE_OK;
    double deviance = 0;
    memmove(region->point.x, x, region->objective.unknown_count * sizeof *x);
    memset(region->descent.is_pinned, false, region->objective.unknown_count);
    FDI_TRY(fdi_descend_with_dispersion(&region->descent, &region->point, &deviance));
    return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                    "the estimates are not the best: %s fit better, with a deviance that is lower "
                    "by %.3g. Fit again, starting from there",
                    fdi_fitter_list(region->fit->fitter, region->point.x, NULL).text,
                    region->least - deviance);
}
