/* The gamma function and the derivatives of its logarithm. No call here sets libm's `signgam`. */
#ifndef FDI_NUMERIC_GAMMA_H
#define FDI_NUMERIC_GAMMA_H

/* Exact where the value is a factorial that a double can hold. */
double fdi_gamma(double x);

/* The digamma function for order 0, and its derivatives from there. NaN at a pole. */
double fdi_polygamma(unsigned order, double x);

#endif
