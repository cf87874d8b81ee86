#include "analyse/fit/error_model.h"

#include "base/decimal.h"

#include <math.h>

enum {
    MAX_NEWTON_STEPS = 200
};
/* Of Student's distribution, as Lange, Little and Taylor (1989) advise. */
static const double ROBUST_FREEDOM = 4;
/* Means below these shares of their observations are charged as if they were there. */
static const double LEAST_COUNT_SHARE = 1e-12, LEAST_LOG_SHARE = 1e-100;
/* The residual of a count of 0 is a root, which is rounded off below this mean. */
static const double NEGLIGIBLE_COUNT = 1e-6;
static const double FIRST_SIZE = 10, LEAST_SIZE = 1e-6;
static const double TWO_PI = 6.283185307179586;

fdi_errors fdi_errors_of(const fdde_fitter *fitter)
{
    fdi_errors errors = {fitter, fitter->dispersion, 0};
    if (isnan(errors.dispersion))
        errors.dispersion =
            fitter->error_model == FDDE_ERRORS_NEGATIVE_BINOMIAL ? FIRST_SIZE : INFINITY;
    return errors;
}

bool fdi_errors_are_of_counts(const fdi_errors *errors)
{
    fdde_error_model model = errors->fitter->error_model;
    return model == FDDE_ERRORS_POISSON || model == FDDE_ERRORS_NEGATIVE_BINOMIAL;
}

bool fdi_errors_are_least_squares(const fdi_errors *errors)
{
    fdde_error_model model = errors->fitter->error_model;
    return model == FDDE_ERRORS_NORMAL || model == FDDE_ERRORS_LOG;
}

bool fdi_errors_need_dispersion(const fdi_errors *errors)
{
    fdde_error_model model = errors->fitter->error_model;
    return isnan(errors->fitter->dispersion) &&
           (model == FDDE_ERRORS_NEGATIVE_BINOMIAL || model == FDDE_ERRORS_ROBUST);
}

static bool is_logarithmic(const fdi_errors *errors)
{
    return errors->fitter->error_model == FDDE_ERRORS_LOG;
}

static bool is_robust(const fdi_errors *errors)
{
    return errors->fitter->error_model == FDDE_ERRORS_ROBUST;
}

fdde_status fdi_errors_check_data(const fdi_errors *errors)
{
    const fdde_fitter *fitter = errors->fitter;
    size_t m = fitter->observation_count, n = fitter->unknown_count;
    for (size_t i = 0; i < m; i++) {
        double value = fitter->observations[i].value;
        if (is_logarithmic(errors) && value <= 0)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "log errors need values above 0, but %s: mark it as missing, or choose "
                            "an error model for counts",
                            fdi_fitter_describe(fitter, i).text);
        if (fdi_errors_are_of_counts(errors) && (value < 0 || value != floor(value)))
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "Poisson and negative binomial errors are for counts, which are whole "
                            "and not negative, but %s",
                            fdi_fitter_describe(fitter, i).text);
    }
    /* With fewer, a curve through some of them has an infinite likelihood. */
    if (is_robust(errors) && fdi_errors_need_dispersion(errors) &&
        (double)n >= (double)(m - fdi_size_min(m, n)) * ROBUST_FREEDOM)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "too few data: %zu observations cannot show which of them stray, with %zu "
                        "free quantities",
                        m, n);
    return FDDE_OK;
}

static double least_mean(const fdi_errors *errors, double value)
{
    return value * (is_logarithmic(errors) ? LEAST_LOG_SHARE : LEAST_COUNT_SHARE);
}

fdde_status fdi_errors_check_means(const fdi_errors *errors, const double *means)
{
    const fdde_fitter *fitter = errors->fitter;
    if (!is_logarithmic(errors) && !fdi_errors_are_of_counts(errors))
        return FDDE_OK;
    for (size_t i = 0; i < fitter->observation_count; i++) {
        double value = fitter->observations[i].value;
        if (means[i] <= (value > 0 ? least_mean(errors, value) : -1000 * NEGLIGIBLE_COUNT))
            return FDI_FAIL(FDDE_ERROR_DOMAIN,
                            "%s, but the best fit found gives %.3g there, and this error model "
                            "needs a mean above 0: try other starting values, mark the value as "
                            "missing, or change the model",
                            fdi_fitter_describe(fitter, i).text, means[i]);
    }
    return FDDE_OK;
}

/* 2 (x - log(1 + x)) / x^2, where `ratio` is 1 + x with all its digits. */
static double log_remainder(double x, double ratio)
{
    if (fabs(x) < 1e-3)
        return 1 - x * (2.0 / 3 - x * (0.5 - x * (0.4 - x / 3)));
    return 2 * (x - (x < -0.5 ? log(ratio) : log1p(x))) / (x * x);
}

/* The variance is mean + excess mean^2. */
static double count_residual(double count, double mean, double excess, double *slope)
{
    double error = mean - count, growth = 1 + excess * count;
    double x = excess * error / growth;
    /* The deviance over the squared error, in a form that keeps its digits as that vanishes. */
    double share = log_remainder(error / count, mean / count) / count -
                   log_remainder(x, (1 + excess * mean) / growth) * excess / growth;
    *slope = 1 / (mean * (1 + excess * mean) * sqrt(share));
    return error * sqrt(share);
}

static double zero_count_residual(double mean, double excess, double *slope)
{
    double size = hypot(mean, NEGLIGIBLE_COUNT), x = excess * size;
    double deviance = 2 * size * (x > 0 ? log1p(x) / x : 1), share = mean / size;
    *slope = (1 - share * share) * sqrt(deviance) / size + share * share / (1 + x) / sqrt(deviance);
    return share * sqrt(deviance);
}

static double robust_residual(double error, double scale, double *slope)
{
    double x = error / scale * (error / scale) / ROBUST_FREEDOM;
    double factor = sqrt((ROBUST_FREEDOM + 1) / ROBUST_FREEDOM), share = x > 0 ? log1p(x) / x : 1;
    *slope = factor / ((1 + x) * sqrt(share));
    return factor * error * sqrt(share);
}

static double relative_residual(const fdi_errors *errors, double value, double mean, double *slope)
{
    if (value == 0)
        return zero_count_residual(mean, 1 / errors->dispersion, slope);
    double charged = fmax(mean, least_mean(errors, value));
    *slope = 1 / charged;
    double residual = is_logarithmic(errors)
                          ? log(charged / value)
                          : count_residual(value, charged, 1 / errors->dispersion, slope);
    *slope = mean < charged ? 0 : *slope;
    return residual;
}

double fdi_errors_residual(const fdi_errors *errors, size_t observation, double mean, double *slope)
{
    const fdi_observation *seen = &errors->fitter->observations[observation];
    double root = sqrt(seen->weight), residual = root * (mean - seen->value);
    *slope = 1;
    if (is_robust(errors))
        residual = robust_residual(residual, errors->dispersion, slope);
    else if (errors->fitter->error_model != FDDE_ERRORS_NORMAL)
        residual = root * relative_residual(errors, seen->value, mean, slope);
    *slope *= root;
    return residual;
}

double fdi_errors_expected_slope(const fdi_errors *errors, size_t observation, double mean)
{
    double weight = errors->fitter->observations[observation].weight, slope = 0;
    if (is_robust(errors))
        return sqrt(weight * (ROBUST_FREEDOM + 1) / (ROBUST_FREEDOM + 3));
    if (fdi_errors_are_of_counts(errors))
        return sqrt(weight / hypot(mean, NEGLIGIBLE_COUNT) / (1 + fabs(mean) / errors->dispersion));
    fdi_errors_residual(errors, observation, mean, &slope);
    return slope;
}

/* log(x!) less Stirling's formula for it. lgamma would lose the digits, and writes to a global. */
static double stirling_error(double x)
{
    double sum = 0;
    while (x < 10) {
        sum += (x + 0.5) * log1p(1 / x) - 1;
        x++;
    }
    double y = 1 / (x * x);
    return sum + (1.0 / 12 - y * (1.0 / 360 - y * (1.0 / 1260 - y * (1.0 / 1680 - y / 1188)))) / x;
}

/* The part of -2 log likelihood that depends on the dispersion, and not on the means. */
static double dispersion_term(const fdi_errors *errors)
{
    const fdde_fitter *fitter = errors->fitter;
    if (!fdi_errors_are_of_counts(errors))
        return 2 * (double)fitter->observation_count * log(errors->dispersion);
    double size = errors->dispersion, own = stirling_error(size), sum = 0;
    for (size_t i = 0; i < fitter->observation_count; i++) {
        const fdi_observation *seen = &fitter->observations[i];
        if (seen->value > 0)
            sum += seen->weight *
                   (log1p(seen->value / size) + 2 * (own - stirling_error(seen->value + size)));
    }
    return sum;
}

double fdi_errors_deviance(const fdi_errors *errors, const double *means)
{
    double sum = 0, slope = 0, scale = fdi_errors_scale(errors);
    for (size_t i = 0; i < errors->fitter->observation_count; i++) {
        double residual = fdi_errors_residual(errors, i, means[i], &slope) / scale;
        sum += residual * residual;
    }
    return fdi_errors_need_dispersion(errors) ? sum + dispersion_term(errors) : sum;
}

static double constant_term(const fdi_errors *errors, const fdi_observation *seen)
{
    if (fdi_errors_are_of_counts(errors))
        return seen->value > 0
                   ? seen->weight * (log(TWO_PI * seen->value) + 2 * stirling_error(seen->value))
                   : 0;
    /* Student's density with 4 degrees of freedom is 3/8 at its peak. */
    double term = log((is_robust(errors) ? 64.0 / 9 : TWO_PI) / seen->weight);
    return is_logarithmic(errors) ? term + 2 * log(seen->value) : term;
}

double fdi_errors_log_likelihood(const fdi_errors *errors, const double *means)
{
    if (errors->dispersion == 0)
        return INFINITY;
    double sum = fdi_errors_deviance(errors, means);
    if (!fdi_errors_need_dispersion(errors))
        sum += dispersion_term(errors);
    for (size_t i = 0; i < errors->fitter->observation_count; i++)
        sum += constant_term(errors, &errors->fitter->observations[i]);
    return -sum / 2;
}

/*
 * The axis on which a dispersion is sought. For counts it is log(1 + largest count / size), which
 * is smooth up to Poisson's case at 0.
 */
typedef struct dispersion_axis {
    fdi_errors *errors;
    const double *means;
    double largest, low, high;
} dispersion_axis;

static double deviance_at(const dispersion_axis *axis, double x)
{
    axis->errors->dispersion = is_robust(axis->errors) ? exp(x) : axis->largest / expm1(x);
    return fdi_errors_deviance(axis->errors, axis->means);
}

/* Newton's step by differences, which goes downhill also where the deviance is concave. */
static double newton_step(const dispersion_axis *axis, double x)
{
    const double h = 1e-4;
    double middle = fmax(x, axis->low + 2 * h), at = deviance_at(axis, middle);
    double before = deviance_at(axis, middle - h), after = deviance_at(axis, middle + h);
    double slope = (after - before) / (2 * h), bend = (after - 2 * at + before) / (h * h);
    double step = slope == 0 ? 0 : -slope / fmax(bend, fabs(slope));
    return fmin(fmax(middle + step, axis->low), axis->high) - x;
}

double fdi_errors_settle(fdi_errors *errors, const double *means)
{
    if (!fdi_errors_need_dispersion(errors))
        return fdi_errors_deviance(errors, means);
    dispersion_axis axis = {errors, means, 1, log(errors->least_scale), INFINITY};
    double x = log(errors->dispersion);
    if (!is_robust(errors)) {
        for (size_t i = 0; i < errors->fitter->observation_count; i++)
            axis.largest = fmax(axis.largest, errors->fitter->observations[i].value);
        axis.low = 0;
        axis.high = log1p(axis.largest / LEAST_SIZE);
        x = log1p(axis.largest / errors->dispersion);
    }
    /* A step that overshoots is not undone, but those after it are shorter. */
    double longest = 1, last = 0;
    for (int i = 0; i < MAX_NEWTON_STEPS; i++) {
        double step = newton_step(&axis, x);
        longest = step * last < 0 ? fabs(last) / 2 : longest;
        last = fmin(fmax(step, -longest), longest);
        x += last;
        if (!(fabs(last) > 1e-3))
            break;
    }
    return deviance_at(&axis, fmax(x, axis.low));
}
