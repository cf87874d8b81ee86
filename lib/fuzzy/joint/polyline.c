/* Collects the cuts of a number from level 1 down, and keeps only those that a straight piece would
 * miss. */
#include "fuzzy/joint/trace.h"

#include <math.h>

static fdde_status keep_pending(fdi_polyline *line)
{
    const fdi_knot *knot = &line->pending;
    line->is_pending = false;
    return fdi_curve_add_knot(&line->kept, knot->at, knot->value[FDI_LOW], knot->value[FDI_HIGH]);
}

/* Whether one piece from the last kept knot to this cut serves. If so, it narrows the slopes. */
static bool extend_to(fdi_polyline *line, double level, const double cut[FDI_SIDES])
{
    const fdi_knot *anchor = &line->kept.knots[line->kept.count - 1];
    double per_level = 1 / (anchor->at - level), leeway = line->tolerance * per_level;
    for (int side = 0; side < FDI_SIDES; side++) {
        double slope = (cut[side] - anchor->value[side]) * per_level;
        double *least = &line->least_slope[side], *most = &line->most_slope[side];
        if (line->is_pending && !(slope >= *least && slope <= *most && isfinite(slope + leeway)))
            return false;
        if (!line->is_pending || slope - leeway > *least)
            *least = slope - leeway;
        if (!line->is_pending || slope + leeway < *most)
            *most = slope + leeway;
    }
    return true;
}

fdde_status fdi_polyline_add(fdi_polyline *line, double level, const double cut[FDI_SIDES],
                             bool is_pinned)
{
    if (line->kept.count > 0 && !extend_to(line, level, cut)) {
        FDI_TRY(keep_pending(line));
        extend_to(line, level, cut);
    }
    line->pending = (fdi_knot){.at = level, .value = {cut[FDI_LOW], cut[FDI_HIGH]}};
    line->is_pending = true;
    return is_pinned ? keep_pending(line) : FDDE_OK;
}

fdde_status fdi_polyline_adopt(fdde_status status, fdi_polyline *line, fdde_number **out)
{
    fdi_knot *knots = line->kept.knots;
    for (size_t i = 0, last = line->kept.count - 1; i < line->kept.count / 2; i++) {
        fdi_knot swapped = knots[i];
        knots[i] = knots[last - i];
        knots[last - i] = swapped;
    }
    return fdi_number_adopt(status, &line->kept, out);
}
