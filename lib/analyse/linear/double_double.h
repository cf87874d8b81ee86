/*
 * Real and complex numbers of about 32 digits, as sums of two doubles (Dekker, 1971). A root of
 * multiplicity m keeps only 1/m of the working digits, so doubles cannot tell it from a cluster.
 * LAPACK has no such precision: tests/analyse/test_beyond_lapack.c shows each thing that needs it.
 */
#ifndef FDI_ANALYSE_LINEAR_DOUBLE_DOUBLE_H
#define FDI_ANALYSE_LINEAR_DOUBLE_DOUBLE_H

#include <complex.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct fdi_dd {
    double high, low;
} fdi_dd;

typedef struct fdi_dd_complex {
    fdi_dd real, imaginary;
} fdi_dd_complex;

static inline fdi_dd dd_of(double value)
{
    return (fdi_dd){value, 0};
}

static inline fdi_dd dd_exact_sum(double a, double b)
{
    double sum = a + b, part = sum - a;
    return (fdi_dd){sum, (a - (sum - part)) + (b - part)};
}

static inline fdi_dd dd_negate(fdi_dd a)
{
    return (fdi_dd){-a.high, -a.low};
}

static inline fdi_dd dd_add(fdi_dd a, fdi_dd b)
{
    fdi_dd high = dd_exact_sum(a.high, b.high), low = dd_exact_sum(a.low, b.low);
    high = dd_exact_sum(high.high, high.low + low.high);
    return dd_exact_sum(high.high, high.low + low.low);
}

static inline fdi_dd dd_subtract(fdi_dd a, fdi_dd b)
{
    return dd_add(a, dd_negate(b));
}

static inline fdi_dd dd_multiply(fdi_dd a, fdi_dd b)
{
    double product = a.high * b.high;
    return dd_exact_sum(product, fma(a.high, b.high, -product) + (a.high * b.low + a.low * b.high));
}

/* sum + a * b. Most matrices here are sparse, so a zero `a` is worth a test. */
static inline fdi_dd dd_add_product(fdi_dd sum, fdi_dd a, fdi_dd b)
{
    return a.high == 0 ? sum : dd_add(sum, dd_multiply(a, b));
}

static inline fdi_dd dd_divide(fdi_dd a, fdi_dd b)
{
    double first = a.high / b.high;
    fdi_dd residual = dd_subtract(a, dd_multiply(b, dd_of(first)));
    return dd_exact_sum(first, residual.high / b.high);
}

static inline bool dd_is_whole(fdi_dd a)
{
    return isfinite(a.high) && a.high == floor(a.high) && fabs(a.low) <= 1e-28 * fabs(a.high);
}

static inline fdi_dd_complex dd_complex(fdi_dd real)
{
    return (fdi_dd_complex){real, {0, 0}};
}

static inline fdi_dd_complex dd_complex_of(double complex z)
{
    return (fdi_dd_complex){dd_of(creal(z)), dd_of(cimag(z))};
}

static inline double complex dd_complex_round(fdi_dd_complex z)
{
    return z.real.high + z.imaginary.high * I;
}

static inline double dd_complex_size(fdi_dd_complex z)
{
    return hypot(z.real.high, z.imaginary.high);
}

static inline fdi_dd_complex dd_conjugate(fdi_dd_complex z)
{
    return (fdi_dd_complex){z.real, dd_negate(z.imaginary)};
}

static inline fdi_dd_complex dd_complex_add(fdi_dd_complex a, fdi_dd_complex b)
{
    return (fdi_dd_complex){dd_add(a.real, b.real), dd_add(a.imaginary, b.imaginary)};
}

static inline fdi_dd_complex dd_complex_subtract(fdi_dd_complex a, fdi_dd_complex b)
{
    return (fdi_dd_complex){dd_subtract(a.real, b.real), dd_subtract(a.imaginary, b.imaginary)};
}

static inline double dd_distance(fdi_dd_complex a, fdi_dd_complex b)
{
    return dd_complex_size(dd_complex_subtract(a, b));
}

static inline fdi_dd_complex dd_complex_scale(fdi_dd_complex z, fdi_dd factor)
{
    return (fdi_dd_complex){dd_multiply(z.real, factor), dd_multiply(z.imaginary, factor)};
}

static inline fdi_dd_complex dd_complex_multiply(fdi_dd_complex a, fdi_dd_complex b)
{
    return (fdi_dd_complex){
        dd_add_product(dd_multiply(a.real, b.real), dd_negate(a.imaginary), b.imaginary),
        dd_add_product(dd_multiply(a.real, b.imaginary), a.imaginary, b.real)};
}

fdi_dd_complex fdi_dd_inverse(fdi_dd_complex z);
fdi_dd fdi_dd_modulus(fdi_dd_complex z);

/* By repeated squaring if the exponent is whole; otherwise as a double, which sets `is_rounded`. */
fdi_dd fdi_dd_power(fdi_dd base, fdi_dd exponent, bool *is_rounded);

/*
 * The number that a double was written for: 0.1 is one tenth, and 1.0 / 3 one third. It is always
 * within half an ulp. Sets `is_rounded` if the double is no short decimal or simple fraction.
 */
fdi_dd fdi_dd_as_written(double value, bool *is_rounded);

/* Whether `value` is the nearest double to a fraction whose two parts have a small product. */
bool fdi_as_fraction(double value, double largest_product, double *numerator, double *denominator);

/* A fixed, patternless factor of size 0.5 to 1 and either sign, to perturb numbers with. */
double fdi_perturbation(uint64_t index);

#endif
