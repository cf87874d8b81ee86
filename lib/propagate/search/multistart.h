/* The search over boxes that have width along several axes. */
#ifndef FDI_PROPAGATE_SEARCH_MULTISTART_H
#define FDI_PROPAGATE_SEARCH_MULTISTART_H

#include "propagate/search/sampler.h"

/* Keeps the ranges' errors up to date, also when the budget ends it. */
fdde_status fdi_search_several_axes(fdi_sampler *sampler);

#endif
