#include "propagate/smoothness.h"

static bool varies(const fdi_graph *graph, fdi_ref ref)
{
    return graph->nodes[ref].uses & (FDI_USES_STATE | FDI_USES_PAST | FDI_USES_FUZZY);
}

/* A switch on the time alone is the same for every member, and does no harm. */
static bool is_switch(const fdi_graph *graph, fdi_ref ref)
{
    switch (graph->nodes[ref].op) {
    case FDI_OP_IF: return varies(graph, graph->nodes[ref].operands[0]);
    case FDI_OP_CALL:
    case FDI_OP_ABS:
    case FDI_OP_ATAN2:
    case FDI_OP_MIN:
    case FDI_OP_MAX:
    case FDI_OP_LESS:
    case FDI_OP_LESS_EQUAL:
    case FDI_OP_EQUAL:
    case FDI_OP_NOT_EQUAL: return varies(graph, ref);
    default: return false;
    }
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
