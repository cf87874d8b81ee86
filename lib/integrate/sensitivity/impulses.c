/*
 * Where a jump moves with an input, its tangent has an impulse. The steps carry that across the
 * jump itself, but neither an integral nor a delayed derivative would find it in the past.
 */
#include "integrate/sensitivity/deriving.h"

static fdde_status refuse(fdi_excerpt excerpt, const char *reason)
{
    return FDI_FAIL_AT(excerpt.place, FDDE_ERROR_UNSUPPORTED,
                       "there are no exact sensitivities through '%s', because %s", excerpt.text,
                       reason);
}

static bool has_moving_jump(const fdi_deriving *self)
{
    const fdi_tangents *tangents = self->problem->tangents;
    bool moves = self->has_moving_window && tangents->has_origins;
    for (size_t i = 0; i < tangents->origins.count; i++)
        moves |= tangents->origins.items[i].moves;
    for (size_t i = 0; i < tangents->plain->event_count; i++)
        moves |= tangents->has_origins && fdi_event_moves(self->problem, i);
    return moves;
}

fdde_status fdi_check_impulses(const fdi_deriving *self)
{
    const fdi_problem *problem = self->problem;
    const fdde_model *model = problem->tangents->plain;
    bool reads_window = false;
    for (size_t i = 0; i < problem->lookups.count; i++)
        reads_window |= problem->lookups.items[i].is_in_window;
    if (self->has_moving_derivative)
        return refuse(model->first_past_derivative, "a neutral delay would move");
    if (problem->neutral_states.count && problem->tangents->may_jump)
        return refuse(model->first_past_derivative, "a jump in the derivative would move");
    if (problem->has_moving_seam)
        return refuse(model->first_integral, "a jump in an integrand may move");
    if (reads_window && has_moving_jump(self))
        return refuse(model->first_integral, "a jump in the past may move within the window");
    return FDDE_OK;
}
