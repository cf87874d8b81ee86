#include "integrate/stochastic/scheme.h"

#include <stdlib.h>

/*
 * A set of sources of noise: none, the one with this number, or more. The source of a state is the
 * process that drives it. A state that several drive is a source itself, numbered after them.
 */
enum {
    NO_SOURCE = -1,
    OTHERS = -2 /* several, or an earlier value */
};

typedef struct driven_state {
    int source;
    fdi_ref shape; /* of which all its factors are constant multiples; else FDI_NONE */
} driven_state;

typedef struct dependence {
    int sources;
    int switches; /* those that it may be discontinuous in */
    int kinks;    /* those that it clamps */
    int roots;    /* those that it clamps and then takes a root of */
} dependence;

typedef struct findings {
    const char *tangled;  /* a state whose noise may not commute with the rest */
    const char *switched; /* a state whose noise term may jump as that state moves */
    bool has_boundary;    /* a noise term is such as sqrt(max(x, 0)) in its own state */
} findings;

static int united(int a, int b)
{
    return a == NO_SOURCE || a == b ? b : b == NO_SOURCE ? a : OTHERS;
}

static bool is_switch(const fdde_model *model, const fdi_node *node)
{
    if (node->op == FDI_OP_CALL)
        return model->functions[node->index].knot_count > 0 &&
               model->functions[node->index].knot_order == 0;
    return fdi_operations[node->op].smoothness == FDI_JUMPS;
}

static bool may_be_root(const fdde_model *model, const fdi_node *node)
{
    if (node->op != FDI_OP_POWER)
        return node->op == FDI_OP_SQRT;
    const fdi_node *exponent = &model->graph.nodes[node->operands[1]];
    return exponent->op != FDI_OP_CONSTANT || exponent->value < 1;
}

static dependence dependence_of(const fdde_model *model, const fdi_node *node,
                                const driven_state *driven, const dependence *known)
{
    dependence found = {NO_SOURCE, NO_SOURCE, NO_SOURCE, NO_SOURCE};
    if ((node->op == FDI_OP_STATE || node->op == FDI_OP_PAST) &&
        driven[node->index].source != NO_SOURCE)
        found.sources = node->op == FDI_OP_STATE ? driven[node->index].source : OTHERS;
    for (size_t k = 0; k < FDI_COUNT(node->operands) && node->operands[k] != FDI_NONE; k++) {
        found.sources = united(found.sources, known[node->operands[k]].sources);
        found.switches = united(found.switches, known[node->operands[k]].switches);
        found.kinks = united(found.kinks, known[node->operands[k]].kinks);
        found.roots = united(found.roots, known[node->operands[k]].roots);
    }
    if (fdi_operations[node->op].smoothness == FDI_KINKS)
        found.kinks = found.sources;
    if (may_be_root(model, node))
        found.roots = united(found.roots, known[node->operands[0]].kinks);
    if (is_switch(model, node))
        found.switches = found.sources;
    return found;
}

static bool is_steady(const fdi_graph *graph, fdi_ref node)
{
    return !(graph->nodes[node].uses & FDI_CHANGES_IN_TIME);
}

static fdi_ref without_constant_factors(const fdi_graph *graph, fdi_ref at)
{
    for (;;) {
        const fdi_node *node = &graph->nodes[at];
        bool scales = node->op == FDI_OP_MULTIPLY || node->op == FDI_OP_DIVIDE;
        if (node->op == FDI_OP_NAMED || node->op == FDI_OP_NEGATE ||
            (scales && is_steady(graph, node->operands[1])))
            at = node->operands[0];
        else if (node->op == FDI_OP_MULTIPLY && is_steady(graph, node->operands[0]))
            at = node->operands[1];
        else
            return at;
    }
}

static void find_sources(const fdde_model *model, driven_state *driven)
{
    for (size_t i = 0; i < model->state_count; i++)
        driven[i].source = NO_SOURCE;
    for (size_t i = 0; i < model->noise_term_count; i++) {
        const fdi_noise_term *term = &model->noise_terms[i];
        driven_state *state = &driven[term->state];
        fdi_ref shape = without_constant_factors(&model->graph, term->factor);
        if (state->source == NO_SOURCE)
            *state = (driven_state){(int)term->process, shape};
        else
            *state = (driven_state){(int)(model->process_count + term->state),
                                    state->shape == shape ? shape : FDI_NONE};
    }
}

static bool may_move_with(const fdde_model *model, int sources, int process)
{
    return sources == process || sources == OTHERS || sources >= (int)model->process_count;
}

/*
 * Noise commutes if each factor moves with its own process alone. It does too where a state's
 * factors are multiples of one function of that state, as in correlated geometric Brownian motions.
 */
static void examine_term(const fdde_model *model, const fdi_noise_term *term, driven_state state,
                         dependence factor, findings *found)
{
    int process = (int)term->process;
    if (united(factor.sources, process) != process &&
        (factor.sources != state.source || state.shape == FDI_NONE))
        found->tangled = model->states[term->state].name;
    if (may_move_with(model, factor.switches, process))
        found->switched = model->states[term->state].name;
    found->has_boundary |= may_move_with(model, factor.roots, process);
}

static fdde_status examine(const fdde_model *model, findings *found)
{
    dependence *known = fdi_allocate(model->graph.count, sizeof *known);
    driven_state *driven = fdi_allocate(model->state_count, sizeof *driven);
    fdde_status status = known && driven ? FDDE_OK : FDDE_ERROR_MEMORY;
    if (status == FDDE_OK) {
        find_sources(model, driven);
        for (size_t i = 0; i < model->graph.count; i++)
            known[i] = dependence_of(model, &model->graph.nodes[i], driven, known);
        for (size_t i = model->noise_term_count; i-- > 0;) {
            const fdi_noise_term *term = &model->noise_terms[i];
            examine_term(model, term, driven[term->state], known[term->factor], found);
        }
    }
    free(known);
    free(driven);
    return status;
}

fdde_status fdi_scheme_choose(const fdde_model *model, const fdde_options *options,
                              fdde_method *method, bool *holds_terms)
{
    findings found = {0};
    FDI_TRY(examine(model, &found));
    bool is_ito = options->calculus == FDDE_CALCULUS_ITO;
    /* At a root's boundary, changing the calculus would make the drift jump, and bias the mean. */
    *holds_terms =
        options->method == FDDE_METHOD_AUTO && is_ito && found.has_boundary && !found.switched;
    *method = options->method != FDDE_METHOD_AUTO ? options->method
              : found.switched && is_ito          ? FDDE_METHOD_EULER
                                                  : FDDE_METHOD_RK4;
    const fdi_tableau *scheme = fdi_scheme_of(*method);
    if (!scheme)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "equations with noise take the method auto, euler, milstein, heun or rk4");
    if (*method == FDDE_METHOD_MILSTEIN && found.tangled)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "milstein would not have order 1, because the noise of %s depends on "
                        "another state with noise, on a state that another process drives, or on "
                        "an earlier value of one, and so may not commute: use auto or "
                        "euler, which then have order 1/2",
                        found.tangled);
    /* Changing from one calculus to the other takes the derivative of the noise. */
    if (found.switched && is_ito != (scheme->result_stage == 1))
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the noise of %s has a condition on the state, so it may have no "
                        "derivative, which this method needs for %s calculus: use the method auto",
                        found.switched, is_ito ? "Ito's" : "Stratonovich's");
    return FDDE_OK;
}

const fdi_tableau *fdi_scheme_of(fdde_method method)
{
    switch (method) {
    case FDDE_METHOD_MILSTEIN: return fdi_fixed_step_tableau(FDDE_METHOD_EULER);
    case FDDE_METHOD_EULER:
    case FDDE_METHOD_HEUN:
    case FDDE_METHOD_RK4: return fdi_fixed_step_tableau(method);
    default: return NULL;
    }
}
