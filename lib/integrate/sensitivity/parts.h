/* Between the caller's members and rows, and those of a problem with tangents. */
#ifndef FDI_INTEGRATE_SENSITIVITY_PARTS_H
#define FDI_INTEGRATE_SENSITIVITY_PARTS_H

#include "integrate/report.h"
#include "integrate/sensitivity/tangents.h"

/* The members as the driver sees them: one for each lane that the caller's take. {0} is empty. */
typedef struct fdi_parts {
    size_t count, capacity;
    fdi_arena arena;
    double *inputs, *rows;
    uint32_t *time_counts;
    fdi_report *reports;
} fdi_parts;

/* `time_counts` may be NULL. The memory is kept for the next run. */
fdde_status fdi_parts_split(fdi_parts *parts, const fdi_problem *problem, const double *inputs,
                            const uint32_t *time_counts, size_t member_count);

/* Writes the caller's rows and reports; the latter may be NULL. */
void fdi_parts_join(const fdi_parts *parts, const fdi_problem *problem, double *rows,
                    fdi_report *reports);

/* For tangents that ride along: leaves output times to the failed members alone. */
void fdi_parts_keep_failed(fdi_parts *parts);

/* Passes on the values and reports of those members, after a plain run of the parts. */
void fdi_parts_replace_failed(const fdi_parts *parts, const fdi_problem *problem, double *rows,
                              fdi_report *reports);

#endif
