/* The operations that expressions are made of. */
#ifndef FDI_MODEL_OPERATION_H
#define FDI_MODEL_OPERATION_H

#include <stdbool.h>

/*
 * Each arithmetic operation on a, b and c, described once for all that read a graph:
 *
 *     X(OP, name in model text, arity, value, derivative, domain of a, smoothness, traits)
 *
 * The value is C. NaN in gives NaN out, but for the branch that IF drops. The derivative is built
 * from the value y and the operands' derivatives da, db and dc, in derivative.c's shorthand.
 */
// clang-format off
#define FDI_OPERATIONS(X)                                                                          \
    X(NEGATE, "-", 1, -a, NEG(da), ALL, FDI_SMOOTH, FDI_EXACT | FDI_PROPORTIONAL)                  \
    X(ADD, "+", 2, a + b, ADD(da, db), ALL, FDI_SMOOTH, FDI_EXACT)                                 \
    X(SUBTRACT, "-", 2, a - b, SUB(da, db), ALL, FDI_SMOOTH, FDI_EXACT)                            \
    X(MULTIPLY, "*", 2, a * b, ADD(MUL(da, b), MUL(a, db)), ALL, FDI_SMOOTH, FDI_EXACT)            \
    X(DIVIDE, "/", 2, a / b, DIV(SUB(da, MUL(y, db)), b),                                          \
      ALL, FDI_SMOOTH, FDI_EXACT | FDI_PROPORTIONAL)                                               \
    X(LESS, "<", 2, unless_nan(a < b, a, b), ZERO, ALL, FDI_JUMPS, FDI_EXACT | FDI_COMPARISON)     \
    X(LESS_EQUAL, "<=", 2, unless_nan(a <= b, a, b), ZERO,                                         \
      ALL, FDI_JUMPS, FDI_EXACT | FDI_COMPARISON)                                                  \
    X(EQUAL, "==", 2, unless_nan(a == b, a, b), ZERO,                                              \
      ALL, FDI_JUMPS_UNWATCHED, FDI_EXACT | FDI_COMPARISON)                                        \
    X(NOT_EQUAL, "!=", 2, unless_nan(a != b, a, b), ZERO,                                          \
      ALL, FDI_JUMPS_UNWATCHED, FDI_EXACT | FDI_COMPARISON)                                        \
    X(IF, "if", 3, unless_nan(a != 0 ? b : c, a, a), IF(a, db, dc),                                \
      ALL, FDI_JUMPS_UNWATCHED, FDI_EXACT)                                                         \
    X(MIN, "min", 2, unless_nan(a < b ? a : b, a, b), IF(OP2(LESS, a, b), da, db),                 \
      ALL, FDI_KINKS, FDI_EXACT)                                                                   \
    X(MAX, "max", 2, unless_nan(a > b ? a : b, a, b), IF(OP2(LESS, b, a), da, db),                 \
      ALL, FDI_KINKS, FDI_EXACT)                                                                   \
    X(ABS, "abs", 1, fabs(a), CHAIN(IF(OP2(LESS, a, NUM(0)), NUM(-1), NUM(1))),                    \
      ALL, FDI_KINKS, FDI_EXACT | FDI_PROPORTIONAL | FDI_TURNS_AT_ZERO)                            \
    X(SQRT, "sqrt", 1, sqrt(a), CHAIN(DIV(NUM(0.5), y)),                                           \
      FROM(0), FDI_SMOOTH, FDI_EXACT | FDI_MONOTONE)                                               \
    X(POWER, "pow", 2, fdi_power(a, b), power_rule(graph, y, a, b, da, db),                        \
      FROM(0), FDI_SMOOTH, FDI_TURNS_AT_ZERO)                                                      \
    X(ATAN2, "atan2", 2, atan2(a, b), DIV(SUB(MUL(b, da), MUL(a, db)), ADD(MUL(a, a), MUL(b, b))), \
      ALL, FDI_JUMPS_UNWATCHED, 0)                                                                 \
    X(EXP, "exp", 1, exp(a), CHAIN(y), ALL, FDI_SMOOTH, FDI_MONOTONE | FDI_FLAT_TAILS)             \
    X(LOG, "log", 1, log(a), CHAIN(DIV(NUM(1), a)),                                                \
      FROM(0), FDI_SMOOTH, FDI_MONOTONE | FDI_CANCELS)                                             \
    X(LOG10, "log10", 1, log10(a), CHAIN(DIV(NUM(M_LOG10E), a)),                                   \
      FROM(0), FDI_SMOOTH, FDI_MONOTONE | FDI_CANCELS)                                             \
    X(LOG2, "log2", 1, log2(a), CHAIN(DIV(NUM(M_LOG2E), a)),                                       \
      FROM(0), FDI_SMOOTH, FDI_MONOTONE | FDI_CANCELS)                                             \
    X(SIN, "sin", 1, sin(a), CHAIN(OP(COS, a)), ALL, FDI_SMOOTH, FDI_SINUSOID | FDI_PROPORTIONAL)  \
    X(COS, "cos", 1, cos(a), CHAIN(NEG(OP(SIN, a))), ALL, FDI_SMOOTH, FDI_SINUSOID)                \
    X(TAN, "tan", 1, tan(a), CHAIN(ADD(NUM(1), MUL(y, y))), ALL, FDI_SMOOTH, FDI_MONOTONE)         \
    X(ASIN, "asin", 1, asin(a), CHAIN(DIV(NUM(1), OP(COS, y))),                                    \
      WITHIN(1), FDI_SMOOTH, FDI_MONOTONE)                                                         \
    X(ACOS, "acos", 1, acos(a), CHAIN(DIV(NUM(-1), OP(SIN, y))),                                   \
      WITHIN(1), FDI_SMOOTH, FDI_MONOTONE | FDI_CANCELS)                                           \
    X(ATAN, "atan", 1, atan(a), CHAIN(DIV(NUM(1), ADD(NUM(1), MUL(a, a)))),                        \
      ALL, FDI_SMOOTH, FDI_MONOTONE | FDI_FLAT_TAILS)                                              \
    X(SINH, "sinh", 1, sinh(a), CHAIN(OP(COSH, a)), ALL, FDI_SMOOTH, FDI_MONOTONE)                 \
    X(COSH, "cosh", 1, cosh(a), CHAIN(OP(SINH, a)),                                                \
      ALL, FDI_SMOOTH, FDI_TURNS_AT_ZERO | FDI_FLAT_TAILS)                                         \
    X(TANH, "tanh", 1, tanh(a), CHAIN(OP2(SUBTRACT, NUM(1), MUL(y, y))),                           \
      ALL, FDI_SMOOTH, FDI_MONOTONE | FDI_FLAT_TAILS | FDI_PROPORTIONAL)                           \
    X(ASINH, "asinh", 1, asinh(a), CHAIN(DIV(NUM(1), OP(COSH, y))), ALL, FDI_SMOOTH, FDI_MONOTONE) \
    X(ACOSH, "acosh", 1, acosh(a), CHAIN(DIV(NUM(1), OP(SINH, y))),                                \
      FROM(1), FDI_SMOOTH, FDI_MONOTONE | FDI_CANCELS)                                             \
    X(ATANH, "atanh", 1, atanh(a), CHAIN(DIV(NUM(1), OP2(SUBTRACT, NUM(1), MUL(a, a)))),           \
      WITHIN(1), FDI_SMOOTH, FDI_MONOTONE)                                                         \
    X(FLOOR, "floor", 1, floor(a), ZERO, ALL, FDI_JUMPS, FDI_EXACT)                                \
    X(CEIL, "ceil", 1, ceil(a), ZERO, ALL, FDI_JUMPS, FDI_EXACT)                                   \
    X(ROUND, "round", 1, round(a), ZERO, ALL, FDI_JUMPS, FDI_EXACT)                                \
    X(SIGN, "sign", 1, unless_nan((a > 0) - (a < 0), a, a), ZERO, ALL, FDI_JUMPS, FDI_EXACT)       \
    X(MOD, "mod", 2, modulo(a, b), SUB(da, MUL(OP(ROUND, DIV(SUB(a, y), b)), db)),                 \
      ALL, FDI_JUMPS, FDI_EXACT | FDI_CANCELS)                                                     \
    X(ERF, "erf", 1, erf(a), CHAIN(MUL(NUM(M_2_SQRTPI), OP(EXP, NEG(MUL(a, a))))),                 \
      ALL, FDI_SMOOTH, FDI_MONOTONE | FDI_FLAT_TAILS | FDI_PROPORTIONAL)                           \
    X(GAMMA, "gamma", 1, fdi_gamma(a), CHAIN(MUL(y, OP2(POLYGAMMA, a, NUM(0)))),                   \
      ALL, FDI_SMOOTH, 0)                                                                          \
    X(FACTORIAL, "factorial", 1, fdi_gamma(a + 1),                                                 \
      CHAIN(MUL(y, OP2(POLYGAMMA, ADD(a, NUM(1)), NUM(0)))), ALL, FDI_SMOOTH, 0)                   \
    X(POLYGAMMA, "gamma's derivative", 2, fdi_polygamma((unsigned)fabs(b), a),                     \
      CHAIN(OP2(POLYGAMMA, a, ADD(OP(ABS, b), NUM(1)))), ALL, FDI_SMOOTH, FDI_NOT_IN_TEXT)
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

    /* See model.h. */
    FDI_OP_PAST_DERIVATIVE,      /* the derivative of state `index` at time a */
    FDI_OP_INTEGRAL,             /* of c, from a to b */
    FDI_OP_INTEGRATION_VARIABLE, /* of the nearest integral around it */

    /* These appear only when a model is lowered for a solver. */
    FDI_OP_INPUT,    /* a member's own value number `index` */
    FDI_OP_VARIABLE, /* row `index`, which the solver writes */
    FDI_OP_LOOKUP,   /* the solver's answer to request `index`, at time a */
    FDI_OP_PARTIAL,  /* like the call a, but differentiated by its argument `index` */
    FDI_OP_HELD,     /* a, or b where a is NaN */

#define FDI_AS_OP(OP, ...) FDI_OP_##OP,
    FDI_OPERATIONS(FDI_AS_OP)
#undef FDI_AS_OP
    FDI_OP_COUNT
} fdi_op;

/* A kink or jump needs a case in integrate/lower.c, which makes solvers stop there. */
typedef enum fdi_smoothness {
    FDI_SMOOTH, /* inside its domain, between its poles */
    FDI_KINKS,
    FDI_JUMPS,
    FDI_JUMPS_UNWATCHED /* at single points, on a branch cut, or where an operand jumps itself */
} fdi_smoothness;

/* Traits. */
enum {
    FDI_EXACT = 1,         /* it is correctly rounded, so all CPU levels agree */
    FDI_PROPORTIONAL = 2,  /* it goes to 0 with a, and at least as fast */
    FDI_MONOTONE = 4,      /* between its poles */
    FDI_TURNS_AT_ZERO = 8, /* it is monotone on each side of a = 0 */
    FDI_COMPARISON = 16,   /* it gives 1 or 0; a > b is written b < a */
    FDI_SINUSOID = 32,
    FDI_FLAT_TAILS = 64,  /* it can form a pulse or a step at a = 0 that is invisible from afar */
    FDI_CANCELS = 128,    /* it is 0 at some other a, where it has no relative accuracy */
    FDI_NOT_IN_TEXT = 256 /* only derivatives have it */
};

typedef struct fdi_operation {
    const char *name;
    unsigned arity;
    double low, high; /* the ends of the domain */
    fdi_smoothness smoothness;
    unsigned traits;
} fdi_operation;

/* All 0 for what is not arithmetic. */
extern const fdi_operation fdi_operations[FDI_OP_COUNT];

static inline bool fdi_op_is_arithmetic(fdi_op op)
{
    return op > FDI_OP_HELD;
}

static inline bool fdi_op_has(fdi_op op, unsigned any_of_traits)
{
    return fdi_operations[op].traits & any_of_traits;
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
