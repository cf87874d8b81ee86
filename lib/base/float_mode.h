/*
 * The library computes with rounding to nearest, subnormal numbers and no traps, whatever mode
 * another package has left the thread in. Helper threads inherit the mode from their caller.
 */
#ifndef FDI_BASE_FLOAT_MODE_H
#define FDI_BASE_FLOAT_MODE_H

#include <fenv.h>
#include <stdbool.h>

typedef struct fdi_float_mode {
    bool was_unusual;
    fenv_t callers;
} fdi_float_mode;

/* Sets the usual mode, and gives the one before. */
fdi_float_mode fdi_float_mode_enter(void);
void fdi_float_mode_leave(const fdi_float_mode *mode);

/* Comes first in a public call. The caller's mode is back when the call returns. */
#define FDI_USUAL_FLOAT_MODE()                                                          \
    __attribute__((cleanup(fdi_float_mode_leave), unused)) const fdi_float_mode mode_ = \
        fdi_float_mode_enter()

/* Follows a user's callback, which may have loaded such a package. */
void fdi_float_mode_reset(void);

#endif
