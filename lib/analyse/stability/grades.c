/*
 * The possibility of an event is the highest grade of a point where it happens. Such a point is
 * drawn towards the core for as long as the event lasts; then the next cut is searched for another.
 * No table of levels comes into it.
 */
#include "analyse/stability/branch.h"
#include "analyse/stability/study.h"
#include "base/options.h"

#include <string.h>

enum {
    MOST_ROUNDS = 100,
    MOST_CORNER_AXES = 6
};

static const double BISECTION_TOLERANCE = 1e-11;

typedef struct axis_line {
    fdi_study *study;
    size_t axis;
    double point[FDI_SEARCH_MAX_DIMENSION];
} axis_line;

static fdde_status visit_line(void *context, double value, size_t wanted_roots, fdi_visit *visit)
{
    axis_line *self = context;
    self->point[self->axis] = value;
    return fdi_study_visit(self->study, self->point, wanted_roots, visit);
}

/* The range search sees only the dominant root; a scan also finds windows that others open. */
static fdde_status scan_axis(fdi_study *study, size_t axis)
{
    axis_line self = {.study = study, .axis = axis};
    memcpy(self.point, study->branch.origin, study->dimension * sizeof(double));
    fdi_scan_request request = {.visit = visit_line,
                                .context = &self,
                                .linear = &study->branch.steady.linear,
                                .options = study->options,
                                .converged =
                                    study->options->best_effort ? &study->converged : NULL};
    FDI_TRY(fdde_number_support(study->numbers[axis], &request.low, &request.high));
    FDI_AUTO_FREE fdi_change *changes = NULL;
    size_t count = 0;
    return fdi_scan_changes(&request, &changes, &count);
}

static fdde_status search_cut(fdi_study *study, double level)
{
    FDI_AUTO(fdi_ranges) ranges = {0};
    return fdi_study_search(study, &level, 1, FDI_OUTPUT_STATES, &ranges);
}

static fdde_status visit_corners(fdi_study *study, double level)
{
    size_t count = study->dimension <= MOST_CORNER_AXES ? (size_t)1 << study->dimension : 0;
    for (size_t corner = 0; corner < count; corner++) {
        double point[MOST_CORNER_AXES], ends[2];
        for (size_t axis = 0; axis < study->dimension; axis++) {
            FDI_TRY(fdde_number_cut(study->numbers[axis], level, &ends[0], &ends[1]));
            point[axis] = ends[corner >> axis & 1];
        }
        fdi_visit visit;
        FDI_TRY(fdi_study_visit(study, point, 1, &visit));
    }
    return FDDE_OK;
}

static fdde_status draw_inward(fdi_study *study, fdi_stability_event event)
{
    double point[FDI_SEARCH_MAX_DIMENSION], ceiling = study->ceilings[event];
    while (ceiling - study->merits[event] > BISECTION_TOLERANCE) {
        double before = study->merits[event], level = before / 2 + ceiling / 2;
        for (size_t axis = 0; axis < study->dimension; axis++) {
            double low = 0, high = 0;
            FDI_TRY(fdde_number_cut(study->numbers[axis], level, &low, &high));
            point[axis] = fmin(fmax(study->witnesses[event][axis], low), high);
        }
        fdi_visit visit;
        FDI_TRY(fdi_study_visit(study, point, 1, &visit));
        /* A point on the edge of a cut has its level, but for rounding. */
        if (study->merits[event] <= before / 2 + level / 2)
            ceiling = level;
    }
    return FDDE_OK;
}

static fdde_status raise_by_corners(fdi_study *study, fdi_stability_event event)
{
    const double *merit = &study->merits[event];
    double before = -1;
    for (int round = 0;
         round < MOST_ROUNDS && *merit >= 0 && *merit > before + FDI_GRADE_TOLERANCE / 2; round++) {
        FDI_TRY(draw_inward(study, event));
        before = *merit;
        if (before + FDI_GRADE_TOLERANCE < 1)
            FDI_TRY(visit_corners(study, before + FDI_GRADE_TOLERANCE));
    }
    return FDDE_OK;
}

fdde_status fdi_study_explore(fdi_study *study)
{
    if (study->options->search == FDDE_SEARCH_ADAPTIVE)
        for (size_t axis = 0; axis < study->dimension; axis++)
            FDI_TRY(scan_axis(study, axis));
    FDI_TRY(visit_corners(study, 0));
    for (fdi_stability_event event = 0; event < FDI_EVENT_COUNT; event++)
        FDI_TRY(raise_by_corners(study, event));
    return FDDE_OK;
}

static fdde_status raise_event(fdi_study *study, fdi_stability_event event)
{
    const double *merit = &study->merits[event];
    double *ceiling = &study->ceilings[event];
    for (int round = 1; round <= MOST_ROUNDS && *merit >= 0; round++) {
        /* A later search has found what an earlier one missed. */
        if (*merit > *ceiling)
            *ceiling = 1;
        FDI_TRY(draw_inward(study, event));
        if (*ceiling - *merit <= 1.5 * FDI_GRADE_TOLERANCE)
            break;
        /* Every third round halves, in case the points found creep. */
        FDI_TRY(search_cut(study,
                           round % 3 ? *merit + FDI_GRADE_TOLERANCE : *merit / 2 + *ceiling / 2));
    }
    return FDDE_OK;
}

fdde_status fdi_study_raise(fdi_study *study)
{
    for (fdi_stability_event event = 0; event < FDI_EVENT_COUNT; event++)
        if (study->merits[event] < 0 && study->ceilings[event] > 0)
            FDI_TRY(search_cut(study, 0));
    for (fdi_stability_event event = 0; event < FDI_EVENT_COUNT; event++)
        FDI_TRY(raise_event(study, event));
    /* A search for one event may have come upon a window of another. */
    for (fdi_stability_event event = 0; event < FDI_EVENT_COUNT; event++)
        if (study->merits[event] > study->ceilings[event])
            FDI_TRY(raise_event(study, event));
    return FDDE_OK;
}
