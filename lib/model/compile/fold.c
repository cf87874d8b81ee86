/* Folds constants with the lanes' own routines, so that f(x) - f(c) is exactly 0 at x = c. */
#include "model/compile/power.h"

fdi_apply_fn fdi_fold FDI_PER_CPU(fdi_fold);

double fdi_fold(fdi_op op, double a, double b, double c)
{
    vec first = vec_all(a), value;
    switch (op) {
#define AS_CASE(NAME, name) \
    case FDI_OP_##NAME: vec_each_##name(&first, &value, 1); return VEC_LANE(value, 0);
        FDI_LIBM_FUNCTIONS(AS_CASE)
    case FDI_OP_POWER: return VEC_LANE(vec_power(first, vec_all(b)), 0);
    case FDI_OP_ATAN2: return VEC_LANE(vec_atan2(first, vec_all(b)), 0);
    default: return fdi_op_apply(op, a, b, c);
    }
}
