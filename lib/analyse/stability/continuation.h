/* Continuation from a branch's origin to some inputs. Places are shares of the way. */
#ifndef FDI_ANALYSE_STABILITY_CONTINUATION_H
#define FDI_ANALYSE_STABILITY_CONTINUATION_H

#include "analyse/stability/branch.h"

/* A share of the way that clears a vertical tangent. */
static const double VERTICAL_STEP = 1e-11;
/* In sizes of the states: moves, and a slope over the whole way. */
static const double LONGEST_MOVE = 0.5, SHORTEST_STATE_STEP = 5e-4, FLAT_SLOPE = 0.01;
/* How well two predictions of an end agree, as shares of what is left of the way to it. */
static const double ROUGHLY = 0.3, CLOSELY = 0.02;

/* Where the latest two steps say that the branch ends. */
typedef struct fdi_predicted_end {
    double at, earlier;
} fdi_predicted_end;

typedef struct fdi_continuation {
    fdi_branch *branch;
    const double *target;
    fdi_visit *visit;
    double done;
    double latest_move, state_step;
    fdi_predicted_end fold, pole, zero;
    bool has_turn; /* the predictor leads to a fold */
    fdi_end end;
    double usual_slope; /* after the latest long step; towards a fold the slope far outgrows it */
    fdde_status latest_miss;
} fdi_continuation;

fdde_status fdi_continuation_start(fdi_continuation *self);

/* Three ways to move on. Each leaves the continuation where it was if it misses. */
fdde_status fdi_continuation_step(fdi_continuation *self, double to);
fdde_status fdi_continuation_state_step(fdi_continuation *self);
fdde_status fdi_continuation_vertical_step(fdi_continuation *self);

static inline void set_inputs(const fdi_continuation *self, double share)
{
    fdi_field *field = self->branch->steady.field;
    const double *origin = self->branch->origin;
    for (size_t k = 0; k < field->input_count; k++)
        field->inputs[k] =
            share == 1 ? self->target[k] : origin[k] + share * (self->target[k] - origin[k]);
}

static inline double length_of(const fdi_branch *branch, const double *change)
{
    return fdi_steady_length(&branch->steady, branch->x, change);
}

static inline bool has_steepened(const fdi_continuation *self, double factor)
{
    return length_of(self->branch, self->branch->tangent) > factor * self->usual_slope + FLAT_SLOPE;
}

static inline bool is_predicted(const fdi_continuation *self, const fdi_predicted_end *end,
                                double agreement)
{
    return isfinite(end->at) && fabs(end->at - end->earlier) <= agreement * (end->at - self->done);
}

static inline bool is_far_out(const fdi_branch *branch, double sizes)
{
    for (size_t i = 0; i < branch->steady.order; i++)
        if (fabs(branch->x[i]) > sizes * branch->steady.typical[i])
            return true;
    return false;
}

static inline bool is_nearing_pole(const fdi_continuation *self)
{
    return is_predicted(self, &self->pole, ROUGHLY) && !is_predicted(self, &self->fold, CLOSELY) &&
           is_far_out(self->branch, 3);
}

static inline bool is_negative(const fdi_steady *steady, size_t state, double value)
{
    return value < -FDI_NEGLIGIBLE_SHARE * steady->typical[state];
}

static inline double lead_state_size(const fdi_branch *branch)
{
    return fdi_steady_size(&branch->steady, branch->x, branch->predictor.lead_state);
}

#endif
