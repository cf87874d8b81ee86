/* The operations that expressions are made of. */
#ifndef FDI_MODEL_OPERATION_H
#define FDI_MODEL_OPERATION_H

#include <stdbool.h>

/* The functions of one argument that libm and the model text know by the same name. */
// clang-format off
#define FDI_LIBM_FUNCTIONS(X)                                 \
    X(EXP, exp) X(LOG, log) X(LOG10, log10) X(LOG2, log2)     \
    X(SIN, sin) X(COS, cos) X(TAN, tan)                       \
    X(ASIN, asin) X(ACOS, acos) X(ATAN, atan)                 \
    X(SINH, sinh) X(COSH, cosh) X(TANH, tanh)                 \
    X(ASINH, asinh) X(ACOSH, acosh) X(ATANH, atanh)
// clang-format on

typedef enum fdi_op {
    FDI_OP_CONSTANT, /* value */
    FDI_OP_TIME,     /* t, or n in a difference equation */
    FDI_OP_STATE,    /* state `index` */
    FDI_OP_PAST,     /* state `index` at time a */
    FDI_OP_NAMED,    /* symbol `index`, defined as a */
    FDI_OP_FUZZY,    /* fuzzy input `index`; a is the middle of its core */
    FDI_OP_ARGUMENT, /* a list: the value a, after the list b (or FDI_NONE) */
    FDI_OP_CALL,     /* function `index` on the list a */
    FDI_OP_RESULT,   /* output `index` of the call a */

    /* These appear only when a model is lowered for a solver. */
    FDI_OP_INPUT,    /* a member's own value number `index` */
    FDI_OP_VARIABLE, /* row `index`, which the solver writes */
    FDI_OP_LOOKUP,   /* the solver's answer to request `index`, at time a */
    FDI_OP_PARTIAL,  /* like the call a, but differentiated by its argument `index` */
    FDI_OP_HELD,     /* a, or b where a is NaN */

    /* Arithmetic on a, b and c. NaN in gives NaN out, but for the branch that IF drops. */
    FDI_OP_NEGATE,
    FDI_OP_ABS,
    FDI_OP_SQRT,
#define FDI_AS_OP(NAME, name) FDI_OP_##NAME,
    FDI_LIBM_FUNCTIONS(FDI_AS_OP)
#undef FDI_AS_OP
    FDI_OP_ADD,
    FDI_OP_SUBTRACT,
    FDI_OP_MULTIPLY,
    FDI_OP_DIVIDE,
    FDI_OP_POWER,
    FDI_OP_ATAN2,
    FDI_OP_MIN,
    FDI_OP_MAX,
    FDI_OP_LESS, /* comparisons give 1 or 0; a > b is written b < a */
    FDI_OP_LESS_EQUAL,
    FDI_OP_EQUAL,
    FDI_OP_NOT_EQUAL,
    FDI_OP_IF, /* b if a is not 0, else c */
    FDI_OP_COUNT
} fdi_op;

static inline bool fdi_op_is_arithmetic(fdi_op op)
{
    return op >= FDI_OP_NEGATE;
}

/* Up to here, repeated products lose no more than the vector pow does. A power of 2. */
enum {
    FDI_MAX_PRODUCT_POWER = 16
};

/* pow, but by products for a small whole exponent, and by sqrt for 0.5. */
double fdi_power(double base, double exponent);

/* The value of an arithmetic operation; operands that it does not take are ignored. */
typedef double fdi_apply_fn(fdi_op op, double a, double b, double c);
fdi_apply_fn fdi_op_apply;

#endif
