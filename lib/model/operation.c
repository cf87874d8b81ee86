#include "model/operation.h"

#include "numeric/gamma.h"

#include <math.h>

#define ALL -INFINITY, INFINITY
#define FROM(low) low, INFINITY
#define WITHIN(radius) -(radius), radius
#define AS_ROW(OP, name, arity, value, derivative, domain, smoothness, traits) \
    [FDI_OP_##OP] = {name, arity, domain, smoothness, traits},
const fdi_operation fdi_operations[FDI_OP_COUNT] = {FDI_OPERATIONS(AS_ROW)};

static double unless_nan(double result, double a, double b)
{
    return isnan(a) || isnan(b) ? NAN : result;
}

/* It has the sign of the divisor. */
static double modulo(double a, double b)
{
    double rest = fmod(a, b);
    return rest == 0 ? 0 : (rest < 0) != (b < 0) ? rest + b : rest;
}

double fdi_power(double base, double exponent)
{
    if (!(fabs(exponent) <= FDI_MAX_PRODUCT_POWER) || exponent != (int)exponent)
        return exponent == 0.5 ? sqrt(base) : pow(base, exponent);
    double power = 1;
    for (int digit = FDI_MAX_PRODUCT_POWER; digit > 0; digit /= 2)
        power = power * power * ((int)fabs(exponent) & digit ? base : 1);
    return exponent < 0 ? 1 / power : power;
}

double fdi_op_apply(fdi_op op, double a, double b, double c)
{
    switch (op) {
#define AS_CASE(OP, name, arity, value, ...) \
    case FDI_OP_##OP: return value;
        FDI_OPERATIONS(AS_CASE)
    default: return NAN;
    }
}
