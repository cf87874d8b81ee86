#include "model/text/assembly.h"

typedef enum form {
    OPERATION,
    RECIPROCAL, /* of the operation */
    EXTREME,    /* the operation over two or more arguments */
    TRIANGULAR,
    TRAPEZOIDAL,
    INTERVAL,
    GAUSSIAN
} form;

struct fdi_builtin {
    const char *name;
    form form;
    fdi_op op;
    size_t arity;
};

#define AS_BUILTIN(OP, name, arity, ...) {name, OPERATION, FDI_OP_##OP, arity},
/* The first row with a name counts. */
static const fdi_builtin builtins[] = {{"triangular", TRIANGULAR, FDI_OP_FUZZY, 3},
                                       {"trapezoidal", TRAPEZOIDAL, FDI_OP_FUZZY, 4},
                                       {"interval", INTERVAL, FDI_OP_FUZZY, 2},
                                       {"gaussian", GAUSSIAN, FDI_OP_FUZZY, 3},
                                       {"min", EXTREME, FDI_OP_MIN, 2},
                                       {"max", EXTREME, FDI_OP_MAX, 2},
                                       {"ln", OPERATION, FDI_OP_LOG, 1},
                                       {"sec", RECIPROCAL, FDI_OP_COS, 1},
                                       {"csc", RECIPROCAL, FDI_OP_SIN, 1},
                                       {"cot", RECIPROCAL, FDI_OP_TAN, 1},
                                       {"sech", RECIPROCAL, FDI_OP_COSH, 1},
                                       {"csch", RECIPROCAL, FDI_OP_SINH, 1},
                                       {"coth", RECIPROCAL, FDI_OP_TANH, 1},
                                       FDI_OPERATIONS(AS_BUILTIN)};

const fdi_builtin *fdi_builtin_find(fdi_span name)
{
    for (size_t i = 0; i < FDI_COUNT(builtins); i++)
        if (fdi_span_is(name, builtins[i].name))
            return &builtins[i];
    return NULL;
}

void fdi_builtin_suggest(fdi_suggestion *suggestion)
{
    for (size_t i = 0; i < FDI_COUNT(builtins); i++)
        if (!fdi_op_has(builtins[i].op, FDI_NOT_IN_TEXT))
            fdi_suggestion_consider(suggestion, fdi_span_of(builtins[i].name));
}

fdde_status fdi_item_check_arity(const fdi_item *item, size_t arity)
{
    if (item->count == arity)
        return FDDE_OK;
    return FDI_MISTAKE(item->place, "'%.*s' takes %zu argument%s, but has %u%s",
                       FDI_SPAN(item->name), arity, arity == 1 ? "" : "s", item->count,
                       item->count > arity && item->has_tight_comma
                           ? "; if that is a decimal comma, write a point"
                           : "");
}

static fdde_status read_extreme(fdi_assembly *assembly, fdi_op op, const fdi_item *item,
                                const fdi_ref *operands, fdi_ref *node)
{
    if (item->count < 2)
        return FDI_MISTAKE(item->place, "'%.*s' takes 2 or more arguments, but has 1",
                           FDI_SPAN(item->name));

    /* Here alone, the number of arguments cannot give a decimal comma away. */
    if (item->has_tight_comma && item->has_loose_comma)
        return FDI_MISTAKE(item->place,
                           "a comma between digits in '%.*s' may be a decimal comma; write a "
                           "point, or a space after the comma",
                           FDI_SPAN(item->name));
    *node = operands[0];
    for (size_t i = 1; i < item->count; i++)
        *node = fdi_node_binary(assembly, op, *node, operands[i]);
    return FDDE_OK;
}

static fdde_status make_number(form shape, const double *v, fdde_number **out)
{
    switch (shape) {
    case TRIANGULAR: return fdde_number_triangular(v[0], v[1], v[2], out);
    case TRAPEZOIDAL: return fdde_number_trapezoidal(v[0], v[1], v[2], v[3], out);
    case INTERVAL: return fdde_number_interval(v[0], v[1], out);
    default: return fdde_number_gaussian(v[0], v[1], v[2], out);
    }
}

static fdi_ref middle_of_core(fdi_assembly *assembly, form shape, const fdi_ref *operands)
{
    const fdi_ref *core = operands + (shape == TRIANGULAR || shape == TRAPEZOIDAL);
    if (shape == TRIANGULAR || shape == GAUSSIAN)
        return core[0];
    fdi_ref sum = fdi_node_binary(assembly, FDI_OP_ADD, core[0], core[1]);
    return fdi_node_binary(assembly, FDI_OP_DIVIDE, sum, fdi_node_constant(assembly, 2));
}

static fdde_status read_literal(fdi_assembly *assembly, uint32_t index, form shape,
                                const fdi_item *item, const fdi_ref *operands)
{
    fdi_fuzzy_input *input = &assembly->model->fuzzy_inputs[index];
    double values[4] = {0};
    for (size_t i = 0; i < item->count; i++) {
        FDI_TRY(fdi_node_require_constant(assembly, operands[i], FDI_USES_FUZZY, item->place,
                                          "an argument of a fuzzy number"));
        values[i] = assembly->notes[operands[i]].value;
    }
    fdde_status status = make_number(shape, values, &input->number);
    if (status != FDDE_OK) {
        fdi_blame_place(item->place);
        return status == FDDE_ERROR_MEMORY ? status : FDDE_ERROR_PARSE;
    }
    input->node = fdi_node_add(assembly, FDI_OP_FUZZY, index,
                               middle_of_core(assembly, shape, operands), FDI_NONE, FDI_NONE);
    FDI_TRY(assembly->model->graph.status);
    input->name = fdi_text_with_indices(assembly, item->text, "");
    return input->name ? FDDE_OK : FDDE_ERROR_MEMORY;
}

fdde_status fdi_builtin_call(fdi_assembly *assembly, fdi_assembly_frame *frame,
                             const fdi_builtin *builtin, const fdi_item *item,
                             const fdi_ref *operands, fdi_ref *node)
{
    if (builtin->form == EXTREME)
        return read_extreme(assembly, builtin->op, item, operands, node);
    FDI_TRY(fdi_item_check_arity(item, builtin->arity));
    if (builtin->op == FDI_OP_FUZZY) {
        uint32_t index = 0;
        FDI_TRY(fdi_input_claim(assembly, frame, item, operands, &index));
        if (!assembly->model->fuzzy_inputs[index].number)
            FDI_TRY(read_literal(assembly, index, builtin->form, item, operands));
        *node = assembly->model->fuzzy_inputs[index].node;
        return FDDE_OK;
    }
    *node = fdi_node_add(assembly, builtin->op, 0, operands[0],
                         item->count > 1 ? operands[1] : FDI_NONE,
                         item->count > 2 ? operands[2] : FDI_NONE);
    if (builtin->form == RECIPROCAL)
        *node = fdi_node_binary(assembly, FDI_OP_DIVIDE, fdi_node_constant(assembly, 1), *node);
    return FDDE_OK;
}

/* A given number is all of a parameter or an initial value, which gives the input its name. */
static fdde_status fill_input(fdi_assembly *assembly, const fdi_item *item, fdi_fuzzy_input *input)
{
    if (item->number)
        return fdde_number_copy(item->number, &input->number);
    FDI_TRY(fdi_resolve_count(assembly, item->name.length));
    fdde_status status = fdde_number_parse(item->name.text, &input->number);
    if (status != FDDE_OK) {
        fdi_blame_place(item->place);
        return status == FDDE_ERROR_MEMORY ? status : FDDE_ERROR_PARSE;
    }
    input->name = fdi_text_with_indices(assembly, item->text, "");
    return input->name ? FDDE_OK : FDDE_ERROR_MEMORY;
}

fdde_status fdi_given_number_read(fdi_assembly *assembly, fdi_assembly_frame *frame,
                                  const fdi_item *item, fdi_ref *node)
{
    uint32_t index = 0;
    FDI_TRY(fdi_input_claim(assembly, frame, item, NULL, &index));
    fdi_fuzzy_input *input = &assembly->model->fuzzy_inputs[index];
    if (!input->number)
        FDI_TRY(fill_input(assembly, item, input));
    double low = 0, high = 0;
    FDI_TRY(fdde_number_cut(input->number, 1, &low, &high));
    fdi_ref middle = fdi_node_constant(assembly, low == high ? low : low / 2 + high / 2);
    *node = input->node = fdi_node_add(assembly, FDI_OP_FUZZY, index, middle, FDI_NONE, FDI_NONE);
    return FDDE_OK;
}
