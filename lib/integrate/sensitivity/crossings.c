/* Lists the times when a right-hand side or a state jumps, and how each moves with the inputs. */
#include "integrate/sensitivity/deriving.h"
#include "model/compile/affine.h"
#include "model/compile/algebra.h"
#include "model/compile/rewrite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static fdi_ref constant_at(const fdi_problem *problem, size_t place)
{
    return problem->constants.items[place];
}

static uint32_t add_constant(fdi_problem *problem, fdi_ref node)
{
    return FDI_APPEND(&problem->graph, problem->constants, node);
}

/* Many at once cost one pass over the graph. A failure is kept in the graph. */
static void add_moments(fdi_deriving *self, const fdi_ref *times, size_t count,
                        fdi_moving_time *moments)
{
    fdi_problem *problem = self->problem;
    fdi_graph *graph = &problem->graph;
    size_t directions = problem->tangents->directions;
    fdi_ref *shifts = fdi_allocate(count, directions * sizeof *shifts);
    unsigned uses = 0;
    if (!shifts)
        graph->status = FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        uses |= fdi_uses(graph, times[i]);
    for (size_t j = 0; j < directions && (uses & FDI_USES_INPUT) && graph->status == FDDE_OK; j++)
        (void)fdi_derive(self, j, FDI_NONE, times, count, shifts + j * count);
    for (size_t i = 0; i < count && graph->status == FDDE_OK; i++) {
        moments[i] = (fdi_moving_time){.time = add_constant(problem, times[i])};
        moments[i].shifts = moments[i].time + 1;
        for (size_t j = 0; j < directions; j++) {
            fdi_ref shift =
                uses & FDI_USES_INPUT ? shifts[j * count + i] : fdi_graph_constant(graph, 0);
            moments[i].moves |= !fdi_is_constant(graph, shift, 0);
            add_constant(problem, shift);
        }
    }
    free(shifts);
}

static fdi_moving_time add_moment(fdi_deriving *self, fdi_ref time)
{
    fdi_moving_time moment = {0};
    add_moments(self, &time, 1, &moment);
    return moment;
}

static fdi_ref time_of(fdi_graph *graph, fdi_affine line, double value)
{
    fdi_ref rise =
        fdi_build_binary(graph, FDI_OP_SUBTRACT, fdi_graph_constant(graph, value), line.offset);
    return fdi_build_binary(graph, FDI_OP_DIVIDE, rise, line.slope);
}

static fdi_affine line_of(const fdi_problem *problem, const fdi_mark *mark)
{
    return (fdi_affine){constant_at(problem, mark->slope), constant_at(problem, mark->offset)};
}

static fdde_status add_event_times(fdi_deriving *self)
{
    fdi_problem *problem = self->problem;
    fdi_tangents *tangents = problem->tangents;
    size_t count = problem->model->event_count;
    fdi_ref *times = fdi_arena_allocate(&problem->arena, 2 * count, sizeof *times);
    tangents->event_times = fdi_arena_allocate(&problem->arena, 2 * count, sizeof(fdi_moving_time));
    if (problem->arena.failed)
        return FDDE_ERROR_MEMORY;
    tangents->periods = tangents->event_times + count;
    fdi_ref zero = fdi_graph_constant(&problem->graph, 0);
    for (size_t i = 0; i < count; i++) {
        fdi_timing timing = problem->triggers->timings[i];
        times[i] = timing.time == FDI_NONE ? zero : constant_at(problem, timing.time);
        times[count + i] = timing.period == FDI_NONE ? zero : constant_at(problem, timing.period);
    }
    add_moments(self, times, 2 * count, tangents->event_times);
    return problem->graph.status;
}

bool fdi_event_moves(const fdi_problem *problem, size_t event)
{
    return problem->tangents->event_times[event].moves || problem->tangents->periods[event].moves ||
           problem->triggers->timings[event].condition != FDI_NONE;
}

/* The jumps that move, or else the others. `scratch` has room for two nodes for each jump. */
static fdde_status derive_jumps(fdi_deriving *self, const bool *moves, bool moving,
                                fdi_ref *scratch)
{
    fdi_problem *problem = self->problem;
    const fdi_tangents *tangents = problem->tangents;
    size_t jumps = tangents->plain->jump_count, copies = tangents->directions + 1, count = 0;
    for (size_t k = 0; k < jumps; k++)
        if (moves[k] == moving)
            scratch[count++] = problem->jump_values[k * copies];
    for (uint32_t j = 0; j < tangents->directions; j++) {
        fdi_ref shift = fdi_graph_leaf(&problem->graph, FDI_OP_VARIABLE, tangents->shift_row + j);
        FDI_TRY(fdi_derive(self, j, moving ? shift : FDI_NONE, scratch, count, scratch + jumps));
        for (size_t k = 0, at = jumps; k < jumps; k++)
            if (moves[k] == moving)
                problem->jump_values[k * copies + 1 + j] = scratch[at++];
    }
    return FDDE_OK;
}

/* A jump's tangents see the states' total change, which includes the move of its time. */
static fdde_status add_jumps(fdi_deriving *self)
{
    fdi_problem *problem = self->problem;
    const fdde_model *plain = problem->tangents->plain;
    bool *moves = fdi_arena_allocate(&problem->arena, plain->jump_count, sizeof *moves);
    fdi_ref *scratch = fdi_arena_allocate(&problem->arena, plain->jump_count, 2 * sizeof *scratch);
    if (problem->arena.failed)
        return FDDE_ERROR_MEMORY;
    problem->tangents->shift_row = (uint32_t)problem->row_count;
    problem->row_count += problem->tangents->directions;
    FDI_TRY(add_event_times(self));
    for (size_t i = 0; i < plain->event_count; i++)
        for (size_t k = 0; k < plain->events[i].jump_count; k++)
            moves[plain->events[i].first_jump + k] |= fdi_event_moves(problem, i);
    FDI_TRY(derive_jumps(self, moves, false, scratch));
    return derive_jumps(self, moves, true, scratch);
}

static void add_origin(fdi_deriving *self, fdi_moving_time moment)
{
    (void)FDI_APPEND(&self->problem->graph, self->problem->tangents->origins, moment);
    self->problem->tangents->has_origins = true;
}

static void add_history_origins(fdi_deriving *self, const fdi_mark *mark, fdi_ref start)
{
    fdi_graph *graph = &self->problem->graph;
    for (size_t i = 0; i < mark->value_count; i++) {
        fdi_ref time = time_of(graph, line_of(self->problem, mark), mark->values[i]);
        fdi_ref is_past = fdi_build_binary(graph, FDI_OP_LESS_EQUAL, time, start);
        add_origin(self, add_moment(self, fdi_build(graph, FDI_OP_IF, is_past, time,
                                                    fdi_graph_constant(graph, INFINITY))));
    }
}

static void add_origins(fdi_deriving *self)
{
    fdi_problem *problem = self->problem;
    const fdde_model *plain = problem->tangents->plain;
    fdi_ref start = fdi_graph_constant(&problem->graph, plain->start_time);
    bool has_history = false;
    for (size_t i = 0; i < self->plain_slots; i++) {
        has_history |= problem->remembered.items[i].history != FDI_NONE;
        for (size_t k = 0; k < plain->jump_count; k++)
            problem->tangents->has_origins |=
                plain->jumps[k].state == problem->remembered.items[i].state;
    }
    if (has_history)
        add_origin(self, add_moment(self, start));
    for (size_t i = 0; i < problem->marks.count; i++)
        if (problem->marks.items[i].is_in_history &&
            problem->marks.items[i].order == FDI_ORDER_JUMP)
            add_history_origins(self, &problem->marks.items[i], start);
}

static bool is_switch(const fdi_problem *problem, fdi_affine line)
{
    for (size_t i = 0; i < problem->marks.count; i++) {
        const fdi_mark *mark = &problem->marks.items[i];
        fdi_affine marked = line_of(problem, mark);
        if (mark->order == FDI_ORDER_SWITCH && marked.slope == line.slope &&
            marked.offset == line.offset)
            return true;
    }
    return false;
}

/* Gives a moving condition on the time a row of its own, so that it can be switched alone. */
static fdi_ref single_out_switch(void *context, fdi_ref source, const fdi_node *node)
{
    fdi_deriving *self = context;
    fdi_problem *problem = self->problem;
    fdi_graph *graph = &problem->graph;
    if (node->op != FDI_OP_HELD || !(fdi_uses(graph, source) & FDI_USES_INPUT))
        return FDI_NONE;
    fdi_node condition = graph->nodes[node->operands[1]];
    if (!fdi_op_has(condition.op, FDI_COMPARISON))
        return FDI_NONE;
    fdi_ref gap =
        fdi_build_binary(graph, FDI_OP_SUBTRACT, condition.operands[0], condition.operands[1]);
    fdi_affine line;
    if (!fdi_as_affine(graph, gap, &line) || !is_switch(problem, line))
        return FDI_NONE;
    fdi_ref rises = fdi_build_binary(graph, FDI_OP_LESS, fdi_graph_constant(graph, 0), line.slope);
    fdi_time_switch found = {.moment = add_moment(self, time_of(graph, line, 0)),
                             .row = (uint32_t)problem->row_count++};
    found.value_before = add_constant(problem, rises);
    (void)FDI_APPEND(graph, problem->tangents->switches, found);
    return fdi_graph_add(graph, FDI_OP_HELD, 0, fdi_graph_leaf(graph, FDI_OP_VARIABLE, found.row),
                         source, FDI_NONE);
}

/* `roots` has room for the watch's rate and its tangents. A kink leaves the tangents continuous. */
static fdde_status derive_watch(fdi_deriving *self, size_t index, fdi_ref *roots)
{
    fdi_problem *problem = self->problem;
    fdi_tangents *tangents = problem->tangents;
    fdi_watch watch = problem->watches.items[index];
    bool is_delay = watch.condition == FDI_NONE, moves = is_delay;
    for (size_t j = 0; j <= tangents->directions; j++)
        roots[j] = fdi_graph_constant(&problem->graph, 0);
    if (is_delay ? !tangents->has_origins : watch.order > FDI_ORDER_SWITCH)
        return FDDE_OK;
    fdi_ref gap = fdi_build_binary(&problem->graph, FDI_OP_SUBTRACT, watch.above, watch.below);
    for (size_t j = 0; j < tangents->directions; j++) {
        FDI_TRY(fdi_derive(self, j, FDI_NONE, &gap, 1, roots + 1 + j));
        moves |= !fdi_is_constant(&problem->graph, roots[1 + j], 0);
    }
    tangents->watch_moves[index] = moves;
    tangents->has_moving_watch |= moves;
    return fdi_derive(self, fdi_along_time(problem), FDI_NONE, &gap, moves, roots);
}

/* `roots` has room for each comparison's rate and tangents. */
static fdde_status derive_comparisons(fdi_deriving *self, fdi_ref *roots)
{
    fdi_problem *problem = self->problem;
    const fdi_comparison *entries = problem->triggers->comparisons.items;
    size_t count = problem->triggers->comparisons.count, copies = problem->tangents->directions + 1;
    fdi_ref *gaps = fdi_arena_allocate(&problem->arena, count, 2 * sizeof *gaps);
    if (!gaps)
        return FDDE_ERROR_MEMORY;
    if (count == 0)
        return FDDE_OK;
    for (size_t i = 0; i < count; i++)
        gaps[count + i] = gaps[i] =
            fdi_build_binary(&problem->graph, FDI_OP_SUBTRACT, entries[i].above, entries[i].below);
    /* This is only to list the switches, which may throw a gap over its 0. */
    FDI_TRY(fdi_rewrite(&problem->graph, &problem->graph, gaps + count, count, single_out_switch,
                        self));
    for (size_t j = 0; j < copies; j++) {
        FDI_TRY(fdi_derive(self, j == 0 ? fdi_along_time(problem) : j - 1, FDI_NONE, gaps, count,
                           gaps + count));
        for (size_t i = 0; i < count; i++)
            roots[i * copies + j] = gaps[count + i];
    }
    return FDDE_OK;
}

/* Lowering leaves a condition of a history unheld if it cannot tell when that changes. */
static fdde_status check_history(const fdi_deriving *self, const fdi_remembered *remembered)
{
    const fdi_graph *graph = &self->problem->graph;
    bool *marks = fdi_allocate(graph->count, sizeof *marks), is_hidden = false;
    if (!marks)
        return FDDE_ERROR_MEMORY;
    marks[remembered->history] = true;
    for (size_t i = remembered->history + 1; i-- > 0;) {
        const fdi_node *node = &graph->nodes[i];
        if (!marks[i] || node->op == FDI_OP_HELD)
            continue;
        is_hidden |= fdi_operations[node->op].smoothness == FDI_JUMPS &&
                     (node->uses & FDI_CHANGES_IN_TIME) &&
                     (self->has_moving_delay || (node->uses & FDI_USES_INPUT));
        for (size_t k = 0; k < FDI_COUNT(node->operands); k++)
            if (node->operands[k] != FDI_NONE)
                marks[node->operands[k]] = true;
    }
    free(marks);
    if (!is_hidden)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                    "there are no exact sensitivities through the history of %s, because it has a "
                    "condition or a corner that is not linear in t",
                    self->problem->model->states[remembered->state].name);
}

static bool may_jump(const fdi_problem *problem)
{
    const fdi_tangents *tangents = problem->tangents;
    bool moves = tangents->has_moving_watch || tangents->switches.count > 0;
    for (size_t i = 0; i < problem->model->event_count; i++)
        moves |= fdi_event_moves(problem, i);
    for (size_t i = 0; i < tangents->origins.count; i++)
        moves |= tangents->origins.items[i].moves;
    for (size_t i = 0; i < problem->delays.count && tangents->has_origins; i++)
        moves |= tangents->lags[i].moves;
    return moves;
}

fdde_status fdi_add_crossings(fdi_deriving *self)
{
    fdi_problem *problem = self->problem;
    fdi_tangents *tangents = problem->tangents;
    fdi_arena *arena = &problem->arena;
    size_t states = problem->own_states, copies = tangents->directions + 1;
    size_t watched = states + problem->watches.count * copies;
    tangents->crossing_count = watched + problem->triggers->comparisons.count * copies;
    tangents->crossing = fdi_arena_allocate(arena, tangents->crossing_count, sizeof(fdi_ref));
    tangents->lags = fdi_arena_allocate(arena, problem->delays.count, sizeof(fdi_moving_time));
    tangents->watch_moves = fdi_arena_allocate(arena, problem->watches.count, sizeof(bool));
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(add_jumps(self));
    add_origins(self);
    FDI_TRY(problem->graph.status);
    for (size_t i = 0; i < problem->delays.count; i++)
        if (problem->delays.items[i].is_constant)
            tangents->lags[i] =
                add_moment(self, constant_at(problem, problem->delays.items[i].lag));
    memcpy(tangents->crossing, problem->rhs, states * sizeof(fdi_ref));
    FDI_TRY(fdi_rewrite(&problem->graph, &problem->graph, tangents->crossing, states,
                        single_out_switch, self));
    for (size_t i = 0; i < problem->watches.count; i++)
        FDI_TRY(derive_watch(self, i, tangents->crossing + states + i * copies));
    FDI_TRY(derive_comparisons(self, tangents->crossing + watched));
    for (size_t i = 0; i < self->plain_slots; i++)
        if (problem->remembered.items[i].history != FDI_NONE)
            FDI_TRY(check_history(self, &problem->remembered.items[i]));
    tangents->may_jump = may_jump(problem);
    return problem->graph.status;
}
