/*
 * A term g dW has the correction c: half the derivative of g along all the terms of its process.
 * Stratonovich's drift is Ito's minus the corrections. Euler's method solves Ito's form. The others
 * solve Stratonovich's: Milstein's by adding c dW^2, and the rest through their stages.
 */
#include "integrate/stochastic/increments.h"

#include "model/compile/algebra.h"
#include "model/compile/derivative.h"

/* Sums over the terms of one state. Here and below, FDI_NONE stands for 0. */
typedef struct state_sums {
    fdi_ref noise, correction;
    fdi_ref milstein; /* the noise with Milstein's terms */
    size_t terms;
} state_sums;

typedef struct builder {
    fdi_problem *problem;
    fdi_graph *graph;
    fdi_noises *noises;
    const fdi_noise_term *terms;
    const fdi_ref *factors;
    fdi_ref *corrections, *slopes; /* by term */
    state_sums *sums;
} builder;

/* Half the product, for the factor g of some term and a derivative by that term's state. */
static fdi_ref half_product(fdi_graph *graph, fdi_ref factor, fdi_ref derivative)
{
    if (fdi_is_constant(graph, derivative, 0))
        return FDI_NONE;
    fdi_ref half = fdi_sparse_product(graph, fdi_graph_constant(graph, 0.5), derivative);
    fdi_ref product = fdi_sparse_product(graph, half, factor);
    if (product == FDI_NONE || !(fdi_uses(graph, derivative) & FDI_CHANGES_IN_TIME))
        return product;
    /* Where a square root vanishes its derivative is infinite. */
    return fdi_build(graph, FDI_OP_IF, factor, product, fdi_graph_constant(graph, 0));
}

static fdde_status differentiate_process(builder *self, const fdi_process *process)
{
    size_t first = process->first_term, end = first + process->term_count;
    unsigned uses = 0;
    for (size_t i = first; i < end; i++) {
        uses |= fdi_uses(self->graph, self->factors[i]);
        self->corrections[i] = FDI_NONE;
        self->noises->derivatives[i] = fdi_graph_constant(self->graph, 0);
    }
    for (size_t j = first; j < end && (uses & FDI_USES_STATE); j++) {
        fdi_differentiation by_state = {
            self->graph, self->problem->model->functions,
            .variable = fdi_graph_leaf(self->graph, FDI_OP_STATE, self->terms[j].state)};
        FDI_TRY(
            fdi_differentiate(&by_state, self->factors + first, end - first, self->slopes + first));
        self->noises->derivatives[j] = self->slopes[j];
        for (size_t i = first; i < end; i++)
            self->corrections[i] =
                fdi_sparse_sum(self->graph, self->corrections[i],
                               half_product(self->graph, self->factors[j], self->slopes[i]));
    }
    return self->graph->status;
}

static fdi_ref row_node(const builder *self, size_t row)
{
    return fdi_graph_leaf(self->graph, FDI_OP_VARIABLE, (uint32_t)row);
}

static fdi_ref change_of(const builder *self, size_t term)
{
    return row_node(self, self->noises->step_row + 1 + self->terms[term].process);
}

/* A term that is held needs no correction, and the step multiplies it by the change of W. */
static void add_term(builder *self, size_t term)
{
    state_sums *sums = &self->sums[self->terms[term].state];
    fdi_ref noise = row_node(self, self->noises->held_row + term);
    if (!self->noises->holds_terms) {
        noise = fdi_sparse_product(self->graph, self->factors[term], change_of(self, term));
        sums->correction = fdi_sparse_sum(self->graph, sums->correction, self->corrections[term]);
    }
    sums->noise = fdi_sparse_sum(self->graph, sums->noise, noise);
    sums->terms++;
}

/*
 * The noise commutes (see scheme.c). So a factor moves with its own process alone, or else it reads
 * just its own state, which all the terms of that state move.
 */
static void add_milstein_term(builder *self, size_t term)
{
    fdi_graph *graph = self->graph;
    state_sums *sums = &self->sums[self->terms[term].state];
    fdi_ref change = change_of(self, term), slope = self->noises->derivatives[term];
    fdi_ref moved = sums->terms > 1 && !fdi_is_constant(graph, slope, 0)
                        ? half_product(graph, sums->noise, slope)
                        : fdi_sparse_product(graph, self->corrections[term], change);
    fdi_ref factor = fdi_sparse_sum(graph, self->factors[term], moved);
    sums->milstein =
        fdi_sparse_sum(graph, sums->milstein, fdi_sparse_product(graph, factor, change));
}

static fdi_ref increment_of(const builder *self, fdde_method method, size_t state)
{
    const state_sums *sums = &self->sums[state];
    bool is_ito = self->problem->options.calculus == FDDE_CALCULUS_ITO;
    fdi_ref drift = self->problem->rhs[state];
    if (is_ito != (method == FDDE_METHOD_EULER) && sums->correction != FDI_NONE)
        drift = fdi_build_binary(self->graph, is_ito ? FDI_OP_SUBTRACT : FDI_OP_ADD, drift,
                                 sums->correction);
    fdi_ref drifted =
        fdi_sparse_product(self->graph, drift, row_node(self, self->noises->step_row));
    return fdi_sparse_sum(self->graph, drifted,
                          method == FDDE_METHOD_MILSTEIN ? sums->milstein : sums->noise);
}

static fdde_status build(builder *self, fdde_method method)
{
    const fdde_model *model = self->problem->model;
    fdi_noises *noises = self->noises;
    for (size_t i = 0; i < noises->count; i++)
        FDI_TRY(differentiate_process(self, &model->processes[i]));
    for (size_t i = 0; i < model->state_count; i++)
        self->sums[i] = (state_sums){FDI_NONE, FDI_NONE, FDI_NONE, 0};
    for (size_t i = 0; i < noises->term_count; i++)
        add_term(self, i);
    for (size_t i = 0; i < noises->term_count && method == FDDE_METHOD_MILSTEIN; i++)
        add_milstein_term(self, i);
    for (size_t i = 0; i < model->state_count; i++)
        noises->increments[i] = increment_of(self, method, i);
    FDI_TRY(self->graph->status);
    unsigned uses = 0;
    for (size_t i = 0; i < model->state_count; i++)
        uses |= fdi_uses(self->graph, noises->increments[i]);
    for (size_t i = 0; i < noises->term_count; i++)
        uses |= fdi_uses(self->graph, self->factors[i]);
    noises->uses_time = uses & FDI_USES_TIME;
    return FDDE_OK;
}

fdde_status fdi_build_increments(fdi_problem *problem, fdi_noises *noises, fdde_method method)
{
    size_t states = problem->model->state_count, terms = noises->term_count;
    noises->step_row = (uint32_t)problem->row_count;
    noises->held_row = noises->step_row + 1 + (uint32_t)noises->count;
    problem->row_count = noises->held_row + (noises->holds_terms ? terms : 0);
    noises->increments = fdi_arena_allocate(&problem->arena, states, sizeof(fdi_ref));
    noises->derivatives = fdi_arena_allocate(&problem->arena, terms, sizeof(fdi_ref));
    builder self = {.problem = problem,
                    .graph = &problem->graph,
                    .noises = noises,
                    .terms = problem->model->noise_terms,
                    .factors = problem->rhs + states,
                    .corrections = fdi_arena_allocate(&problem->arena, terms, sizeof(fdi_ref)),
                    .slopes = fdi_arena_allocate(&problem->arena, terms, sizeof(fdi_ref)),
                    .sums = fdi_arena_allocate(&problem->arena, states, sizeof(state_sums))};
    return problem->arena.failed ? FDDE_ERROR_MEMORY : build(&self, method);
}
