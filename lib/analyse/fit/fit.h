/* Inside the result of a fit. */
#ifndef FDI_ANALYSE_FIT_FIT_H
#define FDI_ANALYSE_FIT_FIT_H

#include "analyse/fit/diagnosis.h"

struct fdde_fit {
    fdde_fitter *fitter;
    fdde_model *model;
    double values[FDI_FIT_MAX_FREE];
    double *means;     /* the fitted value of each observation */
    fdi_errors errors; /* the dispersion is NaN if the data cannot tell it */
    bool is_threshold[FDI_FIT_MAX_FREE];
    double log_likelihood;
    fdi_diagnosis diagnosis;
};

fdde_status fdi_fit_check_index(const fdde_fit *fit, size_t index);

/* `model` with the estimates that hold in an experiment. */
fdde_status fdi_fit_apply(const fdde_fit *fit, size_t experiment, const fdde_model *model,
                          fdde_model **out);

#endif
