/* The maximum of a quadratic over a box. */
#include "propagate/search/local_search.h"

#include "propagate/search/envelope.h"

#include <math.h>

static double partial_derivative(const fdi_quadratic *q, const double *step, size_t axis)
{
    double slope = q->gradient[axis];
    for (size_t j = 0; j < q->size; j++)
        slope += q->hessian[axis * q->size + j] * step[j];
    return slope;
}

double fdi_quadratic_at(const fdi_quadratic *q, const double *step)
{
    double value = 0;
    for (size_t i = 0; i < q->size; i++)
        value += step[i] * (q->gradient[i] + partial_derivative(q, step, i)) / 2;
    return value;
}

/* Moves each coordinate in turn to its best place. This is what takes a coordinate off a face. */
static void sweep(const fdi_quadratic *q, const double *lows, const double *highs, double *step)
{
    for (size_t i = 0; i < q->size; i++) {
        double slope = partial_derivative(q, step, i), curvature = q->hessian[i * q->size + i];
        if (curvature < 0)
            step[i] = fdi_within(step[i] - slope / curvature, lows[i], highs[i]);
        else if (slope != 0 || curvature > 0)
            step[i] =
                slope + curvature * ((lows[i] + highs[i]) / 2 - step[i]) > 0 ? highs[i] : lows[i];
    }
}

/* Cholesky's factor of shift I - hessian on the loose axes, if that is positive definite. */
static bool factorise(const fdi_quadratic *q, const size_t *loose, size_t count, double shift,
                      double *factor)
{
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j <= i; j++) {
            double sum = (i == j ? shift : 0) - q->hessian[loose[i] * q->size + loose[j]];
            for (size_t k = 0; k < j; k++)
                sum -= factor[i * count + k] * factor[j * count + k];
            if (i == j && !(sum > 0))
                return false;
            factor[i * count + j] = i == j ? sqrt(sum) : sum / factor[j * count + j];
        }
    return true;
}

/* Turns the gradient in `direction` into Newton's direction, damped until it leads uphill. */
static bool find_direction(const fdi_quadratic *q, const size_t *loose, size_t count,
                           double *direction, double *factor)
{
    double size = 0;
    for (size_t i = 0; i < q->size * q->size; i++)
        size += fabs(q->hessian[i]);
    double shift = 1e-12 * size;
    for (int tries = 0; !factorise(q, loose, count, shift, factor); tries++) {
        if (tries > 14)
            return false;
        shift *= 10;
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < i; k++)
            direction[i] -= factor[i * count + k] * direction[k];
        direction[i] /= factor[i * count + i];
    }
    for (size_t i = count; i-- > 0;) {
        for (size_t k = i + 1; k < count; k++)
            direction[i] -= factor[k * count + i] * direction[k];
        direction[i] /= factor[i * count + i];
    }
    return true;
}

/* Follows Newton's direction among the coordinates that are on no face. True if it hit one. */
static bool stride(const fdi_quadratic *q, const double *lows, const double *highs, double *step,
                   double *scratch)
{
    size_t loose[FDI_SEARCH_MAX_DIMENSION], count = 0;
    double direction[FDI_SEARCH_MAX_DIMENSION];
    for (size_t i = 0; i < q->size; i++)
        if (step[i] > lows[i] && step[i] < highs[i]) {
            direction[count] = partial_derivative(q, step, i);
            loose[count++] = i;
        }
    if (count < 2 || !find_direction(q, loose, count, direction, scratch))
        return false;
    double slope = 0, curvature = 0;
    for (size_t i = 0; i < count; i++) {
        slope += direction[i] * partial_derivative(q, step, loose[i]);
        for (size_t j = 0; j < count; j++)
            curvature += direction[i] * direction[j] * q->hessian[loose[i] * q->size + loose[j]];
    }
    double length = curvature < 0 ? -slope / curvature : INFINITY;
    size_t blocker = count;
    for (size_t i = 0; i < count; i++) {
        double room = (direction[i] > 0 ? highs : lows)[loose[i]] - step[loose[i]];
        if (direction[i] != 0 && room / direction[i] < length) {
            length = room / direction[i];
            blocker = i;
        }
    }
    for (size_t i = 0; i < count && isfinite(length); i++) {
        size_t axis = loose[i];
        step[axis] = i == blocker
                         ? (direction[i] > 0 ? highs : lows)[axis]
                         : fdi_within(step[axis] + length * direction[i], lows[axis], highs[axis]);
    }
    return blocker < count;
}

double fdi_quadratic_maximise(const fdi_quadratic *q, const double *lows, const double *highs,
                              double *step, double *scratch)
{
    for (size_t i = 0; i < q->size; i++)
        step[i] = 0;
    double value = 0;
    for (size_t pass = 0; pass < 2 * q->size; pass++) {
        for (size_t faces = 0; faces < q->size && stride(q, lows, highs, step, scratch);)
            faces++;
        sweep(q, lows, highs, step);
        double before = value;
        value = fdi_quadratic_at(q, step);
        if (value - before <= 1e-6 * value)
            break;
    }
    return value;
}
