#include "model/compile/evaluate.h"

#include "model/compile/power.h"

FDI_INLINE vec unless_nan(vec result, vec a, vec b)
{
    return vec_select(vec_is_nan(a) | vec_is_nan(b), vec_all(NAN), result);
}

FDI_INLINE vec truth(vec_mask holds, vec a, vec b)
{
    return unless_nan(vec_select(holds, vec_all(1), vec_all(0)), a, b);
}

#define A VEC(a, at)
#define B VEC(b, at)
#define C VEC(c, at)
#define ON(code, result)                \
    case code:                          \
        FDI_EACH_VECTOR (at, width)     \
            VEC(target, at) = (result); \
        break;
#define ON_FUNCTION(NAME, name) ON(FDI_OP_##NAME, vec_##name(A))
/* The commonest instructions cost less than the loop around them, unless it is unrolled. */
#define ON_CHEAP(code, result)                                                                     \
    case code:                                                                                     \
        _Pragma("GCC unroll 8") for (size_t at = 0; at < width; at += FDI_WIDTH) VEC(target, at) = \
            (result);                                                                              \
        break;

FDI_INLINE void execute(const fdi_instruction *instruction, fdi_frame *frame, size_t width)
{
    double *target = instruction->target;
    const double *a = instruction->a, *b = instruction->b, *c = instruction->c;
    switch (instruction->code) {
        ON_CHEAP(FDI_DO_COPY, A)
        ON_CHEAP(FDI_DO_PRODUCT_PLUS, A * B + C)
        ON_CHEAP(FDI_DO_PRODUCT_MINUS, A * B - C)
        ON_CHEAP(FDI_DO_MINUS_PRODUCT, C - A * B)
        ON_CHEAP(FDI_DO_PRODUCT_TIMES, A * B * C)
        ON(FDI_OP_HELD, vec_select(vec_is_nan(A), B, A))
        ON_CHEAP(FDI_OP_NEGATE, -A)
        ON(FDI_OP_ABS, vec_abs(A))
        ON(FDI_OP_SQRT, vec_sqrt(A))
        FDI_LIBM_FUNCTIONS(ON_FUNCTION)
        ON_CHEAP(FDI_OP_ADD, A + B)
        ON_CHEAP(FDI_OP_SUBTRACT, A - B)
        ON_CHEAP(FDI_OP_MULTIPLY, A * B)
        ON(FDI_OP_DIVIDE, A / B)
        ON(FDI_OP_ATAN2, vec_atan2(A, B))
        ON(FDI_OP_MIN, unless_nan(vec_min(A, B), A, B))
        ON(FDI_OP_MAX, unless_nan(vec_max(A, B), A, B))
        ON(FDI_OP_LESS, truth(A < B, A, B))
        ON(FDI_OP_LESS_EQUAL, truth(A <= B, A, B))
        ON(FDI_OP_EQUAL, truth(A == B, A, B))
        ON(FDI_OP_NOT_EQUAL, truth(A != B, A, B))
        ON(FDI_OP_IF, unless_nan(vec_select(A != 0, B, C), A, A))
    case FDI_OP_POWER: vec_power_row(target, a, b, width); break;
    case FDI_OP_LOOKUP: frame->look_up(frame, instruction->index, a, target); break;
    case FDI_OP_CALL: fdi_call_run(instruction->call, frame, target); break;
    case FDI_OP_PARTIAL:
        fdi_call_partial(instruction->call, frame, instruction->index, a, target);
        break;
    default: break;
    }
}

FDI_INLINE void execute_all(const fdi_instructions *list, fdi_frame *frame, size_t width)
{
    for (size_t i = 0, count = list->count; i < count; i++)
        execute(&list->items[i], frame, width);
}

void fdi_evaluate(const fdi_instructions *list, fdi_frame *frame)
{
    /* A single trajectory and a full block each get a copy with their width built in. */
    if (frame->width == FDI_WIDTH)
        execute_all(list, frame, FDI_WIDTH);
    else if (frame->width == FDI_USUAL_LANES)
        execute_all(list, frame, FDI_USUAL_LANES);
    else if (FDI_WIDTH == 8 && frame->width == FDI_MAX_LANES)
        execute_all(list, frame, FDI_MAX_LANES);
    else
        execute_all(list, frame, frame->width);
}
