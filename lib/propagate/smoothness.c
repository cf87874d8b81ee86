#include "propagate/response.h"

static bool varies(const fdi_graph *graph, fdi_ref ref)
{
    return ref != FDI_NONE &&
           graph->nodes[ref].uses & (FDI_USES_STATE | FDI_USES_PAST | FDI_USES_FUZZY);
}

/* A switch on the time alone is the same for every member, and does no harm. */
static bool is_switch(const fdi_graph *graph, fdi_ref ref)
{
    fdi_op op = graph->nodes[ref].op;
    return (op == FDI_OP_CALL || fdi_operations[op].smoothness != FDI_SMOOTH) &&
           varies(graph, op == FDI_OP_IF ? graph->nodes[ref].operands[0] : ref);
}

bool fdi_response_is_smooth(const fdi_response *response)
{
    const fdde_model *model = response->model;
    for (fdi_ref ref = 0; ref < model->graph.count; ref++)
        if (is_switch(&model->graph, ref))
            return false;
    for (const fdi_event *event = model->events; event < model->events + model->event_count;
         event++)
        if (varies(&model->graph, event->time) || varies(&model->graph, event->period) ||
            varies(&model->graph, event->last))
            return false;
    /* A neutral delay puts a corner wherever an echo passes an output time. */
    return !model->first_past_derivative.text && response->options.peaks.count == 0 &&
           !response->mapping;
}
