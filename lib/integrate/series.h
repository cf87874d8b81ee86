/*
 * The equations as recurrences for their Taylor coefficients in time. The ordinary program gives
 * every coefficient of order 0, so here constant terms have vanished and constant factors are
 * weights.
 */
#ifndef FDI_INTEGRATE_SERIES_H
#define FDI_INTEGRATE_SERIES_H

#include "base/memory.h"
#include "model/graph.h"

/* Each order has its own copy of the kernels, so there are only two. */
enum {
    FDI_LOW_SERIES_ORDER = 12,
    FDI_HIGH_SERIES_ORDER = 16
};

typedef enum fdi_recurrence_kind {
    FDI_SERIES_SUM, /* of its terms */
    FDI_SERIES_PRODUCT,
    FDI_SERIES_SQUARE,
    FDI_SERIES_QUOTIENT,
    FDI_SERIES_RECIPROCAL, /* of b */
    FDI_SERIES_CHAIN,      /* its derivative is weight a' b */
    FDI_SERIES_STATE       /* its derivative is the sum of its terms */
} fdi_recurrence_kind;

/* `weight` is a place in `values`. */
typedef struct fdi_series_term {
    uint32_t series, weight;
} fdi_series_term;

typedef struct fdi_series_rule {
    fdi_recurrence_kind kind;
    uint32_t target, a, b; /* series */
    uint32_t term_count;   /* it takes the next of the terms; a chain has one, for a */
} fdi_series_rule;

/* The first series are the states, and the next is `time`. */
typedef struct fdi_series {
    size_t order, time, series_count;
    fdi_series_rule *rules; /* in the order of use */
    fdi_series_term *terms;
    fdi_series_term *starts; /* the series whose order 0 is read, and its place in `values` */
    fdi_ref *values;         /* nodes that are evaluated at the start of a step */
    size_t rule_count, term_count, start_count, value_count;
} fdi_series;

/*
 * Sets `out` to NULL if an equation has an operation without a recurrence here. That includes exp
 * and its kin, whose flat tails give a series no warning of a pulse. The solver's rows are taken to
 * last for the step. Tangents, which follow the own states, do not change how those are rounded.
 */
fdde_status fdi_series_plan(fdi_graph *graph, const fdi_ref *rhs, size_t states, size_t own_states,
                            double rtol, fdi_arena *arena, const fdi_series **out);

#endif
