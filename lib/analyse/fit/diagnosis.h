/* Whether a point is a minimum, which unknowns the data determine there, and how well. */
#ifndef FDI_ANALYSE_FIT_DIAGNOSIS_H
#define FDI_ANALYSE_FIT_DIAGNOSIS_H

#include "analyse/fit/jacobian.h"

typedef struct fdi_diagnosis {
    fdde_standing standings[FDI_FIT_MAX_FREE];
    double errors[FDI_FIT_MAX_FREE]; /* standard errors */
    double *correlation;             /* [unknown][unknown]; the caller's */
    size_t degrees_of_freedom;
} fdi_diagnosis;

/* Fails unless the point is a minimum that the fitter accepts. */
fdde_status fdi_diagnose(fdi_objective *objective, fdi_jacobian *jacobian, const fdi_point *at,
                         fdi_diagnosis *diagnosis);

#endif
