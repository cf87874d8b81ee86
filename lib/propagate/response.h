/*
 * A model as a function of its fuzzy inputs, ready for a range search, with a measure of the
 * integrator's error. Its groups are the quantities, and then the value and time of each peak.
 */
#ifndef FDI_PROPAGATE_RESPONSE_H
#define FDI_PROPAGATE_RESPONSE_H

#include "base/options.h"
#include "propagate/mapping.h"
#include "propagate/search/search.h"
#include "propagate/solver.h"

typedef struct fdi_response {
    const fdde_model *model;
    const double *times;
    size_t time_count;
    fdde_options options; /* a shallow copy, with the rtol in use */
    fdi_arena arena;

    /* The fuzzy inputs that some result depends on. */
    size_t dimension;
    size_t *inputs; /* their numbers in the model */
    fdi_ref *nodes;
    const fdde_number **numbers;

    /* With a mapping, `dimension` and `numbers` are its axes, and `nodes` holds every input. */
    const fdi_mapping *mapping;

    size_t quantity_count, output_count, group_count;
    uint32_t *groups;

    fdi_solver solver;
    fdi_solver checker, differentiator; /* opened when needed; the checker is more accurate */
    uint32_t *time_counts;              /* for one batch */
    size_t time_count_capacity;
    size_t solves;
    uint64_t evaluations; /* of the right-hand side */
} fdi_response;

/* Sets the flag of each node that the states, or the options' outputs and peaks, depend on. */
fdde_status fdi_response_mark_used(const fdde_model *model, const fdde_options *options,
                                   bool *marks);

/* Whatever these return, close the response afterwards. `mapping` may be NULL. */
fdde_status fdi_response_open(fdi_response *response, const fdde_model *model, const double *times,
                              size_t time_count, const fdde_options *options,
                              const fdi_mapping *mapping);
void fdi_response_close(fdi_response *response);

/* For a response with a mapping: the inputs at its points, for free(). NULL if memory ran out. */
double *fdi_response_place(const fdi_response *response, const double *points, size_t count);

/* An fdi_batch_fn, whose context is the response. */
fdde_status fdi_response_evaluate(void *context, const double *points, size_t count, double *rows,
                                  fdi_progress *progress);

/* An fdi_partial_fn likewise: each member stops at the last time that it needs. */
fdde_status fdi_response_evaluate_part(void *context, const double *points, const uint32_t *lengths,
                                       size_t count, double *rows, fdi_progress *progress);

/* The same with derivatives, each of which counts as a solve. */
fdde_status fdi_response_differentiate(void *context, const double *points, const uint32_t *lengths,
                                       size_t count, double *rows, fdi_progress *progress);

/* Like fdi_response_evaluate, but more accurately: the difference estimates the error. */
fdde_status fdi_response_check(fdi_response *response, const double *points, size_t count,
                               double *rows, fdi_progress *progress);

/* False for a difference equation, and if the user has chosen the accuracy. */
bool fdi_response_chooses_rtol(const fdi_response *response);

/* The same, and false too if rtol is the finest that can be checked. */
bool fdi_response_can_tighten(const fdi_response *response);

/* Divides rtol by `factor`. */
fdde_status fdi_response_tighten(fdi_response *response, double factor);

static inline bool fdi_response_is_peak_time(const fdi_response *response, size_t group)
{
    return group >= response->quantity_count && (group - response->quantity_count) % 2 == 1;
}

/* False if a switch, a peak, a mapping or an opaque function may make a result piecewise. */
bool fdi_response_is_smooth(const fdi_response *response);

#endif
