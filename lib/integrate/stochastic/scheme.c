#include "integrate/stochastic/scheme.h"

#include <stdlib.h>

/* A set of states with noise: none, the one with this number, or more. */
enum {
    NO_STATE = -1,
    OTHERS = -2 /* several, or an earlier value */
};

typedef struct dependence {
    int states;
    int switches; /* those that it may be discontinuous in */
    int kinks;    /* those that it clamps */
    int roots;    /* those that it clamps and then takes a root of */
} dependence;

typedef struct findings {
    const char *tangled;  /* a state whose noise term reads other noise than its own at present */
    const char *switched; /* a state whose noise term may jump as that state moves */
    bool has_boundary;    /* a noise term is such as sqrt(max(x, 0)) in its own state */
} findings;

static int united(int a, int b)
{
    return a == NO_STATE || a == b ? b : b == NO_STATE ? a : OTHERS;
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
                                const dependence *known)
{
    dependence found = {NO_STATE, NO_STATE, NO_STATE, NO_STATE};
    if ((node->op == FDI_OP_STATE || node->op == FDI_OP_PAST) &&
        model->states[node->index].noise != FDI_NONE)
        found.states = node->op == FDI_OP_STATE ? (int)node->index : OTHERS;
    for (size_t k = 0; k < FDI_COUNT(node->operands) && node->operands[k] != FDI_NONE; k++) {
        found.states = united(found.states, known[node->operands[k]].states);
        found.switches = united(found.switches, known[node->operands[k]].switches);
        found.kinks = united(found.kinks, known[node->operands[k]].kinks);
        found.roots = united(found.roots, known[node->operands[k]].roots);
    }
    if (fdi_operations[node->op].smoothness == FDI_KINKS)
        found.kinks = found.states;
    if (may_be_root(model, node))
        found.roots = united(found.roots, known[node->operands[0]].kinks);
    if (is_switch(model, node))
        found.switches = found.states;
    return found;
}

static fdde_status examine(const fdde_model *model, findings *found)
{
    dependence *known = fdi_allocate(model->graph.count, sizeof *known);
    if (!known)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < model->graph.count; i++)
        known[i] = dependence_of(model, &model->graph.nodes[i], known);
    for (int i = (int)model->state_count; i-- > 0;) {
        if (model->states[i].noise == FDI_NONE)
            continue;
        dependence term = known[model->states[i].noise];
        if (united(term.states, i) != i)
            found->tangled = model->states[i].name;
        if (term.switches == i || term.switches == OTHERS)
            found->switched = model->states[i].name;
        found->has_boundary |= term.roots == i || term.roots == OTHERS;
    }
    free(known);
    return FDDE_OK;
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
                        "another state with noise, or on an earlier value of one: use auto or "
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
