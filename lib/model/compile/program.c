#include "model/compile/program.h"

#include "model/compile/rewrite.h"

#include <stdlib.h>

/* Compiling passes over the whole graph, so a small part of a large one is first copied out. */
enum {
    LARGE_GRAPH = 10000,
    SMALL_PART = 200
};

typedef struct placement {
    double *row;
    const fdi_call *call;
    uint32_t readers;
    fdi_ref product;  /* the product that this node's instruction computes too, or FDI_NONE */
    bool is_absorbed; /* it is such a product */
    bool is_kept;     /* its row is never reused */
} placement;

typedef struct compiler {
    const fdi_graph *graph;
    const fdi_frame *frame;
    fdi_arena *arena;
    fdi_program *program;
    const bool *needed;
    placement *places;
    double **spare_rows;
    size_t spare_count;
    fdi_ref latest; /* the node of the body's last instruction */
} compiler;

static bool is_in_body(const compiler *self, fdi_ref node)
{
    return self->graph->nodes[node].uses & FDI_CHANGES_IN_TIME;
}

static double *new_rows(compiler *self, size_t count)
{
    return fdi_arena_allocate(self->arena, count, self->frame->stride * sizeof(double));
}

static size_t count_readers(compiler *self)
{
    size_t needed_count = 0;
    for (fdi_ref i = 0; i < self->graph->count; i++) {
        const fdi_node *node = &self->graph->nodes[i];
        self->places[i].product = FDI_NONE;
        needed_count += self->needed[i];
        for (size_t k = 0; self->needed[i] && k < FDI_COUNT(node->operands); k++) {
            if (node->operands[k] == FDI_NONE)
                continue;
            self->places[node->operands[k]].readers++;
            self->places[node->operands[k]].is_kept |= node->op == FDI_OP_ARGUMENT;
        }
    }
    return needed_count;
}

static void absorb_product(compiler *self, fdi_ref user)
{
    const fdi_node *node = &self->graph->nodes[user];
    if (node->op != FDI_OP_ADD && node->op != FDI_OP_SUBTRACT && node->op != FDI_OP_MULTIPLY)
        return;
    for (size_t k = 0; k < 2 && self->places[user].product == FDI_NONE; k++) {
        fdi_ref operand = node->operands[k];
        placement *place = &self->places[operand];
        if (self->graph->nodes[operand].op == FDI_OP_MULTIPLY && is_in_body(self, operand) &&
            place->readers == 1 && !place->is_kept && place->product == FDI_NONE) {
            place->is_absorbed = true;
            self->places[user].product = operand;
        }
    }
}

/* Reusing rows keeps a long program within the first-level cache. */
static const double *read_row(compiler *self, fdi_ref node)
{
    if (node == FDI_NONE)
        return NULL;
    placement *place = &self->places[node];
    if (--place->readers == 0 && !place->is_kept)
        self->spare_rows[self->spare_count++] = place->row;
    return place->row;
}

static bool is_plain(const fdi_instruction *instruction)
{
    return instruction->code >= FDI_DO_COPY;
}

/* Stores cost more than arithmetic, so a result that only the next instruction reads gets none. */
static void carry(const compiler *self, fdi_instruction *before, fdi_instruction *next)
{
    const double *row = before->target;
    int carried = (next->a == row ? FDI_CARRIES_A : 0) | (next->b == row ? FDI_CARRIES_B : 0);
    bool is_still_read = carried && next->c == row;
    if (!carried && next->c == row)
        carried = FDI_CARRIES_C;
    next->code += carried;
    const placement *place = &self->places[self->latest];
    if (carried && !is_still_read && place->readers == 0 && !place->is_kept)
        before->target = NULL;
}

static void emit(compiler *self, fdi_ref node, fdi_instruction instruction)
{
    fdi_instructions *list = &self->program->prelude;
    if (is_in_body(self, node)) {
        list = &self->program->body;
        if (list->count && is_plain(&list->items[list->count - 1]) && is_plain(&instruction))
            carry(self, &list->items[list->count - 1], &instruction);
        self->latest = node;
    }
    list->items[list->count++] = instruction;
}

int fdi_code_of(fdi_op op)
{
    switch (op) {
    case FDI_OP_NEGATE: return FDI_DO_NEGATE;
    case FDI_OP_ADD: return FDI_DO_ADD;
    case FDI_OP_SUBTRACT: return FDI_DO_SUBTRACT;
    case FDI_OP_MULTIPLY: return FDI_DO_MULTIPLY;
    case FDI_OP_DIVIDE: return FDI_DO_DIVIDE;
    default: return (int)op;
    }
}

static int fused_code(fdi_op op, bool product_is_first)
{
    if (op == FDI_OP_SUBTRACT)
        return product_is_first ? FDI_DO_PRODUCT_MINUS : FDI_DO_MINUS_PRODUCT;
    return op == FDI_OP_ADD ? FDI_DO_PRODUCT_PLUS : FDI_DO_PRODUCT_TIMES;
}

static void place_operation(compiler *self, fdi_ref at)
{
    fdi_node node = self->graph->nodes[at];
    placement *place = &self->places[at];
    place->is_kept |= !is_in_body(self, at);
    if (!place->row)
        place->row = !place->is_kept && self->spare_count ? self->spare_rows[--self->spare_count]
                                                          : new_rows(self, 1);
    fdi_instruction instruction = {
        .code = fdi_code_of(node.op), .index = node.index, .target = place->row};
    if (place->product != FDI_NONE) {
        bool product_is_first = node.operands[0] == place->product;
        instruction.code = fused_code(node.op, product_is_first);
        node.operands[2] = node.operands[product_is_first ? 1 : 0];
        node.operands[0] = self->graph->nodes[place->product].operands[0];
        node.operands[1] = self->graph->nodes[place->product].operands[1];
    }
    instruction.a = read_row(self, node.operands[0]);
    instruction.b = read_row(self, node.operands[1]);
    instruction.c = read_row(self, node.operands[2]);
    emit(self, at, instruction);
}

static const fdi_call *new_call(compiler *self, const fdi_node *node)
{
    const fdi_function *function = &self->frame->functions[node->index];
    fdi_call *call = fdi_call_new(self->arena, function, self->frame->stride);
    fdi_ref list = node->operands[0];
    for (size_t i = function->input_count; call && i-- > 0;) {
        call->arguments[i] = self->places[self->graph->nodes[list].operands[0]].row;
        list = self->graph->nodes[list].operands[1];
    }
    return call;
}

static double *place_call(compiler *self, fdi_ref at)
{
    const fdi_node *node = &self->graph->nodes[at];
    bool is_partial = node->op == FDI_OP_PARTIAL;
    const fdi_call *call = is_partial ? self->places[node->operands[0]].call : new_call(self, node);
    if (!call)
        return NULL;
    double *results = new_rows(self, call->function->output_count);
    self->places[at].call = call;
    emit(self, at,
         (fdi_instruction){.code = (int)node->op,
                           .index = node->index,
                           .target = results,
                           .a = is_partial ? self->places[node->operands[0]].row : NULL,
                           .call = call});
    return results;
}

static double *constant_row(compiler *self, double value)
{
    double *row = new_rows(self, 1);
    for (size_t lane = 0; row && lane < self->frame->stride; lane++)
        row[lane] = value;
    return row;
}

static bool is_operation(fdi_op op)
{
    return fdi_op_is_arithmetic(op) || op == FDI_OP_LOOKUP || op == FDI_OP_HELD;
}

static double *row_of_other(compiler *self, fdi_ref at)
{
    const fdi_node *node = &self->graph->nodes[at];
    size_t offset = node->index * self->frame->stride;
    switch (node->op) {
    case FDI_OP_CONSTANT: return constant_row(self, node->value);
    case FDI_OP_TIME: return self->frame->time;
    case FDI_OP_STATE: return self->frame->states + offset;
    case FDI_OP_INPUT: return self->frame->inputs + offset;
    case FDI_OP_VARIABLE: return self->frame->variables + offset;
    case FDI_OP_CALL:
    case FDI_OP_PARTIAL: return place_call(self, at);
    case FDI_OP_RESULT: return self->places[node->operands[0]].row + offset;
    default: return NULL;
    }
}

static void place_nodes(compiler *self)
{
    for (fdi_ref i = 0; i < self->graph->count; i++)
        if (self->needed[i])
            absorb_product(self, i);
    for (fdi_ref i = 0; i < self->graph->count && !self->arena->failed; i++) {
        placement *place = &self->places[i];
        if (!self->needed[i] || place->is_absorbed)
            continue;
        if (is_operation(self->graph->nodes[i].op)) {
            place_operation(self, i);
        } else {
            place->row = row_of_other(self, i);
            place->is_kept = true;
        }
    }
}

static void compile(compiler *self, const fdi_ref *roots, size_t count)
{
    fdi_program *program = self->program;
    size_t stride = self->frame->stride, most = count_readers(self) + count;
    *program = (fdi_program){
        .prelude.items = fdi_arena_allocate(self->arena, most, sizeof(fdi_instruction)),
        .body.items = fdi_arena_allocate(self->arena, most, sizeof(fdi_instruction)),
        .outputs = new_rows(self, count)};
    if (self->arena->failed)
        return;
    /* An operation writes straight into the output that it is; anything else is copied there. */
    for (size_t i = 0; i < count; i++) {
        self->places[roots[i]].row = program->outputs + i * stride;
        self->places[roots[i]].is_kept = true;
    }
    place_nodes(self);
    for (size_t i = 0; i < count; i++) {
        double *output = program->outputs + i * stride;
        const double *row = self->places[roots[i]].row;
        if (row != output)
            emit(self, roots[i],
                 (fdi_instruction){.code = FDI_DO_COPY, .target = output, .a = row});
    }
}

static fdde_status compile_in_place(const fdi_graph *graph, const fdi_ref *roots, size_t count,
                                    const fdi_frame *frame, fdi_arena *arena, fdi_program *program)
{
    bool *needed = fdi_reachable(graph, roots, count);
    placement *places = fdi_allocate(graph->count, sizeof *places);
    double **spare_rows = fdi_allocate(graph->count, sizeof *spare_rows);
    if (needed && places && spare_rows)
        compile(&(compiler){graph, frame, arena, program, needed, places, spare_rows, 0, 0}, roots,
                count);
    else
        arena->failed = true;
    free(needed);
    free(places);
    free(spare_rows);
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

/* FDI_NONE if the visits run out. */
static fdi_ref copy_part(const fdi_graph *graph, fdi_ref at, fdi_graph *part, int *visits_left)
{
    if (at == FDI_NONE || --*visits_left < 0)
        return FDI_NONE;
    fdi_node node = graph->nodes[at];
    if (node.op == FDI_OP_CONSTANT)
        return fdi_graph_constant(part, node.value);
    for (size_t k = 0; k < FDI_COUNT(node.operands); k++)
        node.operands[k] = copy_part(graph, node.operands[k], part, visits_left);
    if (*visits_left < 0)
        return FDI_NONE;
    return fdi_graph_add(part, node.op, node.index, node.operands[0], node.operands[1],
                         node.operands[2]);
}

fdde_status fdi_program_compile(const fdi_graph *graph, const fdi_ref *roots, size_t count,
                                const fdi_frame *frame, fdi_arena *arena, fdi_program *program)
{
    *program = (fdi_program){0};
    if (count == 0)
        return FDDE_OK;
    if (count > 1 || graph->count < LARGE_GRAPH)
        return compile_in_place(graph, roots, count, frame, arena, program);
    fdi_graph part = {0};
    fdi_ref root = copy_part(graph, *roots, &part, &(int){SMALL_PART});
    fdde_status status = part.status;
    if (status == FDDE_OK)
        status = root == FDI_NONE ? compile_in_place(graph, roots, 1, frame, arena, program)
                                  : compile_in_place(&part, &root, 1, frame, arena, program);
    fdi_graph_release(&part);
    return status;
}
