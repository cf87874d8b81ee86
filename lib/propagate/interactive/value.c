#include "propagate/interactive/value.h"

#include "fuzzy/joint/arithmetic.h"

#include <math.h>

static const fdde_joint MINIMUM = {.kind = FDDE_JOINT_MINIMUM, .gamma = 1};

void fdi_value_release(fdi_value *value)
{
    fdde_number_free(value->number);
    *value = (fdi_value){0};
}

void fdi_value_cut(const fdi_value *value, double level, double cut[FDI_SIDES])
{
    fdi_side_values sample = {.value = {value->real, value->real}};
    if (value->number)
        sample = fdi_curve_sample(&value->number->cuts, level);
    cut[FDI_LOW] = sample.value[FDI_LOW];
    cut[FDI_HIGH] = sample.value[FDI_HIGH];
}

/* Takes over the number, if there is one. */
static void assign(fdi_value value, fdi_value *out)
{
    fdi_value_release(out);
    *out = value;
    const double *support = value.number ? fdi_number_support(value.number) : NULL;
    if (support && support[FDI_LOW] == support[FDI_HIGH]) {
        *out = (fdi_value){.real = support[FDI_LOW]};
        fdde_number_free(value.number);
    }
}

fdde_status fdi_value_copy(const fdi_value *value, fdi_value *out)
{
    fdi_value copy = {.real = value->real};
    if (value->number)
        FDI_TRY(fdde_number_copy(value->number, &copy.number));
    assign(copy, out);
    return FDDE_OK;
}

fdde_status fdi_value_of_number(const fdi_calculator *calculator, const fdde_number *number,
                                fdi_value *out)
{
    /* Straight pieces are far quicker to work with at every step. */
    fdi_value straightened = {0};
    FDI_TRY(
        fdi_number_image(FDI_OP_POWER, number, 1, &calculator->resolution, &straightened.number));
    assign(straightened, out);
    return FDDE_OK;
}

static fdde_status refuse_condition(const fdi_box *supports)
{
    const double *a = supports->cuts[0], *b = supports->cuts[1];
    return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                    "a condition is neither true nor false: it compares a value in [%.9g, %.9g] "
                    "with one in [%.9g, %.9g]",
                    a[FDI_LOW], a[FDI_HIGH], b[FDI_LOW], b[FDI_HIGH]);
}

static fdde_status compare(fdi_op op, const fdi_box *supports, double *truth)
{
    const double *a = supports->cuts[0], *b = supports->cuts[1];
    bool are_apart = a[FDI_HIGH] < b[FDI_LOW] || b[FDI_HIGH] < a[FDI_LOW];
    bool is_order = op == FDI_OP_LESS || op == FDI_OP_LESS_EQUAL;
    *truth = fdi_op_apply(op, a[FDI_LOW], b[FDI_HIGH], 0);
    if (is_order ? *truth == fdi_op_apply(op, a[FDI_HIGH], b[FDI_LOW], 0) : are_apart)
        return FDDE_OK;
    return refuse_condition(supports);
}

fdde_status fdi_value_truth(const fdi_value *value, bool *is_true)
{
    fdi_box supports = {0};
    double truth = value->real;
    fdi_value_cut(value, 0, supports.cuts[0]);
    if (value->number)
        FDI_TRY(compare(FDI_OP_NOT_EQUAL, &supports, &truth));
    if (isnan(truth))
        return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "a condition is NaN");
    *is_true = truth != 0;
    return FDDE_OK;
}

static fdde_status check_domain(fdi_op op, const fdi_box *supports)
{
    const double *a = supports->cuts[0], *b = supports->cuts[1];
    if (op == FDI_OP_POWER && !(a[FDI_LOW] > 0 || (a[FDI_LOW] == 0 && b[FDI_LOW] > 0)))
        return FDI_FAIL(FDDE_ERROR_DOMAIN,
                        "a fuzzy exponent needs a positive base, but the base reaches %.9g",
                        a[FDI_LOW]);
    if (op == FDI_OP_ATAN2 && a[FDI_LOW] <= 0 && a[FDI_HIGH] >= 0 && b[FDI_LOW] <= 0)
        return FDI_FAIL(FDDE_ERROR_DOMAIN,
                        "atan2 jumps within the supports [%.9g, %.9g] and [%.9g, %.9g]", a[FDI_LOW],
                        a[FDI_HIGH], b[FDI_LOW], b[FDI_HIGH]);
    return FDDE_OK;
}

static fdde_status combine(const fdde_joint *joint, const fdi_resolution *resolution, fdi_op op,
                           const fdde_number *a, const fdde_number *b, fdde_number **out)
{
    switch (op) {
    case FDI_OP_ADD: return fdi_joint_calculate(joint, FDI_SUM, a, b, resolution, out);
    case FDI_OP_SUBTRACT: return fdi_joint_calculate(joint, FDI_DIFFERENCE, a, b, resolution, out);
    case FDI_OP_MULTIPLY: return fdi_joint_calculate(joint, FDI_PRODUCT, a, b, resolution, out);
    case FDI_OP_DIVIDE: return fdi_joint_calculate(joint, FDI_QUOTIENT, a, b, resolution, out);
    case FDI_OP_POWER: return fdi_joint_apply(joint, pow, a, b, resolution, out);
    case FDI_OP_ATAN2: return fdi_joint_apply(joint, atan2, a, b, resolution, out);
    case FDI_OP_MIN: return fdi_joint_apply(joint, fmin, a, b, resolution, out);
    case FDI_OP_MAX: return fdi_joint_apply(joint, fmax, a, b, resolution, out);
    default:
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED, "%s takes no fuzzy value here",
                        fdi_operations[op].name);
    }
}

/* With a crisp operand all joints agree. */
static fdde_status combine_with_real(const fdi_resolution *resolution, fdi_op op,
                                     const fdi_value *a, const fdi_value *b, fdde_number **out)
{
    const fdde_number *number = a->number ? a->number : b->number;
    double real = a->number ? b->real : a->real, sign = a->number ? 1 : -1;
    if (op == FDI_OP_ADD)
        return fdi_number_affine(number, 1, real, out);
    if (op == FDI_OP_SUBTRACT)
        return fdi_number_affine(number, sign, -sign * real, out);
    if (op == FDI_OP_MULTIPLY)
        return fdi_number_affine(number, real, 0, out);
    if (op == FDI_OP_POWER && a->number)
        return fdi_number_image(op, number, real, resolution, out);
    fdi_knot knots[] = {{.at = 0, .value = {real, real}}, {.at = 1, .value = {real, real}}};
    fdde_number crisp = {.cuts = {.knots = knots, .count = 2}};
    return combine(&MINIMUM, resolution, op, a->number ? number : &crisp,
                   a->number ? &crisp : number, out);
}

static fdde_status apply_to_two(const fdi_calculator *calculator, fdi_op op, const fdi_value *a,
                                const fdi_value *b, fdi_value *result)
{
    if (!isfinite(a->real) || !isfinite(b->real))
        return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "a fuzzy value meets one that is not finite");
    fdi_box supports;
    fdi_value_cut(a, 0, supports.cuts[0]);
    fdi_value_cut(b, 0, supports.cuts[1]);
    if (fdi_op_has(op, FDI_COMPARISON))
        return compare(op, &supports, &result->real);
    if (op != FDI_OP_POWER || b->number)
        FDI_TRY(check_domain(op, &supports));
    if (!a->number || !b->number)
        return combine_with_real(&calculator->resolution, op, a, b, &result->number);
    return combine(calculator->joint, &calculator->resolution, op, a->number, b->number,
                   &result->number);
}

fdde_status fdi_value_apply(const fdi_calculator *calculator, fdi_op op, const fdi_value *a,
                            const fdi_value *b, fdi_value *out)
{
    fdi_value result = {0};
    if (!a->number && !(b && b->number))
        result.real = fdi_op_apply(op, a->real, b ? b->real : 0, 0);
    else if (b)
        FDI_TRY(apply_to_two(calculator, op, a, b, &result));
    else if (op == FDI_OP_NEGATE)
        FDI_TRY(fdi_number_affine(a->number, -1, 0, &result.number));
    else
        FDI_TRY(fdi_number_image(op, a->number, 0, &calculator->resolution, &result.number));
    assign(result, out);
    return FDDE_OK;
}
