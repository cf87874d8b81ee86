/* What the exponents of maps and of differential equations share. */
#ifndef FDI_ANALYSE_MAPS_LYAPUNOV_H
#define FDI_ANALYSE_MAPS_LYAPUNOV_H

#include "base/options.h"
#include "integrate/report.h"

typedef struct fdi_lyapunov_request {
    const fdde_model *model;
    size_t transient, steps, count;
    const char *parameter; /* NULL: one orbit, of the model as it is */
    const double *values;
    size_t orbit_count;
    double *exponents; /* [orbit][count] */
    atomic_size_t next_orbit;
} fdi_lyapunov_request;

/* Whether an orbit has gone to infinity or left the model's domain. */
bool fdi_has_escaped(const fdi_report *report);

/* For differential equations, whose steps are units of time. With 0 steps it chooses them. */
fdde_status fdi_flow_exponents(const fdi_lyapunov_request *asked, const fdde_options *options);

#endif
