#include "analyse/linear/double_double.h"

/* Squares of the parts could overflow, so these two work on z divided by a power of 2. */
static double scale_of(fdi_dd_complex z)
{
    int exponent = 0;
    (void)frexp(dd_complex_size(z), &exponent);
    return ldexp(1, exponent < -1000 ? 1000 : -exponent);
}

static fdi_dd norm_of(fdi_dd_complex z)
{
    return dd_add_product(dd_multiply(z.real, z.real), z.imaginary, z.imaginary);
}

fdi_dd_complex fdi_dd_inverse(fdi_dd_complex z)
{
    fdi_dd scale = dd_of(scale_of(z));
    z = dd_complex_scale(z, scale);
    return dd_complex_scale(dd_conjugate(z), dd_divide(scale, norm_of(z)));
}

fdi_dd fdi_dd_modulus(fdi_dd_complex z)
{
    if (z.imaginary.high == 0)
        return z.real.high < 0 ? dd_negate(z.real) : z.real;
    fdi_dd scale = dd_of(scale_of(z)), norm = norm_of(dd_complex_scale(z, scale));
    fdi_dd root = dd_of(sqrt(norm.high));
    double residual = dd_subtract(norm, dd_multiply(root, root)).high;
    return dd_divide(dd_exact_sum(root.high, residual / (2 * root.high)), scale);
}

fdi_dd fdi_dd_power(fdi_dd base, fdi_dd exponent, bool *is_rounded)
{
    if (!dd_is_whole(exponent) || fabs(exponent.high) > 0x1p53)
        return fdi_dd_as_written(pow(base.high, exponent.high), is_rounded);
    if (exponent.high < 0)
        base = dd_divide(dd_of(1), base);
    fdi_dd power = dd_of(1);
    for (uint64_t bits = (uint64_t)fabs(exponent.high); bits; bits >>= 1) {
        if (bits & 1)
            power = dd_multiply(power, base);
        base = dd_multiply(base, base);
    }
    return power;
}

bool fdi_as_fraction(double value, double largest_product, double *numerator, double *denominator)
{
    /* The convergents of the continued fraction. */
    double top = 1, bottom = 0, earlier_top = 0, earlier_bottom = 1, residual = fabs(value);
    while (fmax(top, 1) * bottom <= largest_product && isfinite(top)) {
        if (bottom > 0 && top / bottom == fabs(value)) {
            *numerator = copysign(top, value);
            *denominator = bottom;
            return true;
        }
        double whole = floor(residual);
        double next_top = whole * top + earlier_top, next_bottom = whole * bottom + earlier_bottom;
        earlier_top = top;
        earlier_bottom = bottom;
        top = next_top;
        bottom = next_bottom;
        residual = 1 / (residual - whole);
    }
    return false;
}

/* The thresholds leave a computed double about one chance in 5000 to pass for an exact number. */
fdi_dd fdi_dd_as_written(double value, bool *is_rounded)
{
    int exponent = 0;
    double leading_bits = ldexp(frexp(value, &exponent), 40), numerator = 0, denominator = 1;
    if (leading_bits == floor(leading_bits))
        return dd_of(value);
    if (fdi_as_fraction(value, 1e10, &numerator, &denominator))
        return dd_divide(dd_of(numerator), dd_of(denominator));
    for (int places = 0; places <= 22 && fabs(value) * denominator < 1e15; places++) {
        numerator = round(value * denominator);
        if (numerator / denominator == value) {
            *is_rounded |= fabs(numerator) >= 1e12;
            return dd_divide(dd_of(numerator), dd_of(denominator));
        }
        denominator *= 10;
    }
    *is_rounded = true;
    return dd_of(value);
}

/* Not base/hash.h: borderline multiplicities depend on the sequence, and must stay as released. */
double fdi_perturbation(uint64_t index)
{
    uint64_t bits = index + 1;
    for (int pass = 0; pass < 3; pass++) {
        bits *= UINT64_C(0x9E3779B97F4A7C15);
        bits ^= bits >> 32;
    }
    double size = 0.5 + (double)(bits >> 11) * 0x1p-54;
    return bits & 1 ? size : -size;
}
