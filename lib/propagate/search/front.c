/*
 * Beside a separatrix, each time repeats the front of an earlier time, only steeper. If the fronts
 * that the samples resolve are plain steps, the steeper ones hide no ridge either.
 */
#include "propagate/search/gap.h"

#include <math.h>

/* An output is in mid-step if it changes by this share of its scale, over more than one gap. */
static const double LEAST_STEP = 0.05, MOST_IN_ONE_GAP = 0.6;

bool fdi_is_plain_front(const fdi_envelope *envelope, const fdi_gap *gap)
{
    bool is_caught = false;
    for (size_t output = gap->length; output-- > 0;) {
        double up = 0, down = 0, largest = 0;
        for (size_t i = 1; i < gap->count; i++) {
            double change = gap->rows[i][output] - gap->rows[i - 1][output];
            *(change > 0 ? &up : &down) += fabs(change);
            fdi_raise(&largest, fabs(change));
        }
        if (fdi_smaller(up, down) > FDI_SCREENED_OUT * envelope->allowed[output])
            return false;
        is_caught |= up + down > LEAST_STEP * envelope->ranges->scales[envelope->groups[output]] &&
                     largest < MOST_IN_ONE_GAP * (up + down);
    }
    return is_caught;
}
