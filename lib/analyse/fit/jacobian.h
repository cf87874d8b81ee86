/*
 * The Jacobian of the residuals, from the model's sensitivities. Where it has none, probes take
 * differences, with a step found for each unknown. They also find the scale of an unknown that is
 * near 0 or has lost its effect.
 */
#ifndef FDI_ANALYSE_FIT_JACOBIAN_H
#define FDI_ANALYSE_FIT_JACOBIAN_H

#include "analyse/fit/objective.h"

typedef struct fdi_jacobian_column {
    double *derivatives; /* of each residual; all 0 where noise hides them */
    double norm;         /* of the derivatives */
    double error;        /* as a fraction of the norm */
    double step;         /* of its probe, if it needed one */
    bool is_exact;
    int side;        /* 0 for central differences; else the one side that was used */
    bool is_kinked;  /* the fit is worse on both sides, but is not smooth enough for derivatives */
    bool is_blocked; /* the model fails too close by for derivatives to be taken */
} fdi_jacobian_column;

typedef struct fdi_jacobian {
    fdi_jacobian_column *columns;
    double *x; /* where they hold */
    bool is_current;

    struct fdi_probe *probes;
    double *points, *residuals, *norms;
} fdi_jacobian;

/* Its memory is the objective's. */
fdde_status fdi_jacobian_init(fdi_jacobian *jacobian, fdi_objective *objective);

/* Costs nothing if the derivatives are already those of this point. */
fdde_status fdi_jacobian_update(fdi_jacobian *jacobian, fdi_objective *objective,
                                const fdi_point *at);

/* Raises each column's estimated error to the change that another tolerance or step makes. */
fdde_status fdi_jacobian_measure_errors(fdi_jacobian *jacobian, fdi_objective *objective,
                                        const fdi_point *at);

/* A change in an unknown that counts as large: its own size, unless it is near 0. */
double fdi_jacobian_scale(const fdi_jacobian *jacobian, size_t unknown);

/* The residuals' part along a column that points out through a bound; 0 away from bounds. */
double fdi_jacobian_outward_pull(const fdi_jacobian *jacobian, const fdi_objective *objective,
                                 const fdi_point *at, size_t unknown);

#endif
