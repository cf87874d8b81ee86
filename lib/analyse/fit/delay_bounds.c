#include "analyse/fit/delay_bounds.h"

#include "base/decimal.h"
#include "model/compile/affine.h"
#include "model/compile/algebra.h"
#include "model/compile/rewrite.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static double constant_or_nan(const fdi_graph *graph, fdi_ref node)
{
    return graph->nodes[node].op == FDI_OP_CONSTANT ? graph->nodes[node].value : NAN;
}

/* The past is read at t + slope * unknown + offset. NaN is a coefficient that is not fixed. */
static void narrow(fdi_bounds *bounds, double slope, double offset, double start)
{
    bounds->is_delay = true;
    double edge = offset == 0 ? 0 : -offset / slope;
    if (!isfinite(edge))
        return;
    /* Rounding must not make the delay negative at the bound itself. */
    double margin = fabs(slope) == 1 ? 0 : 4 * DBL_EPSILON * fabs(edge);
    if (isnan(slope) ? start >= 0 : slope < 0)
        bounds->low = fmax(bounds->low, edge + margin);
    else
        bounds->high = fmin(bounds->high, edge - margin);
}

/* `times` has room for every time at which the past is read. */
static fdde_status narrow_by_delays(const fdi_graph *written, const fdi_varying *varying,
                                    size_t own, double start, fdi_ref *times, fdi_graph *graph,
                                    fdi_bounds *bounds)
{
    size_t count = 0;
    for (size_t i = 0; i < written->count; i++)
        if (written->nodes[i].op == FDI_OP_PAST || written->nodes[i].op == FDI_OP_PAST_DERIVATIVE)
            times[count++] = written->nodes[i].operands[0];
    FDI_TRY(fdi_specialise(written, graph, times, count, varying->nodes, varying->count));
    fdi_ref input = fdi_graph_leaf(graph, FDI_OP_INPUT, (uint32_t)own);
    fdi_ref now = fdi_graph_leaf(graph, FDI_OP_TIME, 0);
    for (size_t i = 0; i < count; i++) {
        fdi_affine in_input = fdi_linear_part(graph, times[i], input);
        fdi_affine in_time = fdi_linear_part(graph, in_input.offset, now);
        FDI_TRY(graph->status);
        if (fdi_is_constant(graph, in_time.slope, 1) && !fdi_is_constant(graph, in_input.slope, 0))
            narrow(bounds, constant_or_nan(graph, in_input.slope),
                   constant_or_nan(graph, in_time.offset), start);
    }
    return FDDE_OK;
}

static fdde_status narrow_in(const fdde_fitter *fitter, size_t experiment, size_t unknown,
                             fdi_bounds *bounds)
{
    const fdde_model *model = fitter->experiments[experiment].model;
    if (model->kind != FDDE_EQUATION_DELAY ||
        fitter->experiments[experiment].first == fdi_fitter_experiment_end(fitter, experiment))
        return FDDE_OK;
    fdi_varying varying;
    FDI_TRY(fdi_fitter_find_varying(fitter, experiment, model, &varying));
    size_t own = 0;
    while (own < varying.count && varying.unknowns[own] != unknown)
        own++;
    if (own == varying.count)
        return FDDE_OK;
    fdi_ref *times = fdi_allocate(model->graph.count, sizeof *times);
    if (!times)
        return FDDE_ERROR_MEMORY;
    fdi_graph graph = {0};
    fdde_status status =
        narrow_by_delays(&model->graph, &varying, own, fitter->unknowns[unknown].symbol->value,
                         times, &graph, bounds);
    fdi_graph_release(&graph);
    free(times);
    return status;
}

fdde_status fdi_fitter_bounds(const fdde_fitter *fitter, size_t unknown, fdi_bounds *bounds)
{
    const fdi_unknown *own = &fitter->unknowns[unknown];
    *bounds = (fdi_bounds){own->low, own->high, false};
    for (size_t experiment = 0; experiment < fitter->experiment_count; experiment++)
        FDI_TRY(narrow_in(fitter, experiment, unknown, bounds));
    if (bounds->low < bounds->high)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_DELAY, "a delay is negative for every %s between %s and %s",
                    own->name, fdi_decimal_of(own->low).text, fdi_decimal_of(own->high).text);
}
