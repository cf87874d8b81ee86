/* The mappings that together cover the cuts of some inputs, of which pairs are interactive. */
#ifndef FDI_PROPAGATE_INTERACTIVE_COVERING_H
#define FDI_PROPAGATE_INTERACTIVE_COVERING_H

#include "base/memory.h"
#include "base/options.h"
#include "fuzzy/joint/joint.h"
#include "propagate/mapping.h"

enum {
    FDI_MAX_PATCHED_PAIRS = 4
};

typedef struct fdi_covering_input {
    const char *name;
    const fdde_number *number;
    bool is_used;

    /* The rest is the covering's own. */
    bool is_paired; /* under a joint with patches */
    size_t leader;  /* the input that it follows linearly, or itself */
    double q, r;    /* of that line */
    size_t axis;    /* in the mapping, if it has one to itself */
} fdi_covering_input;

typedef struct fdi_link {
    const fdde_joint *joint;
    size_t inputs[2];
} fdi_link;

typedef struct fdi_covering {
    fdi_covering_input *inputs;
    size_t input_count;
    fdi_link pairs[FDI_MAX_PATCHED_PAIRS];
    size_t pair_count, mapping_count;
    fdi_arena arena;

    /* The mapping in hand, and options that give it its share of the budget and the progress. */
    size_t index;
    struct fdi_patch *patches; /* by pair */
    fdi_mapping mapping;
    fdde_options options;
    const fdde_options *given;
} fdi_covering;

/* The inputs and options must outlive the covering, which cannot be moved. Close it in any case. */
fdde_status fdi_covering_open(fdi_covering *covering, fdi_covering_input *inputs,
                              size_t input_count, const fdi_link *links, size_t link_count,
                              const fdde_options *options);
void fdi_covering_close(fdi_covering *covering);

fdde_status fdi_covering_select(fdi_covering *covering, size_t index);

/* Gives the inputs where the mapping in hand reaches furthest. */
void fdi_covering_scale_point(const fdi_covering *covering, double *inputs);

#endif
