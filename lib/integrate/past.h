/* One member's past: a record for each step that a delay can still reach. */
#ifndef FDI_INTEGRATE_PAST_H
#define FDI_INTEGRATE_PAST_H

#include <fuzzydde/status.h>
#include <stddef.h>

/*
 * A record holds a polynomial in (t - START) * RATE for each remembered state. The first record
 * stands for all earlier time and the last one never ends, so a search needs no bounds.
 */
enum {
    FDI_RECORD_START,
    FDI_RECORD_END,
    FDI_RECORD_RATE,
    FDI_RECORD_COEFFICIENTS
};

typedef struct fdi_past {
    double *records;
    size_t count, capacity, record_length;
} fdi_past;

/* Leaves just the first record, whose coefficients are 0. */
fdde_status fdi_past_reset(fdi_past *past, size_t record_length);

/* Makes room for a record, dropping those that end before `keep_from`. Records may move. */
fdde_status fdi_past_make_room(fdi_past *past, double keep_from);

/* The first record that does not end before `time`. */
const double *fdi_past_find(const fdi_past *past, double time);

/* Moves to the record that holds `time`, from one that is near it. `time` is finite. */
static inline void fdi_past_seek(const double **cursor, size_t length, double time)
{
    while (time >= (*cursor)[FDI_RECORD_END])
        *cursor += length;
    while (time < (*cursor)[FDI_RECORD_START])
        *cursor -= length;
}

#endif
