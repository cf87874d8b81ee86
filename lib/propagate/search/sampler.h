/* Spends the budget: gathers points, evaluates each distinct one once, and widens the envelope. */
#ifndef FDI_PROPAGATE_SEARCH_SAMPLER_H
#define FDI_PROPAGATE_SEARCH_SAMPLER_H

#include "base/index.h"
#include "propagate/search/boxes.h"
#include "propagate/search/envelope.h"

/* The outputs at a point, and if they were asked for, their derivatives. */
typedef struct fdi_search_sample {
    const double *point, *row;
    size_t stride;       /* to the row that follows for each axis */
    const double *steps; /* by axis, if those rows are values a step away; else NULL */
} fdi_search_sample;

static inline double fdi_sample_derivative(const fdi_search_sample *sample, size_t axis,
                                           size_t output)
{
    double value = sample->row[(axis + 1) * sample->stride + output];
    if (!sample->steps)
        return value;
    return sample->steps[axis] != 0 ? (value - sample->row[output]) / sample->steps[axis] : 0;
}

/* Is handed the sample of each request, with the request's tag. */
typedef void (*fdi_receiver_fn)(void *context, size_t tag, const fdi_search_sample *sample);

/* {envelope} is an empty one. */
typedef struct fdi_sampler {
    fdi_envelope *envelope;
    bool lacks_derivatives; /* the problem has refused them */
    size_t reviews;

    fdi_index visited; /* hashes alone, for fdi_sampler_visit_once */
    fdi_index index;   /* of the distinct points */
    double *points;
    struct fdi_distinct_point *distinct;
    struct fdi_request *requests;
    size_t request_count;
    size_t point_capacity, distinct_capacity, request_capacity;

    /* What one call of the function is given, and gives. */
    double *call_points, *steps, *rows;
    uint32_t *lengths;
    size_t call_capacities[4];
} fdi_sampler;

void fdi_sampler_release(fdi_sampler *sampler);

/* What will be left once the requests so far are answered. */
static inline size_t fdi_sampler_budget_left(const fdi_sampler *sampler)
{
    size_t left = fdi_envelope_budget_left(sampler->envelope);
    return left - fdi_size_min(left, sampler->index.count);
}

/* Asks for the first `length` outputs at a point. */
fdde_status fdi_sampler_request(fdi_sampler *sampler, const double *point, size_t length,
                                fdi_sharpness sharpness, size_t tag);

/* Asks for all outputs, for the envelope's sake alone. It runs the sampler if that is full. */
fdde_status fdi_sampler_visit(fdi_sampler *sampler, const double *point);

/* The same, unless it has been called for this point before. */
fdde_status fdi_sampler_visit_once(fdi_sampler *sampler, const double *point);

/* Answers all requests, or gives up when the budget ends. `receive` may be NULL. */
fdde_status fdi_sampler_run(fdi_sampler *sampler, fdi_receiver_fn receive, void *context);

/* The same with derivatives, each of which costs an evaluation. */
fdde_status fdi_sampler_differentiate(fdi_sampler *sampler, fdi_receiver_fn receive, void *context);

/* The same by differences, for where the problem's own derivatives are not finite. */
fdde_status fdi_sampler_take_differences(fdi_sampler *sampler, fdi_receiver_fn receive,
                                         void *context);

#endif
