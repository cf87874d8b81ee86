/*
 * How observations scatter about the model's values, their means. Each error model has a residual
 * whose square is the observation's deviance, so least squares finds the greatest likelihood.
 */
#ifndef FDI_ANALYSE_FIT_ERROR_MODEL_H
#define FDI_ANALYSE_FIT_ERROR_MODEL_H

#include "analyse/fit/fitter.h"

typedef struct fdi_errors {
    const fdde_fitter *fitter;
    double dispersion; /* the errors' scale; for counts the size, which is infinite for Poisson's */
    double least_scale; /* below it, errors are the integrator's */
} fdi_errors;

/* With the user's dispersion, or one to start from. */
fdi_errors fdi_errors_of(const fdde_fitter *fitter);

bool fdi_errors_are_of_counts(const fdi_errors *errors);

/* Whether they are normal, on a plain or a logarithmic scale. */
bool fdi_errors_are_least_squares(const fdi_errors *errors);

/* Whether the dispersion is unknown and changes the estimates, so that both are sought in turn. */
bool fdi_errors_need_dispersion(const fdi_errors *errors);

/* Refuses observations that the error model cannot give. */
fdde_status fdi_errors_check_data(const fdi_errors *errors);

/* Refuses means that cannot give their observations. A search has only been charged for them. */
fdde_status fdi_errors_check_means(const fdi_errors *errors, const double *means);

/* Weighted, and rising with the mean. `slope` gets its derivative by the mean. */
double fdi_errors_residual(const fdi_errors *errors, size_t observation, double mean,
                           double *slope);

/* The root of Fisher's information on a mean, in the units of that slope. */
double fdi_errors_expected_slope(const fdi_errors *errors, size_t observation, double mean);

/* A residual's usual size. */
static inline double fdi_errors_scale(const fdi_errors *errors)
{
    return fdi_errors_are_of_counts(errors) ? 1 : errors->dispersion;
}

/* -2 log likelihood, but for a constant that may hold the dispersion unless that is needed. */
double fdi_errors_deviance(const fdi_errors *errors, const double *means);

double fdi_errors_log_likelihood(const fdi_errors *errors, const double *means);

/* Moves a dispersion that is needed to its most likely value, and returns the deviance. */
double fdi_errors_settle(fdi_errors *errors, const double *means);

#endif
