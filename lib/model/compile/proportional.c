/*
 * Finds groups of states whose equations vanish when the group does, as those of the exposed and
 * the infected do in an epidemic. Such a group can come back from any depth, and has no rounding
 * noise from larger states, so it both needs and allows a purely relative tolerance.
 */
#include "model/compile/structure.h"

#include "base/memory.h"

/* Up to here, every subset of the states is a candidate. */
enum {
    MAX_SUBSET_STATES = 10
};

/* A bit for each of 64 candidates, which one pass over the graph tests together. */
typedef uint64_t candidates;
enum {
    CANDIDATES_PER_PASS = 64
};

typedef struct search {
    const fdi_graph *graph;
    const fdi_ref *equations;
    size_t count;
    candidates *holding;  /* by state: the candidates that it belongs to */
    candidates *vanishes; /* by node: the candidates with which it goes to 0 */
} search;

static candidates vanishing_of(const search *self, const fdi_node *node)
{
    candidates of[FDI_COUNT(node->operands)];
    for (size_t k = 0; k < FDI_COUNT(of); k++)
        of[k] = node->operands[k] == FDI_NONE ? 0 : self->vanishes[node->operands[k]];
    switch (node->op) {
    case FDI_OP_CONSTANT: return node->value == 0 ? ~(candidates)0 : 0;
    case FDI_OP_STATE:
    case FDI_OP_PAST: return self->holding[node->index];
    case FDI_OP_INTEGRAL: return of[2];
    case FDI_OP_MULTIPLY: return of[0] | of[1];
    case FDI_OP_ADD:
    case FDI_OP_SUBTRACT:
    case FDI_OP_MIN:
    case FDI_OP_MAX: return of[0] & of[1];
    case FDI_OP_IF: return of[1] & of[2];
    /* Roots are left out: under them a state reaches 0 in a finite time. */
    case FDI_OP_POWER: return self->graph->nodes[node->operands[1]].value >= 1 ? of[0] : 0;
    default: return fdi_op_has(node->op, FDI_PROPORTIONAL) ? of[0] : 0;
    }
}

static candidates closed_candidates(const search *self)
{
    for (size_t i = 0; i < self->graph->count; i++)
        self->vanishes[i] = vanishing_of(self, &self->graph->nodes[i]);
    candidates closed = ~(candidates)0;
    for (size_t i = 0; i < self->count; i++)
        closed &= ~self->holding[i] | self->vanishes[self->equations[i]];
    return closed;
}

static void try_single_states(const search *self, uint32_t *next)
{
    for (size_t first = 0; first < self->count; first += CANDIDATES_PER_PASS) {
        for (size_t i = 0; i < self->count; i++)
            self->holding[i] = i - first < CANDIDATES_PER_PASS ? (candidates)1 << (i - first) : 0;
        candidates closed = closed_candidates(self);
        for (uint32_t i = 0; i < self->count; i++)
            if (closed & self->holding[i])
                next[i] = i;
    }
}

static void link_ring(unsigned subset, uint32_t *next)
{
    uint32_t first = (uint32_t)__builtin_ctz(subset);
    while (subset) {
        uint32_t state = (uint32_t)__builtin_ctz(subset);
        subset &= subset - 1;
        next[state] = subset ? (uint32_t)__builtin_ctz(subset) : first;
    }
}

/* A subset comes after its own subsets, so the groups that are taken are the smallest. */
static void try_subsets(const search *self, uint32_t *next)
{
    unsigned end = 1U << self->count, taken = 0;
    for (unsigned first = 0; first < end; first += CANDIDATES_PER_PASS) {
        unsigned in_pass = (unsigned)fdi_size_min(end - first, CANDIDATES_PER_PASS);
        for (size_t i = 0; i < self->count; i++) {
            self->holding[i] = 0;
            for (unsigned k = 0; k < in_pass; k++)
                self->holding[i] |= (candidates)((first + k) >> i & 1) << k;
        }
        candidates closed = closed_candidates(self);
        for (unsigned k = 0; k < in_pass; k++) {
            if (first + k != 0 && (closed >> k & 1) && !((first + k) & taken)) {
                link_ring(first + k, next);
                taken |= first + k;
            }
        }
    }
}

fdde_status fdi_find_proportional_groups(const fdi_graph *graph, const fdi_ref *equations,
                                         size_t count, uint32_t *next)
{
    FDI_AUTO_FREE candidates *flags = fdi_allocate(count + graph->count, sizeof *flags);
    if (!flags)
        return FDDE_ERROR_MEMORY;
    search self = {graph, equations, count, flags, flags + count};
    for (size_t i = 0; i < count; i++)
        next[i] = FDI_NONE;
    if (count <= MAX_SUBSET_STATES)
        try_subsets(&self, next);
    else
        try_single_states(&self, next);
    return FDDE_OK;
}
