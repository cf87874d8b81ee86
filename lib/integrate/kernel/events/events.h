/* Where steps must end: breakpoints known in advance, and events that a step runs into. */
#ifndef FDI_INTEGRATE_KERNEL_EVENTS_EVENTS_H
#define FDI_INTEGRATE_KERNEL_EVENTS_EVENTS_H

#include "integrate/kernel/kernel.h"
#include "integrate/schedule.h"

/* breakpoints.c */
void fdi_schedule_start(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_schedule_start);
/* Does all that is due at the lane's time, and sets its next `stop`. */
void fdi_pass_breakpoints(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_pass_breakpoints);
/* Keeps steps from passing the last output time. False if this step did not pass it. */
bool fdi_stop_at_last_output(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_stop_at_last_output);

/* Kept only where a delay varies or is distributed. */
const fdi_breakpoints *fdi_breakpoints_behind(const fdi_block *block, size_t lane)
    FDI_PER_CPU(fdi_breakpoints_behind);

/* chatter.c: at an event, with the frame there; and once the next step is accepted */
void fdi_check_chatter(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_check_chatter);
void fdi_check_landings(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_check_landings);

/* jumps.c. The first two give false if the member has failed. */
bool fdi_start_events(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_start_events);
bool fdi_apply_jumps(fdi_block *block, size_t lane, const uint32_t *events, size_t count)
    FDI_PER_CPU(fdi_apply_jumps);
/* Lists the events on the agenda, and those whose conditions have come true, and counts them. */
size_t fdi_find_due_events(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_find_due_events);
/* Lets the events happen that jumps have set off, and tells whether there were any. */
bool fdi_follow_jumps(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_follow_jumps);
/* The comparison in an event's condition that the latest step has run into, or FDI_NONE. */
uint32_t fdi_crossed_comparison(const fdi_block *block, size_t lane, uint32_t event)
    FDI_PER_CPU(fdi_crossed_comparison);
/* Of an event that is due at a set time. */
double fdi_repeats_so_far(const fdi_block *block, size_t lane, uint32_t event)
    FDI_PER_CPU(fdi_repeats_so_far);

/* gaps.c. The first is fdi_locate_events, with due regard to events' conditions. */
fdi_lanes fdi_cut_steps(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_cut_steps);
/* After measuring the gaps at the end of a step, and after each look at the conditions. */
void fdi_find_thrown_gaps(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_find_thrown_gaps);
void fdi_find_grazing_gaps(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_find_grazing_gaps);
void fdi_find_resting_gaps(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_find_resting_gaps);

/* watches.c: conditions and varying delays */
void fdi_hold_watches(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_hold_watches);
void fdi_release_watch(fdi_block *block, size_t watch, size_t lane) FDI_PER_CPU(fdi_release_watch);
void fdi_sample_watches(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_sample_watches);
/* Cuts steps short where a watch leaves its bounds, and returns those lanes. */
fdi_lanes fdi_locate_events(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_locate_events);
/* Evaluates the watches at the frame, for fdi_watch_value. */
void fdi_run_watches(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_run_watches);
double fdi_watch_value(const fdi_block *block, size_t watch, size_t lane)
    FDI_PER_CPU(fdi_watch_value);
/* A row of values at one of FDI_SAMPLE_POINTS in the latest step. */
double *fdi_watch_samples(const fdi_block *block, size_t watch, size_t sample)
    FDI_PER_CPU(fdi_watch_samples);
/* The bound that this value lies beyond, or NaN. */
double fdi_passed_bound(const fdi_block *block, size_t watch, size_t lane, double value)
    FDI_PER_CPU(fdi_passed_bound);
/* What a rounded number gains as its watch passes this bound: 1 or -1. */
double fdi_whole_step(const fdi_block *block, size_t watch, size_t lane, double bound)
    FDI_PER_CPU(fdi_whole_step);

#endif
