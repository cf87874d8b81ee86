#include "analyse/fit/thresholds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In standard errors. At 0 the threshold is held, so that the rest can slide along a cliff. */
static const double SHIFTS[] = {-0.5, 0.5, -1.5, 1.5, 0};
/* Of its value, for an estimate that has no standard error. */
static const double USUAL_ERROR = 0.02;
static const double CLEAR_GAIN = 1e-8;

static void mark_switches(const fdde_model *model, bool *marks)
{
    for (fdi_ref ref = 0; ref < model->graph.count; ref++)
        marks[ref] = fdi_operations[model->graph.nodes[ref].op].smoothness == FDI_JUMPS;
    for (const fdi_event *event = model->events; event < model->events + model->event_count;
         event++) {
        const fdi_ref parts[] = {event->time, event->period};
        for (size_t i = 0; i < FDI_COUNT(parts); i++)
            if (parts[i] != FDI_NONE)
                marks[parts[i]] = true;
    }
    fdi_graph_mark_operands(&model->graph, marks);
}

fdde_status fdi_find_thresholds(const fdde_fitter *fitter, bool *is_threshold)
{
    memset(is_threshold, 0, fitter->unknown_count * sizeof *is_threshold);
    for (size_t e = 0; e < fitter->experiment_count; e++) {
        const fdde_model *model = fitter->experiments[e].model;
        fdi_varying varying;
        FDI_TRY(fdi_fitter_find_varying(fitter, e, model, &varying));
        bool *marks = fdi_allocate(model->graph.count, sizeof *marks);
        if (!marks)
            return FDDE_ERROR_MEMORY;
        mark_switches(model, marks);
        for (size_t k = 0; k < varying.count; k++)
            is_threshold[varying.unknowns[k]] |= marks[varying.nodes[k]];
        free(marks);
    }
    return FDDE_OK;
}

fdde_status fdi_cross_thresholds(fdi_descent *descent, const bool *is_threshold,
                                 const double *errors, fdi_point *point, double *deviance)
{
    fdi_objective *objective = descent->objective;
    size_t n = objective->unknown_count;
    double best[FDI_FIT_MAX_FREE], found = 0;
    if (!memchr(is_threshold, true, n))
        return FDDE_OK;
    memcpy(best, point->x, n * sizeof *best);
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < FDI_COUNT(SHIFTS) && is_threshold[j] && !descent->is_pinned[j];
             i++) {
            double error = isfinite(errors[j]) ? errors[j] : USUAL_ERROR * fabs(best[j]);
            memcpy(point->x, best, n * sizeof *best);
            point->x[j] = fdi_objective_clamp(objective, j, best[j] + SHIFTS[i] * error);
            descent->is_pinned[j] = SHIFTS[i] == 0;
            FDI_TRY(fdi_descend_with_dispersion(descent, point, &found));
            descent->is_pinned[j] = false;
            if (found < *deviance - CLEAR_GAIN) {
                *deviance = found;
                memcpy(best, point->x, n * sizeof *best);
            }
        }
    memcpy(point->x, best, n * sizeof *best);
    return fdi_objective_settle(objective, point, deviance);
}
