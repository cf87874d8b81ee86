/* Keeps the past, and answers the lookups of delays. */
#ifndef FDI_INTEGRATE_KERNEL_HISTORY_HISTORY_H
#define FDI_INTEGRATE_KERNEL_HISTORY_HISTORY_H

#include "integrate/kernel/kernel.h"

/* delays.c. A member that restarts keeps more of its past than before. */
void fdi_start_past(fdi_block *block, size_t lane, bool is_restart) FDI_PER_CPU(fdi_start_past);
void fdi_shorten_for_delays(fdi_block *block) FDI_PER_CPU(fdi_shorten_for_delays);
/* Readies the lookups for the stages of the step, or for the present time alone. */
void fdi_aim_delays(fdi_block *block, bool at_present) FDI_PER_CPU(fdi_aim_delays);
/* Returns those that must repeat a step longer than a delay; raises the error of hopeless ones. */
fdi_lanes fdi_iterate_overlap(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_iterate_overlap);
void fdi_remember_steps(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_remember_steps);
/* The last step says nothing of the next. */
void fdi_discard_guess(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_discard_guess);
/* The row of a delay's lags at the start of the step. Events keep those that vary up to date. */
double *fdi_lags(const fdi_block *block, size_t delay) FDI_PER_CPU(fdi_lags);
double fdi_longest_lag(const fdi_block *block, size_t lane) FDI_PER_CPU(fdi_longest_lag);
/* Lookups will read the pieces of the past between these times, clear of discontinuities. */
void fdi_bound_lookups(fdi_block *block, size_t delay, size_t lane, double from, double to)
    FDI_PER_CPU(fdi_bound_lookups);
/* How far on from the delayed time `from` one step may read. */
double fdi_look_back_limit(const fdi_block *block, size_t delay, size_t lane, double from)
    FDI_PER_CPU(fdi_look_back_limit);
double fdi_keep_from(const fdi_block *block, size_t lane) FDI_PER_CPU(fdi_keep_from);

/* lookup.c */
void fdi_look_up(fdi_frame *frame, uint32_t code, const double *times, double *values)
    FDI_PER_CPU(fdi_look_up);
/* Replaces the values of a lookup at those times that lie before the start. */
void fdi_read_history(fdi_block *block, size_t lookup, const double *times, double *values)
    FDI_PER_CPU(fdi_read_history);
/* The state whose future a lane has asked for. */
const char *fdi_future_state(const fdi_block *block, size_t lane) FDI_PER_CPU(fdi_future_state);

/* prefetch.c: reads the constant delays for a step whose stages are at these fractions of it */
void fdi_prefetch_lookups(fdi_block *block, const double *fractions, size_t stages)
    FDI_PER_CPU(fdi_prefetch_lookups);
/* Gives a lookup at one of those distinct times. The frame must hold the stage's states. */
void fdi_read_prefetched(const fdi_block *block, size_t lookup, size_t time, double *values)
    FDI_PER_CPU(fdi_read_prefetched);
/* The same for each, into the row where `stage_rhs` reads it. */
void fdi_read_all_prefetched(const fdi_block *block, size_t time)
    FDI_PER_CPU(fdi_read_all_prefetched);

#endif
