#include "model/operation.h"

#include <math.h>

static double unless_nan(double result, double a, double b)
{
    return isnan(a) || isnan(b) ? NAN : result;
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
    case FDI_OP_NEGATE: return -a;
    case FDI_OP_ABS: return fabs(a);
    case FDI_OP_SQRT: return sqrt(a);
#define AS_CASE(NAME, name) \
    case FDI_OP_##NAME: return name(a);
        FDI_LIBM_FUNCTIONS(AS_CASE)
    case FDI_OP_ADD: return a + b;
    case FDI_OP_SUBTRACT: return a - b;
    case FDI_OP_MULTIPLY: return a * b;
    case FDI_OP_DIVIDE: return a / b;
    case FDI_OP_POWER: return fdi_power(a, b);
    case FDI_OP_ATAN2: return atan2(a, b);
    case FDI_OP_MIN: return unless_nan(a < b ? a : b, a, b);
    case FDI_OP_MAX: return unless_nan(a > b ? a : b, a, b);
    case FDI_OP_LESS: return unless_nan(a < b, a, b);
    case FDI_OP_LESS_EQUAL: return unless_nan(a <= b, a, b);
    case FDI_OP_EQUAL: return unless_nan(a == b, a, b);
    case FDI_OP_NOT_EQUAL: return unless_nan(a != b, a, b);
    case FDI_OP_IF: return unless_nan(a != 0 ? b : c, a, a);
    default: return NAN;
    }
}
