/* Lists the delays, lookups and integrals of a problem, and puts nodes for them in its graph. */
#include "integrate/lowering.h"
#include "model/compile/affine.h"
#include "model/compile/algebra.h"
#include "model/compile/integrand.h"
#include "model/compile/rewrite.h"

#include <math.h>
#include <stdlib.h>

static uint32_t find_delay(fdi_lowering *self, fdi_ref time)
{
    fdi_problem *problem = self->problem;
    fdi_listing *listing = fdi_listing_of(self, time);
    if (!listing || listing->delay)
        return listing ? listing->delay - 1 : 0;
    listing->delay = (uint32_t)problem->delays.count + 1;
    fdi_delay delay = {.time = time,
                       .drives = self->role == FDI_LOWER_DRIVING,
                       .anchor_row = (uint32_t)problem->row_count++};
    fdi_affine line;
    delay.is_constant =
        fdi_as_affine(self->graph, time, &line) && fdi_is_constant(self->graph, line.slope, 1);
    problem->has_varying_delay |= !delay.is_constant;
    problem->driving_delays += delay.is_constant && delay.drives;
    if (delay.is_constant)
        delay.lag =
            fdi_add_member_constant(self, fdi_build_unary(self->graph, FDI_OP_NEGATE, line.offset));
    else if (delay.drives)
        fdi_add_watch(self, (fdi_watch){.above = time,
                                        .below = fdi_graph_constant(self->graph, 0),
                                        .condition = FDI_NONE,
                                        .index = (uint32_t)problem->delays.count});
    return FDI_APPEND(self->graph, problem->delays, delay);
}

static uint32_t find_slot(fdi_lowering *self, uint32_t state)
{
    fdi_problem *problem = self->problem;
    fdi_listing *listing = fdi_listing_of(self, fdi_graph_leaf(self->graph, FDI_OP_STATE, state));
    if (!listing || listing->slot)
        return listing ? listing->slot - 1 : 0;
    listing->slot = (uint32_t)problem->remembered.count + 1;
    return FDI_APPEND(self->graph, problem->remembered,
                      (fdi_remembered){.state = state, .history = FDI_NONE});
}

fdi_ref fdi_lower_lookup(fdi_lowering *self, uint32_t state, fdi_ref time)
{
    fdi_problem *problem = self->problem;
    if (self->graph->nodes[time].op == FDI_OP_TIME)
        return fdi_graph_leaf(self->graph, FDI_OP_STATE, state);
    fdi_lookup entry = {.delay = find_delay(self, time), .slot = find_slot(self, state)};
    entry.is_prefetched = self->graph->status == FDDE_OK && self->role == FDI_LOWER_DRIVING &&
                          problem->delays.items[entry.delay].is_constant;
    uint32_t index = FDI_APPEND(self->graph, problem->lookups, entry);
    return fdi_graph_add(self->graph, FDI_OP_LOOKUP, index * FDI_ASPECTS, time, FDI_NONE, FDI_NONE);
}

fdi_ref fdi_lower_special_lookup(fdi_lowering *self, const fdi_node *past)
{
    fdi_problem *problem = self->problem;
    fdi_graph *graph = self->graph;
    fdi_ref time = past->operands[0];
    fdi_lookup entry = {.slot = find_slot(self, past->index),
                        .is_in_window = fdi_uses(graph, time) & FDI_USES_INTEGRATION_VARIABLE};
    entry.is_neutral = entry.is_derivative = past->op == FDI_OP_PAST_DERIVATIVE;
    if (entry.is_in_window) {
        fdi_delay none = {.time = time,
                          .is_constant = true,
                          .lag = fdi_add_member_constant(self, fdi_graph_constant(graph, 0)),
                          .anchor_row = (uint32_t)problem->row_count++};
        entry.delay = FDI_APPEND(graph, problem->delays, none);
        problem->has_varying_delay = true;
    } else {
        entry.delay = find_delay(self, time);
        if (graph->status == FDDE_OK && self->role == FDI_LOWER_DRIVING)
            problem->delays.items[entry.delay].is_neutral = true;
    }
    uint32_t index = FDI_APPEND(graph, problem->lookups, entry);
    return fdi_graph_add(graph, FDI_OP_LOOKUP, index * FDI_ASPECTS, time, FDI_NONE, FDI_NONE);
}

/* A failure is kept in the graph. */
static fdi_ref lower_integrand_at(fdi_lowering *self, const fdi_node *integral, fdi_ref s)
{
    fdi_ref value = fdi_integrand_at(self->graph, integral->operands[2], s);
    (void)fdi_lower(self->problem, self->role, &value, 1);
    return value;
}

/*
 * An integral is as smooth as its integrand is at its bounds and its seams, and one order more. So
 * lowering the integrand there lists all the delays and conditions that the steps must heed.
 */
fdi_ref fdi_lower_integral(fdi_lowering *self, fdi_node written, const fdi_node *node)
{
    fdi_graph *graph = self->graph;
    fdi_ref a = written.operands[0], b = written.operands[1];
    fdi_integral integral;
    for (size_t k = 0; k < 2; k++)
        integral.at_bounds[k] = lower_integrand_at(self, &written, written.operands[k]);
    fdi_ref low = fdi_build_binary(graph, FDI_OP_MIN, a, b),
            high = fdi_build_binary(graph, FDI_OP_MAX, a, b);
    fdi_seams seams = {0};
    graph->status =
        fdi_find_seams(graph, self->problem->model->functions, written.operands[2], &seams);
    for (size_t i = 0; i < seams.count; i++) {
        if (seams.items[i].kind != FDI_SEAM_POINT)
            continue;
        /* A line whose slope is 0 has no zero, and HELD drops that NaN. */
        fdi_ref s = fdi_graph_add(graph, FDI_OP_HELD, 0, seams.items[i].point, low, FDI_NONE);
        if (graph->status == FDDE_OK && !fdi_uses(graph, s))
            s = isnan(graph->nodes[seams.items[i].point].value) ? low : seams.items[i].point;
        s = fdi_build_binary(graph, FDI_OP_MAX, s, low);
        s = fdi_build_binary(graph, FDI_OP_MIN, s, high);
        if (!(fdi_uses(graph, s) & FDI_CHANGES_IN_TIME))
            lower_integrand_at(self, &written, s);
    }
    free(seams.items);
    return fdi_graph_add(graph, FDI_OP_INTEGRAL,
                         FDI_APPEND(graph, self->problem->integrals, integral), node->operands[0],
                         node->operands[1], node->operands[2]);
}

static fdde_status find_curved_histories(fdi_problem *problem, const fdi_ref *histories)
{
    fdi_graph *graph = &problem->graph;
    fdi_ref count = 0;
    for (size_t i = 0; i < problem->remembered.count; i++)
        count = histories[i] != FDI_NONE && histories[i] >= count ? histories[i] + 1 : count;
    bool *is_used = fdi_reachable(graph, histories, problem->remembered.count);
    FDI_AUTO_FREE bool *is_curved = fdi_allocate(count + 1, sizeof *is_curved);
    for (fdi_ref at = 0; is_used && is_curved && at < count; at++) {
        if (!is_used[at])
            continue;
        is_curved[at] = fdi_curved_gap(graph, at) != FDI_NONE;
        for (size_t k = 0; k < FDI_COUNT(graph->nodes->operands); k++)
            if (graph->nodes[at].operands[k] != FDI_NONE)
                is_curved[at] |= is_curved[graph->nodes[at].operands[k]];
    }
    fdde_status status = is_used && is_curved ? graph->status : FDDE_ERROR_MEMORY;
    for (size_t i = 0; status == FDDE_OK && i < problem->remembered.count; i++)
        problem->remembered.items[i].has_curved_gap =
            histories[i] != FDI_NONE && is_curved[histories[i]];
    free(is_used);
    return status;
}

static fdi_ref replace_time(void *context, fdi_ref source, const fdi_node *node)
{
    (void)source;
    return node->op == FDI_OP_TIME ? *(const fdi_ref *)context : FDI_NONE;
}

fdde_status fdi_watch_histories(fdi_problem *problem, const fdi_ref *histories)
{
    fdi_graph *graph = &problem->graph;
    FDI_TRY(find_curved_histories(problem, histories));
    for (size_t i = 0; i < problem->lookups.count; i++) {
        fdi_lookup lookup = problem->lookups.items[i];
        fdi_delay delay = problem->delays.items[lookup.delay];
        if (!delay.drives || !problem->remembered.items[lookup.slot].has_curved_gap)
            continue;
        fdi_ref start = fdi_graph_constant(graph, problem->model->start_time);
        fdi_ref time = fdi_build_binary(graph, FDI_OP_MIN, delay.time, start);
        fdi_ref history = histories[lookup.slot];
        FDI_TRY(fdi_rewrite(graph, graph, &history, 1, replace_time, &time));
        FDI_TRY(fdi_lower(problem, FDI_LOWER_DRIVING, &history, 1));
    }
    return FDDE_OK;
}
