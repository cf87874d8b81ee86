/* Inside a fuzzy number, and the constructor that operations on numbers build on. */
#ifndef FDI_FUZZY_NUMBER_H
#define FDI_FUZZY_NUMBER_H

#include "fuzzy/fit.h"

#include <fuzzydde/number.h>

struct fdde_number {
    fdi_curve cuts;          /* over the levels from 0 to 1, with nested knots */
    double sigma, halfwidth; /* of a number made as a Gaussian, for its text; otherwise 0 */
};

/* The support and the core, each indexed by side. */
const double *fdi_number_support(const fdde_number *number);
const double *fdi_number_core(const fdde_number *number);

/* The middle of the core. */
double fdi_number_centre(const fdde_number *number);

double fdi_number_grade(const fdde_number *number, double x);

/* Writes as much of its text as fits, and gives the room that all of it needs. */
size_t fdi_number_write(const fdde_number *number, bool as_pieces, char *text, size_t room);

/* Releases `cuts`, and makes a number of it if `status`, that of building it, is FDDE_OK. */
fdde_status fdi_number_adopt(fdde_status status, fdi_curve *cuts, fdde_number **out);

/* Refuses a result whose support is not within FDI_MAX_MAGNITUDE. */
fdde_status fdi_check_support(const double support[FDI_SIDES]);

/* Refuses a number whose support holds 0. */
fdde_status fdi_check_divisor(const fdde_number *divisor);

/* Makes `factor` * `number` + `offset`, piece by piece. */
fdde_status fdi_number_affine(const fdde_number *number, double factor, double offset,
                              fdde_number **out);

/* Whether the cut that the source gives at level 0 is within FDI_MAX_MAGNITUDE. */
fdde_status fdi_check_no_overflow(const fdi_source *source);

/*
 * Makes a number from a function that gives the cut at any level, nested up to rounding. Of
 * `source` the caller sets the function, and may set `tolerance` and `at_noise`. The sorted
 * `breaks` run from 0 to 1 and should hold the knots of any operands; needless ones are merged
 * away.
 */
fdde_status fdi_number_fit(fdi_source source, const fdi_breaks *breaks, fdde_number **out);

#endif
