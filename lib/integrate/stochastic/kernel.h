/* The parts of the driver for noise that are compiled for each CPU level. */
#ifndef FDI_INTEGRATE_STOCHASTIC_KERNEL_H
#define FDI_INTEGRATE_STOCHASTIC_KERNEL_H

#include "integrate/lockstep_kernel.h"
#include "integrate/stochastic/sde.h"

fdi_normals_fn fdi_normals FDI_PER_CPU(fdi_normals);

/* brownian.c */
void fdi_brownian_restart(fdi_brownian *brownian, fdi_stream stream, size_t width)
    FDI_PER_CPU(fdi_brownian_restart);
/* A row for each noise. `size` is that of the step which holds this time. */
void fdi_brownian_at(fdi_brownian *brownian, double clock, double size, double *rows)
    FDI_PER_CPU(fdi_brownian_at);

/* step.c */
/* Puts these lanes at the start, before any jump there. */
void fdi_sde_start(fdi_sde *sde, fdi_lanes lanes, fdi_stream stream) FDI_PER_CPU(fdi_sde_start);
/* One step from `states`. It leaves the result in the frame, and the curvature in `curvature`. */
void fdi_sde_step(fdi_sde *sde, const double *states, fdi_moment from, fdi_moment to,
                  const double *w_from, const double *w_to) FDI_PER_CPU(fdi_sde_step);
/* Moves on to the frame's states and to `w_next`. */
void fdi_sde_commit(fdi_sde *sde, fdi_moment to) FDI_PER_CPU(fdi_sde_commit);
/* Passes the breaks that are due. True if there was a jump, whose result the frame then has too. */
bool fdi_sde_pass_breakpoints(fdi_sde *sde) FDI_PER_CPU(fdi_sde_pass_breakpoints);
/* Readies the frame, which has the states at this time, for outputs or jumps. */
void fdi_sde_observe(fdi_sde *sde, double time) FDI_PER_CPU(fdi_sde_observe);

/* jumps.c */
void fdi_sde_start_events(fdi_sde *sde) FDI_PER_CPU(fdi_sde_start_events);
/* True if there was a jump. */
bool fdi_sde_pass_events(fdi_sde *sde) FDI_PER_CPU(fdi_sde_pass_events);

/* past.c */
void fdi_sde_look_up(fdi_frame *frame, uint32_t request, const double *times, double *values)
    FDI_PER_CPU(fdi_sde_look_up);
void fdi_sde_supply_lookups(fdi_frame *frame, size_t lane, double *values)
    FDI_PER_CPU(fdi_sde_supply_lookups);
/* Records the frame's states and `curvature`. */
void fdi_sde_remember(fdi_sde *sde, double time) FDI_PER_CPU(fdi_sde_remember);

/* control.c */
void fdi_sde_choose_steps(fdi_sde *sde) FDI_PER_CPU(fdi_sde_choose_steps);

FDI_INLINE fdi_moment moment_between(fdi_moment from, fdi_moment to, double share)
{
    return (fdi_moment){from.time + share * (to.time - from.time),
                        from.clock + share * (to.clock - from.clock)};
}

/* Keeps a failure that ends the whole run. */
FDI_INLINE bool sde_succeeds(fdi_sde *sde, fdde_status status)
{
    if (status != FDDE_OK)
        sde->status = status;
    return status == FDDE_OK;
}

FDI_INLINE bool sde_continues(fdi_sde *sde)
{
    return fdi_lockstep_continues(&sde->block) && sde->status == FDDE_OK;
}

#endif
