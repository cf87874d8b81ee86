/* Writes the members' rows. */
#ifndef FDI_INTEGRATE_KERNEL_OUTPUT_OUTPUT_H
#define FDI_INTEGRATE_KERNEL_OUTPUT_OUTPUT_H

#include "integrate/kernel/kernel.h"

/* output.c. False if no output time is wanted of this member. */
bool fdi_start_row(fdi_block *block, size_t lane) FDI_PER_CPU(fdi_start_row);
/* These two retire the members whose rows they complete. */
void fdi_write_step(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_write_step);
void fdi_write_present(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_write_present);
void fdi_finish_row(fdi_block *block, size_t lane, bool has_failed) FDI_PER_CPU(fdi_finish_row);

/* states.c: for the output times before each lane's limit */
void fdi_write_states(fdi_block *block, fdi_lanes lanes, const double *limits)
    FDI_PER_CPU(fdi_write_states);

/* peaks.c */
void fdi_track_step_peaks(fdi_block *block, fdi_lanes lanes) FDI_PER_CPU(fdi_track_step_peaks);
void fdi_track_present_peaks(fdi_block *block, fdi_lanes lanes)
    FDI_PER_CPU(fdi_track_present_peaks);
/* Tells whether the condition has held so far, now included. */
bool fdi_note_first_time(fdi_block *block, size_t lane, size_t peak, bool holds)
    FDI_PER_CPU(fdi_note_first_time);

#endif
