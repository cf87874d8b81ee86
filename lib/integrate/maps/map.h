/* One thread's workspace for difference equations. */
#ifndef FDI_INTEGRATE_MAPS_MAP_H
#define FDI_INTEGRATE_MAPS_MAP_H

#include "integrate/lockstep.h"

typedef struct fdi_map {
    fdi_lockstep block;
    fdi_program next, peaks;
    double *peak_values, *peak_times;
    bool has_first_time;
} fdi_map;

/* Iterates members of the block's batch until none is left: the kernel of each CPU level. */
typedef void fdi_iterate_fn(fdi_map *map);
fdi_iterate_fn fdi_iterate_scalar, fdi_iterate_avx2, fdi_iterate_avx512;

#endif
