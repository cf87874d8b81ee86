/* Takes steps: their lengths, their tolerances, and the choice of method. */
#ifndef FDI_INTEGRATE_KERNEL_STEPPING_STEPPING_H
#define FDI_INTEGRATE_KERNEL_STEPPING_STEPPING_H

#include "integrate/kernel/kernel.h"

/* control.c */
void fdi_start_stepping(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_start_stepping);
bool fdi_is_starting(const fdi_block *block, size_t lane) FDI_PER_CPU(fdi_is_starting);
/* Takes the stale lanes' `rhs` anew, and sets `step`, `rate` and `end`. */
void fdi_choose_steps(fdi_block *block) FDI_PER_CPU(fdi_choose_steps);
/* Sets the next step from the error, and returns those of `lanes` whose error is too large. */
fdi_lanes fdi_judge_steps(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_judge_steps);
/* The next step will be no longer than this one. */
void fdi_forbid_growth(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_forbid_growth);
void fdi_commit_steps(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_commit_steps);

/* floors.c: at the start, before a step is judged, and after it is committed */
void fdi_set_floors(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_set_floors);
void fdi_size_first_moves(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_size_first_moves);
void fdi_update_floors(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_update_floors);

/* explicit.c. A stepper fills new_state, new_rhs, dense and error for the frame's active lanes. */
void fdi_explicit_step(fdi_block *block) FDI_PER_CPU(fdi_explicit_step);
double fdi_explicit_stage(const fdi_block *block, size_t stage, size_t state, size_t lane)
    FDI_PER_CPU(fdi_explicit_stage);
/* The step times the fastest rate in the latest explicit step, as a share of what is stable. */
double fdi_explicit_stiffness(const fdi_block *block, size_t lane)
    FDI_PER_CPU(fdi_explicit_stiffness);

/* The right-hand sides of these lanes, after fdi_probe_present(). */
const double *fdi_present_rhs(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_present_rhs);
/* True if members are quicker one by one than side by side. */
bool fdi_prefers_one_lane(const fdi_block *block) FDI_PER_CPU(fdi_prefers_one_lane);
/* Fills the rows that last for the step. False if some lane takes its conditions as they come. */
bool fdi_fill_step_rows(fdi_block *block) FDI_PER_CPU(fdi_fill_step_rows);

/* taylor.c. It may shorten the step. `is_mixed`: other lanes have taken theirs already. */
void fdi_taylor_step(fdi_block *block, bool is_mixed) FDI_PER_CPU(fdi_taylor_step);
double fdi_taylor_stiffness(const fdi_block *block, size_t lane) FDI_PER_CPU(fdi_taylor_stiffness);

/* recover.c: after a rejected step */
void fdi_recover(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_recover);
/* rounding.c: raises the floors of noisy lanes to the noise in their equations */
void fdi_allow_for_rounding(fdi_block *block) FDI_PER_CPU(fdi_allow_for_rounding);
/* stall.c: retires a member that is getting nowhere, and says at which step to look again */
double fdi_check_stall(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_check_stall);
/* stiffness.c: counts a step, and every few steps looks at the step limit and the method */
void fdi_review_steps(fdi_block *block, fdi_lanes accepted) FDI_PER_CPU(fdi_review_steps);

#endif
