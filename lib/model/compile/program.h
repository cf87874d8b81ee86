/* Expressions as a list of instructions over the rows of one frame. */
#ifndef FDI_MODEL_COMPILE_PROGRAM_H
#define FDI_MODEL_COMPILE_PROGRAM_H

#include "model/compile/call.h"
#include "model/graph.h"

/* The operands that are the result of the instruction before, which is still in registers. */
enum {
    FDI_CARRIES_A = 1,
    FDI_CARRIES_B = 2,
    FDI_CARRIES_C = 4, /* only alone */
    FDI_CARRYINGS = 5
};

/*
 * Plain arithmetic has these codes, plus what it carries; all else has the code of its operation.
 * A fused instruction rounds as its two parts would.
 */
enum {
    FDI_DO_PACKS = FDI_OP_COUNT, /* not plain: see packed.h */
    FDI_DO_COPY,
    FDI_DO_NEGATE = FDI_DO_COPY + FDI_CARRYINGS,
    FDI_DO_ADD = FDI_DO_NEGATE + FDI_CARRYINGS,
    FDI_DO_SUBTRACT = FDI_DO_ADD + FDI_CARRYINGS,
    FDI_DO_MULTIPLY = FDI_DO_SUBTRACT + FDI_CARRYINGS,
    FDI_DO_DIVIDE = FDI_DO_MULTIPLY + FDI_CARRYINGS,
    FDI_DO_PRODUCT_PLUS = FDI_DO_DIVIDE + FDI_CARRYINGS,         /* a * b + c */
    FDI_DO_PRODUCT_MINUS = FDI_DO_PRODUCT_PLUS + FDI_CARRYINGS,  /* a * b - c */
    FDI_DO_MINUS_PRODUCT = FDI_DO_PRODUCT_MINUS + FDI_CARRYINGS, /* c - a * b */
    FDI_DO_PRODUCT_TIMES = FDI_DO_MINUS_PRODUCT + FDI_CARRYINGS  /* a * b * c */
};

typedef struct fdi_packed fdi_packed;

typedef struct fdi_instruction {
    int code;
    uint32_t index;
    double *target; /* NULL if the result is only carried */
    const double *a, *b, *c;
    union {
        const fdi_call *call;
        const fdi_packed *packed;
    };
} fdi_instruction;

typedef struct fdi_instructions {
    fdi_instruction *items;
    size_t count;
} fdi_instructions;

typedef struct fdi_program {
    fdi_instructions prelude; /* what depends on the inputs alone: run once for each member */
    fdi_instructions body;
    double *outputs; /* a row for each root; read only */
} fdi_program;

int fdi_code_of(fdi_op op);

/* The roots may use no NAMED, FUZZY or PAST node. All memory comes from the arena. */
fdde_status fdi_program_compile(const fdi_graph *graph, const fdi_ref *roots, size_t count,
                                const fdi_frame *frame, fdi_arena *arena, fdi_program *program);

#endif
