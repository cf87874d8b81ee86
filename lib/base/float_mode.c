#include "base/float_mode.h"

#include <float.h>
#include <stdint.h>

/* Every public call asks this, and fegetenv takes far longer than most of them. */
static bool is_usual(void)
{
#if defined(__x86_64__)
    /* The masks leave out the exception flags and the reserved bits. */
    uint16_t x87 = 0;
    __asm__ volatile("fnstcw %0" : "=m"(x87));
    return (__builtin_ia32_stmxcsr() & 0xffc0) == 0x1f80 && (x87 & 0x0f3f) == 0x033f;
#elif defined(__aarch64__)
    uint64_t control = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    return control == 0;
#else
    volatile double least = DBL_MIN, half = least / 2;
    return fegetround() == FE_TONEAREST && half > 0;
#endif
}

fdi_float_mode fdi_float_mode_enter(void)
{
    fdi_float_mode mode = {.was_unusual = !is_usual()};
    if (mode.was_unusual) {
        fegetenv(&mode.callers);
        fesetenv(FE_DFL_ENV);
    }
    return mode;
}

void fdi_float_mode_leave(const fdi_float_mode *mode)
{
    if (mode->was_unusual)
        fesetenv(&mode->callers);
}

void fdi_float_mode_reset(void)
{
    if (!is_usual())
        fesetenv(FE_DFL_ENV);
}
