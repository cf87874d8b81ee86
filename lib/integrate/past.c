#include "integrate/past.h"

#include "base/memory.h"
#include "numeric/sort.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 32
};

static double *record_at(const fdi_past *past, size_t index)
{
    return past->records + index * past->record_length;
}

static fdde_status reserve(fdi_past *past, size_t count)
{
    return fdi_reserve(&past->records, &past->capacity, count,
                       past->record_length * sizeof(double));
}

fdde_status fdi_past_reset(fdi_past *past, size_t record_length)
{
    past->record_length = record_length;
    FDI_TRY(reserve(past, FIRST_CAPACITY));
    past->count = 1;
    memset(past->records, 0, record_length * sizeof(double));
    past->records[FDI_RECORD_START] = -DBL_MAX;
    past->records[FDI_RECORD_END] = INFINITY;
    return FDDE_OK;
}

static size_t index_of(const fdi_past *past, double time)
{
    return fdi_lower_bound(past->records + FDI_RECORD_END, past->count - 1,
                           past->record_length * sizeof(double), time);
}

const double *fdi_past_find(const fdi_past *past, double time)
{
    return record_at(past, index_of(past, time));
}

fdde_status fdi_past_make_room(fdi_past *past, double keep_from)
{
    size_t first_kept = index_of(past, keep_from);
    /* Dropping only a few at a time would make the moves quadratic. */
    if (first_kept <= past->count / 2)
        return reserve(past, past->count + 1);
    size_t kept = past->count - first_kept;
    memmove(record_at(past, 1), record_at(past, first_kept),
            kept * past->record_length * sizeof(double));
    past->count = kept + 1;
    past->records[FDI_RECORD_END] = record_at(past, 1)[FDI_RECORD_START];
    return FDDE_OK;
}
