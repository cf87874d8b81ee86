/* One trip along a branch, from its origin to some inputs. Places on it are shares of the way. */
#ifndef FDI_ANALYSE_STABILITY_JOURNEY_H
#define FDI_ANALYSE_STABILITY_JOURNEY_H

#include "analyse/stability/branch.h"

/* A share of the way that clears a vertical tangent. */
static const double HOP = 1e-11;
/* In sizes of the states: moves, and a slope over the whole way. */
static const double LONGEST_MOVE = 0.5, SHORTEST_STRIDE = 5e-4, FLAT_SLOPE = 0.01;
/* How well two forecasts of an end agree, as shares of what is left of the way to it. */
static const double SEEN = 0.3, SURE = 0.02;

/* Where the latest two steps say that the branch ends. */
typedef struct fdi_forecast {
    double at, earlier;
} fdi_forecast;

typedef struct fdi_journey {
    fdi_branch *branch;
    const double *target;
    fdi_visit *visit;
    double done;
    double latest_move, stride;
    fdi_forecast fold, pole, zero;
    bool has_turn; /* the trail leads to a fold */
    fdi_end end;
    double usual_slope; /* after the latest long step; towards a fold the slope far outgrows it */
    fdde_status latest_miss;
} fdi_journey;

fdde_status fdi_journey_set_out(fdi_journey *self);

/* Three ways to move on. Each leaves the journey where it was if it misses. */
fdde_status fdi_journey_step(fdi_journey *self, double to);
fdde_status fdi_journey_stride(fdi_journey *self);
fdde_status fdi_journey_hop(fdi_journey *self);

static inline void set_inputs(const fdi_journey *self, double share)
{
    fdi_field *field = self->branch->rest.field;
    const double *origin = self->branch->origin;
    for (size_t k = 0; k < field->input_count; k++)
        field->inputs[k] =
            share == 1 ? self->target[k] : origin[k] + share * (self->target[k] - origin[k]);
}

static inline double length_of(const fdi_branch *branch, const double *change)
{
    return fdi_rest_length(&branch->rest, branch->x, change);
}

static inline bool has_steepened(const fdi_journey *self, double factor)
{
    return length_of(self->branch, self->branch->tangent) > factor * self->usual_slope + FLAT_SLOPE;
}

static inline bool is_foreseen(const fdi_journey *self, const fdi_forecast *end, double agreement)
{
    return isfinite(end->at) && fabs(end->at - end->earlier) <= agreement * (end->at - self->done);
}

static inline bool is_far_out(const fdi_branch *branch, double sizes)
{
    for (size_t i = 0; i < branch->rest.order; i++)
        if (fabs(branch->x[i]) > sizes * branch->rest.typical[i])
            return true;
    return false;
}

static inline bool is_nearing_pole(const fdi_journey *self)
{
    return is_foreseen(self, &self->pole, SEEN) && !is_foreseen(self, &self->fold, SURE) &&
           is_far_out(self->branch, 3);
}

static inline bool is_negative(const fdi_rest *rest, size_t state, double value)
{
    return value < -FDI_NEGLIGIBLE_SHARE * rest->typical[state];
}

static inline double leader_size(const fdi_branch *branch)
{
    return fdi_rest_size(&branch->rest, branch->x, branch->trail.leader);
}

#endif
