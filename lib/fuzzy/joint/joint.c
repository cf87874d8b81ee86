#include "fuzzy/joint/joint.h"

#include "base/decimal.h"
#include "base/memory.h"
#include "fuzzy/number.h"

#include <math.h>
#include <stdlib.h>

static const double LINEAR_TOLERANCE = 1e-9;

static fdde_status make(fdde_joint joint, fdde_joint **out)
{
    *out = fdi_duplicate(&joint, 1, sizeof joint);
    return *out ? FDDE_OK : FDDE_ERROR_MEMORY;
}

fdde_status fdde_joint_minimum(fdde_joint **out)
{
    FDI_REQUIRE_OUT(out);
    return make((fdde_joint){.kind = FDDE_JOINT_MINIMUM, .gamma = 1}, out);
}

fdde_status fdde_joint_j0(fdde_joint **out)
{
    FDI_REQUIRE_OUT(out);
    return fdde_joint_gamma(0, out);
}

fdde_status fdde_joint_gamma(double gamma, fdde_joint **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_TRY(fdi_check_within("gamma", gamma, 0, 1));
    return make((fdde_joint){.kind = FDDE_JOINT_GAMMA, .gamma = gamma}, out);
}

fdde_status fdde_joint_linear(double q, double r, fdde_joint **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_TRY(fdi_check_magnitude("the slope q", q));
    FDI_TRY(fdi_check_magnitude("the offset r", r));
    if (q == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the slope q of a linear correlation cannot be 0");
    return make((fdde_joint){.kind = FDDE_JOINT_LINEAR, .q = q, .r = r}, out);
}

fdde_status fdde_joint_tnorm(fdde_tnorm tnorm, fdde_joint **out)
{
    FDI_REQUIRE_OUT(out);
    switch (tnorm) {
    case FDDE_TNORM_MINIMUM: return fdde_joint_minimum(out);
    case FDDE_TNORM_PRODUCT: return make((fdde_joint){.kind = FDDE_JOINT_PRODUCT}, out);
    case FDDE_TNORM_LUKASIEWICZ: return make((fdde_joint){.kind = FDDE_JOINT_LUKASIEWICZ}, out);
    default: return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%d is not a value of fdde_tnorm", (int)tnorm);
    }
}

void fdde_joint_free(fdde_joint *joint)
{
    free(joint);
}

fdde_status fdde_joint_describe(const fdde_joint *joint, fdde_joint_kind *kind, double *first,
                                double *second)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(joint);
    FDI_REQUIRE(kind);
    FDI_REQUIRE(first);
    FDI_REQUIRE(second);
    *kind = joint->kind;
    *first = joint->kind == FDDE_JOINT_GAMMA ? joint->gamma : joint->q;
    *second = joint->r;
    return FDDE_OK;
}

static fdde_status check_image(const fdde_joint *joint, const fdde_number *image,
                               const fdde_number *b)
{
    double gap = 0, size = 0;
    FDI_TRY(fdde_number_distance(image, b, &gap));
    FDI_TRY(fdde_number_norm(b, &size));
    if (gap <= LINEAR_TOLERANCE * fmax(size, fabs(joint->r)))
        return FDDE_OK;
    const double *wanted = fdi_number_support(image), *given = fdi_number_support(b);
    return FDI_FAIL(FDDE_ERROR_DOMAIN,
                    "the numbers do not fit a linear correlation with q = %s and r = %s: the cuts "
                    "of the second (support [%.9g, %.9g]) differ by up to %.3g from q times the "
                    "first plus r (support [%.9g, %.9g])",
                    fdi_decimal_of(joint->q).text, fdi_decimal_of(joint->r).text, given[FDI_LOW],
                    given[FDI_HIGH], gap, wanted[FDI_LOW], wanted[FDI_HIGH]);
}

fdde_status fdi_joint_check_marginals(const fdde_joint *joint, const fdde_number *a,
                                      const fdde_number *b)
{
    if (joint->kind != FDDE_JOINT_LINEAR)
        return FDDE_OK;
    fdde_number *image = NULL;
    FDI_TRY(fdi_number_affine(a, joint->q, joint->r, &image));
    fdde_status status = check_image(joint, image, b);
    fdde_number_free(image);
    return status;
}
