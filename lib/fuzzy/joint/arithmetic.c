#include "fuzzy/joint/arithmetic.h"

#include "fuzzy/joint/pairs.h"

/* Every operation may add lasting kinks. Beyond this many knots, straight pieces take over. */
enum {
    MOST_SWEPT_KNOTS = 48
};

static const fdi_resolution LONG_CHAINS = {.tolerance = 1e-8},
                            LONG_TNORM_CHAINS = {.tolerance = 1e-6};

static double sum(double x, double y)
{
    return x + y;
}

static double difference(double x, double y)
{
    return x - y;
}

static double product(double x, double y)
{
    return x * y;
}

static double quotient(double x, double y)
{
    return x / y;
}

static double first(double x, double y)
{
    (void)y;
    return x;
}

static double second(double x, double y)
{
    (void)x;
    return y;
}

static fdde_status sweep_or_trace(const fdi_pairing *pairing, fdde_number **out)
{
    if (pairing->numbers[0]->cuts.count + pairing->numbers[1]->cuts.count <= MOST_SWEPT_KNOTS) {
        fdi_box supports = fdi_pairing_box(pairing, 0, NULL);
        double extent[FDI_SIDES];
        fdi_box_range(&supports, pairing->operation, extent);
        FDI_TRY(fdi_check_support(extent));
        fdde_status status = fdi_sweep_pairing(pairing, out);
        if (status != FDDE_ERROR_NOT_CONVERGED)
            return status;
    }
    return fdi_trace_pairing(
        pairing, fdi_joint_is_tnorm(&pairing->joint) ? &LONG_TNORM_CHAINS : &LONG_CHAINS, out);
}

fdde_status fdi_joint_apply(const fdde_joint *joint, fdi_binary_fn operation, const fdde_number *a,
                            const fdde_number *b, const fdi_resolution *resolution,
                            fdde_number **out)
{
    FDI_TRY(fdi_joint_check_marginals(joint, a, b));
    fdi_pairing pairing = fdi_pairing_of(joint, a, b, operation);
    return resolution ? fdi_trace_pairing(&pairing, resolution, out)
                      : sweep_or_trace(&pairing, out);
}

static fdde_status add_negative(const fdde_joint *joint, const fdde_number *a, const fdde_number *b,
                                const fdi_resolution *resolution, fdde_number **out)
{
    fdde_number *negative = NULL;
    FDI_TRY(fdi_number_affine(b, -1, 0, &negative));
    fdde_status status = fdi_joint_apply(joint, sum, a, negative, resolution, out);
    fdde_number_free(negative);
    return status;
}

fdde_status fdi_joint_calculate(const fdde_joint *joint, fdi_arithmetic arithmetic,
                                const fdde_number *a, const fdde_number *b,
                                const fdi_resolution *resolution, fdde_number **out)
{
    static const fdi_binary_fn OPERATIONS[] = {sum, difference, product, quotient};
    if (arithmetic == FDI_QUOTIENT)
        FDI_TRY(fdi_check_divisor(b));
    if (arithmetic == FDI_DIFFERENCE && joint->kind == FDDE_JOINT_GAMMA)
        return add_negative(joint, a, b, resolution, out);
    return fdi_joint_apply(joint, OPERATIONS[arithmetic], a, b, resolution, out);
}

#define REQUIRE_OPERANDS()  \
    do {                    \
        FDI_REQUIRE(joint); \
        FDI_REQUIRE(a);     \
        FDI_REQUIRE(b);     \
    } while (0)

fdde_status fdde_joint_add(const fdde_joint *joint, const fdde_number *a, const fdde_number *b,
                           fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    REQUIRE_OPERANDS();
    return fdi_joint_calculate(joint, FDI_SUM, a, b, NULL, out);
}

fdde_status fdde_joint_subtract(const fdde_joint *joint, const fdde_number *a, const fdde_number *b,
                                fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    REQUIRE_OPERANDS();
    return fdi_joint_calculate(joint, FDI_DIFFERENCE, a, b, NULL, out);
}

fdde_status fdde_joint_multiply(const fdde_joint *joint, const fdde_number *a, const fdde_number *b,
                                fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    REQUIRE_OPERANDS();
    return fdi_joint_calculate(joint, FDI_PRODUCT, a, b, NULL, out);
}

fdde_status fdde_joint_divide(const fdde_joint *joint, const fdde_number *a, const fdde_number *b,
                              fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    REQUIRE_OPERANDS();
    return fdi_joint_calculate(joint, FDI_QUOTIENT, a, b, NULL, out);
}

fdde_status fdde_joint_project(const fdde_joint *joint, const fdde_number *a, const fdde_number *b,
                               size_t axis, fdde_number **out)
{
    FDI_REQUIRE_OUT(out);
    REQUIRE_OPERANDS();
    if (axis > 1)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "a joint has the axes 0 and 1, but not %zu", axis);
    return fdi_joint_apply(joint, axis == 0 ? first : second, a, b, NULL, out);
}
