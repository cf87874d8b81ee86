/* The operations, other than sums and products, under which a forcing stays a forcing. */
#include "analyse/linear/forcing.h"

#include <float.h>

static fdi_forcing whole_power(fdi_forcing_store *store, fdi_forcing base, double exponent)
{
    /* A sum of two or more terms passes a limit of the store long before this many factors. */
    int factors = (int)fmin(exponent, FDI_MAX_FORCING_TERMS + 1);
    fdi_forcing power = fdi_forcing_constant(store, dd_of(1));
    for (int i = 0; i < factors; i++)
        power = fdi_forcing_multiply(store, power, base);
    return power;
}

static bool constant_power(fdi_forcing_store *store, fdi_forcing base, fdi_dd exponent,
                           fdi_forcing *result)
{
    if (base.count == 1 && base.modes->power == 0) {
        fdi_dd first = fdi_dd_power(base.modes->coefficient.real, exponent, &store->is_rounded);
        fdi_dd ratio = fdi_dd_power(base.modes->ratio.real, exponent, &store->is_rounded);
        *result = fdi_forcing_geometric(store, first, ratio);
        return true;
    }
    if (!dd_is_whole(exponent) || exponent.high < 0)
        return false;
    *result = whole_power(store, base, exponent.high);
    return true;
}

static bool power(fdi_forcing_store *store, fdi_forcing a, fdi_forcing b, fdi_forcing *result)
{
    fdi_dd base, slope, offset;
    if (!fdi_forcing_is_line(b, &slope, &offset))
        return false;
    if (slope.high == 0 && a.count > 0)
        return constant_power(store, a, offset, result);
    if (!fdi_forcing_is_constant(a, &base) || (base.high == 0 && slope.high != 0))
        return false;
    fdi_dd first = fdi_dd_power(base, offset, &store->is_rounded);
    *result = fdi_forcing_geometric(store, first, fdi_dd_power(base, slope, &store->is_rounded));
    return true;
}

static fdi_forcing exponential(fdi_forcing_store *store, double slope, double offset)
{
    return fdi_forcing_geometric(store, dd_of(exp(offset)), dd_of(exp(slope)));
}

/* Of modulus 1 to all digits, and exact at the quarter turns, which `pi` misses by its rounding. */
static fdi_dd_complex on_circle(double angle)
{
    double cosine = cos(angle), sine = sin(angle), rounding = DBL_EPSILON * fabs(angle);
    fdi_dd_complex point = {dd_of(fabs(cosine) < rounding ? 0 : cosine),
                            dd_of(fabs(sine) < rounding ? 0 : sine)};
    return dd_complex_scale(point, dd_divide(dd_of(1), fdi_dd_modulus(point)));
}

/* The real part of 2 * weight * exp(i (slope k + offset)). */
static fdi_forcing wave(fdi_forcing_store *store, double complex weight, double slope,
                        double offset)
{
    fdi_dd_complex first = dd_complex_multiply(dd_complex_of(weight), on_circle(offset));
    fdi_dd_complex ratio = on_circle(slope);
    fdi_mode modes[] = {{first, ratio, 0}, {dd_conjugate(first), dd_conjugate(ratio), 0}};
    return fdi_forcing_of(store, modes, FDI_COUNT(modes));
}

static bool of_line(fdi_forcing_store *store, fdi_op op, double slope, double offset,
                    fdi_forcing *result)
{
    store->is_rounded = true;
    if (op == FDI_OP_EXP) {
        *result = exponential(store, slope, offset);
    } else if (op == FDI_OP_COS || op == FDI_OP_SIN) {
        *result = wave(store, op == FDI_OP_COS ? 0.5 : -0.5 * I, slope, offset);
    } else if (op == FDI_OP_COSH || op == FDI_OP_SINH) {
        fdi_forcing half =
            fdi_forcing_add(store, (fdi_forcing){0}, dd_of(0.5), exponential(store, slope, offset));
        *result = fdi_forcing_add(store, half, dd_of(op == FDI_OP_COSH ? 0.5 : -0.5),
                                  exponential(store, -slope, -offset));
    } else {
        return false;
    }
    return true;
}

bool fdi_forcing_apply(fdi_forcing_store *store, fdi_op op, fdi_forcing a, fdi_forcing b,
                       fdi_forcing *result)
{
    fdi_dd x, y, slope;
    if (op == FDI_OP_POWER)
        return power(store, a, b, result);
    if (fdi_forcing_is_constant(a, &x) && fdi_forcing_is_constant(b, &y)) {
        double value = fdi_op_apply(op, x.high, y.high, 0);
        *result = fdi_forcing_constant(store, fdi_dd_as_written(value, &store->is_rounded));
        return true;
    }
    if (op == FDI_OP_SQRT)
        return constant_power(store, a, dd_of(0.5), result);
    return fdi_forcing_is_line(a, &slope, &x) && of_line(store, op, slope.high, x.high, result);
}
