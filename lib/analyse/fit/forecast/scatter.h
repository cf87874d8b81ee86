/*
 * The last check of a stage, which owes nothing to gradients: random points of the region, in
 * growing numbers for as long as any beats an end. It finds the narrow peaks of waves and maps.
 */
#ifndef FDI_ANALYSE_FIT_FORECAST_SCATTER_H
#define FDI_ANALYSE_FIT_FORECAST_SCATTER_H

#include "analyse/fit/forecast/audit.h"

/* Comes after the audit. An end that is still being beaten when it stops gets an infinite error. */
fdde_status fdi_region_scatter(fdi_region_audit *audit);

#endif
