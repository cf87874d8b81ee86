/* How a state that starts at 0 gets under way. */
#include "model/compile/structure.h"

#include "model/compile/algebra.h"

enum {
    /* Each state at 0 between the source and this one adds a power of the time. */
    MOST_LINKS = 2,
    MOST_VISITS = 200
};

typedef struct source_search {
    const fdi_graph *graph;
    const fdi_ref *rhs, *initials;
    int visits_left;
} source_search;

static bool vanishes_with(source_search *self, fdi_ref at, uint32_t state)
{
    const fdi_node *node = &self->graph->nodes[at];
    if (--self->visits_left < 0)
        return false;
    switch (node->op) {
    case FDI_OP_STATE:
    case FDI_OP_PAST: return node->index == state;
    case FDI_OP_MULTIPLY:
        return vanishes_with(self, node->operands[0], state) ||
               vanishes_with(self, node->operands[1], state);
    case FDI_OP_ADD:
    case FDI_OP_SUBTRACT:
        return vanishes_with(self, node->operands[0], state) &&
               vanishes_with(self, node->operands[1], state);
    case FDI_OP_NEGATE:
    case FDI_OP_DIVIDE:
    case FDI_OP_POWER: return vanishes_with(self, node->operands[0], state);
    default: return false;
    }
}

/* Whether a part of the state's equation has one source, which no other term could cancel. */
static bool has_one_source(source_search *self, fdi_ref at, uint32_t state, int links)
{
    const fdi_node *node = &self->graph->nodes[at];
    const fdi_ref *of = node->operands;
    if (!(node->uses & FDI_CHANGES_IN_TIME) || vanishes_with(self, at, state))
        return true;
    if (self->visits_left < 0)
        return false;
    switch (node->op) {
    case FDI_OP_STATE:
    case FDI_OP_PAST:
        return !fdi_is_constant(self->graph, self->initials[node->index], 0) ||
               (links < MOST_LINKS &&
                has_one_source(self, self->rhs[node->index], node->index, links + 1));
    case FDI_OP_ADD:
    case FDI_OP_SUBTRACT:
        return vanishes_with(self, of[0], state)
                   ? has_one_source(self, of[1], state, links)
                   : vanishes_with(self, of[1], state) && has_one_source(self, of[0], state, links);
    case FDI_OP_MULTIPLY:
        return has_one_source(self, of[0], state, links) &&
               has_one_source(self, of[1], state, links);
    case FDI_OP_IF:
        return has_one_source(self, of[1], state, links) &&
               has_one_source(self, of[2], state, links);
    case FDI_OP_POWER: return has_one_source(self, of[0], state, MOST_LINKS);
    case FDI_OP_NEGATE:
    case FDI_OP_DIVIDE: return has_one_source(self, of[0], state, links);
    case FDI_OP_TIME:
    case FDI_OP_LESS:
    case FDI_OP_LESS_EQUAL:
    case FDI_OP_EXP: return true;
    default: return false;
    }
}

bool fdi_leaves_zero_cleanly(const fdi_graph *graph, const fdi_ref *rhs, const fdi_ref *initials,
                             uint32_t state)
{
    source_search self = {graph, rhs, initials, MOST_VISITS};
    return fdi_is_constant(graph, initials[state], 0) &&
           has_one_source(&self, rhs[state], state, 0);
}
