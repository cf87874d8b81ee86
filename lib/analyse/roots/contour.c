/* Counts roots by the argument principle, and corners the missing ones by halving rectangles. */
#include "analyse/roots/delay_group.h"

#include <float.h>
#include <math.h>

enum {
    MOST_HALVINGS = 200,
    MOST_SPLITS_TRIED = 4
};

/* What a stride may change the derivative by, and miss the trapezoidal rule by, in radians. */
static const double MOST_BEND = 1, MOST_MISS = 0.2;

/* Adds the angle through which the remainder turns from one corner to the next. */
static fdde_status walk(fdi_delay_group *group, double complex from, double complex to,
                        double *angle)
{
    double length = cabs(to - from), done = 0;
    double complex direction = (to - from) / length;
    double longest = creal(to) == creal(from) ? group->longest_stride : length;
    double stride = fmin(longest, length / 2);
    fdi_deflated here, there;
    FDI_TRY(fdi_deflated_at(group, from, &here));
    while (done < length) {
        double next = fmin(done + stride, length);
        double complex z = next == length ? to : from + next * direction;
        if (next == done || !(stride > 4 * DBL_EPSILON * cabs(z)))
            return FDDE_ERROR_NOT_CONVERGED;
        stride = next - done;
        FDI_TRY(fdi_deflated_at(group, z, &there));
        double complex expected = (here.derivative + there.derivative) / 2 * stride * direction;
        double complex miss = there.logarithm - here.logarithm - expected;
        double turn = remainder(cimag(miss), 2 * M_PI);
        if (cabs(there.derivative - here.derivative) * stride <= MOST_BEND &&
            hypot(creal(miss), turn) <= MOST_MISS) {
            *angle += cimag(expected) + turn;
            here = there;
            done = next;
            stride = fmin(fmax(1.6 * stride, 8 * DBL_EPSILON * cabs(z)), longest);
        } else {
            stride /= 2.5;
        }
    }
    return FDDE_OK;
}

fdde_status fdi_group_count_missing(fdi_delay_group *group, fdi_rectangle box, long *missing)
{
    if (!(2 * (box.top - box.bottom) / group->longest_stride < fdi_group_evaluations_left(group)))
        return FDDE_ERROR_LIMIT;
    const double complex corners[] = {box.left + I * box.bottom, box.right + I * box.bottom,
                                      box.right + I * box.top, box.left + I * box.top};
    double angle = 0;
    for (size_t i = 0; i < FDI_COUNT(corners); i++)
        FDI_TRY(walk(group, corners[i], corners[(i + 1) % FDI_COUNT(corners)], &angle));
    *missing = lround(angle / (2 * M_PI));
    return *missing < 0 ? FDDE_ERROR_NOT_CONVERGED : FDDE_OK;
}

/* Keeps the part that holds more. The cut is off centre, where roots like to be. */
static fdde_status halve(fdi_delay_group *group, fdi_rectangle *box, long *missing)
{
    fdde_status status = FDDE_ERROR_NOT_CONVERGED;
    for (int i = 0; i < MOST_SPLITS_TRIED && status == FDDE_ERROR_NOT_CONVERGED; i++) {
        fdi_rectangle first = *box, second = *box;
        double share = 0.4871 + 0.0613 * i;
        if (box->right - box->left > box->top - box->bottom)
            first.right = second.left = box->left + share * (box->right - box->left);
        else
            first.top = second.bottom = box->bottom + share * (box->top - box->bottom);
        long in_second = 0;
        status = fdi_group_count_missing(group, second, &in_second);
        if (status == FDDE_OK) {
            *box = 2 * in_second >= *missing ? second : first;
            *missing = 2 * in_second >= *missing ? in_second : *missing - in_second;
        }
    }
    return status;
}

fdde_status fdi_group_find_missing(fdi_delay_group *group, fdi_rectangle box, long missing)
{
    size_t known = group->count;
    double left = box.left;
    for (int i = 0; i < MOST_HALVINGS; i++) {
        double complex centre = (box.left + box.right) / 2 + I * (box.bottom + box.top) / 2;
        FDI_TRY(fdi_group_polish(group, centre, left));
        if (group->count > known)
            return FDDE_OK;
        FDI_TRY(halve(group, &box, &missing));
    }
    return FDDE_ERROR_NOT_CONVERGED;
}
