/* One member's discontinuities: those that lie ahead, and those that a varying delay may cross. */
#ifndef FDI_INTEGRATE_SCHEDULE_H
#define FDI_INTEGRATE_SCHEDULE_H

#include <fuzzydde/status.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>

#define FDI_NO_JUMP UINT32_MAX

typedef struct fdi_breakpoint {
    double time;
    int order;
    uint32_t jump; /* the model's event that falls due, or FDI_NO_JUMP */
} fdi_breakpoint;

typedef struct fdi_breakpoints {
    fdi_breakpoint *items;
    size_t count, capacity;
} fdi_breakpoints;

/* Those ahead are a heap, with the earliest on top. */
fdde_status fdi_ahead_push(fdi_breakpoints *heap, fdi_breakpoint point);
fdi_breakpoint fdi_ahead_pop(fdi_breakpoints *heap);

static inline double fdi_ahead_time(const fdi_breakpoints *heap)
{
    return heap->count ? heap->items[0].time : INFINITY;
}

/* Those behind are sorted. All but the last of those before `keep_from` may be dropped. */
fdde_status fdi_behind_append(fdi_breakpoints *list, fdi_breakpoint point, double keep_from);

/* How many are at or before `time`. */
size_t fdi_behind_rank(const fdi_breakpoints *list, double time);

#endif
