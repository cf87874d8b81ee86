#include "propagate/response.h"

static bool varies(const fdi_graph *graph, fdi_ref ref)
{
    return graph->nodes[ref].uses & (FDI_USES_STATE | FDI_USES_PAST | FDI_USES_FUZZY);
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
    for (size_t i = 0; i < model->jump_count; i++)
        if (varies(&model->graph, model->jumps[i].time))
            return false;
    return response->options.peaks.count == 0 && !response->mapping;
}
