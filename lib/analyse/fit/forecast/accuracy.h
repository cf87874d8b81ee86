/* The size of each group of a forecast's outputs, and the integrator's error in it. */
#ifndef FDI_ANALYSE_FIT_FORECAST_ACCURACY_H
#define FDI_ANALYSE_FIT_FORECAST_ACCURACY_H

#include "analyse/fit/forecast/outputs.h"

typedef struct fdi_forecast_accuracy {
    fdi_outputs *outputs;
    double *scales, *errors; /* by group */
    double *tolerances;      /* what the search may leave */
    bool *is_indefinite;     /* the time of a plateau */
    double *rows;
} fdi_forecast_accuracy;

/* Its memory is the space's. */
fdde_status fdi_forecast_accuracy_open(fdi_forecast_accuracy *accuracy, fdi_outputs *outputs);

/* Measures at points, and lowers rtol if that is needed and allowed. */
fdde_status fdi_forecast_calibrate(fdi_forecast_accuracy *accuracy, const double *points,
                                   size_t count, bool *is_tightened);

/* What a group's errors are a fraction of: its own scale, or the states' if it is only noise. */
double fdi_forecast_scale(const fdi_forecast_accuracy *accuracy, size_t group);

#endif
