/*
 * A program for few lanes and many like terms, as in one run of a network. Its vectors lie across
 * the operations of one lane, so none of their room is idle. The bits are those of a plain program.
 */
#ifndef FDI_MODEL_COMPILE_PACKED_H
#define FDI_MODEL_COMPILE_PACKED_H

#include "model/compile/program.h"

/* Up to a row of like operations, of which none needs another. */
typedef struct fdi_pack {
    fdi_instruction instruction;
    size_t count;
    const uint32_t *sources[3]; /* of each operand's values; NULL if they lie in a row already */
} fdi_pack;

/* Variables that have no rows here: the frame's `supply` gives their values for a lane. */
typedef struct fdi_supplied {
    uint32_t first, count;
} fdi_supplied;

struct fdi_packed {
    fdi_pack *packs;
    size_t pack_count;
    double *values;    /* of one lane: those supplied, those fed, and then all others */
    double *gathered;  /* a row for each operand */
    const double *fed; /* rows from a plain program: leaves, calls, and what never changes */
    size_t supplied_count, fed_count;
    const uint32_t *results; /* the place of each root among the values */
    size_t result_count;
};

/*
 * The program computes the active lanes alone. It is left empty if packing would not pay, or if a
 * call or a lookup depends on a supplied variable.
 */
fdde_status fdi_program_pack(const fdi_graph *graph, const fdi_ref *roots, size_t count,
                             fdi_supplied supplied, const fdi_frame *frame, fdi_arena *arena,
                             fdi_program *program);

/* More lanes than two fill a plain program's vectors well enough. */
static inline bool fdi_prefers_packed(const fdi_program *packed, fdi_lanes lanes)
{
    return packed->outputs && fdi_lane_count(lanes) <= 2;
}

#endif
