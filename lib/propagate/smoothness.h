#ifndef FDI_PROPAGATE_SMOOTHNESS_H
#define FDI_PROPAGATE_SMOOTHNESS_H

#include "propagate/response.h"

/* False if a switch, a peak, a mapping or an opaque function may make a result piecewise. */
bool fdi_response_is_smooth(const fdi_response *response);

#endif
