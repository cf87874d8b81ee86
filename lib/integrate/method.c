#include "integrate/method.h"

#include "base/options.h"
#include "base/status.h"

/* Below this, the longer steps of DOP853, and of Radau's seven stages, outweigh their cost. */
static const double HIGH_ORDER_RTOL = 5e-7;

static const fdi_method METHODS[] = {
    [FDDE_METHOD_EULER] = {FDDE_METHOD_EULER, "euler", 1, 0, 2, 1},
    [FDDE_METHOD_HEUN] = {FDDE_METHOD_HEUN, "heun", 2, 0, 3, 2},
    [FDDE_METHOD_RK3] = {FDDE_METHOD_RK3, "rk3", 3, 0, 4, 2},
    [FDDE_METHOD_RK4] = {FDDE_METHOD_RK4, "rk4", 4, 0, 5, 3},
    [FDDE_METHOD_TSIT5] = {FDDE_METHOD_TSIT5, "tsit5", 5, 5, 7, 4},
    [FDDE_METHOD_DOP853] = {FDDE_METHOD_DOP853, "dop853", 8, 8, 16, 7},
    [FDDE_METHOD_RODAS4] = {FDDE_METHOD_RODAS4, "rodas4", 4, 4, 7, 3},
    [FDDE_METHOD_RALSTON3] = {FDDE_METHOD_RALSTON3, "ralston3", 3, 0, 4, 2},
    [FDDE_METHOD_RADAU] = {FDDE_METHOD_RADAU, "radau", 6, 6, 6, 5},
};

/* The orders of Radau's methods are those between steps. At their ends they are 9 and 13. */
static const fdi_method FINE_RADAU = {FDDE_METHOD_RADAU, "radau", 8, 8, 8, 7};

static const fdi_method *method_of(fdde_method id, double rtol)
{
    if (id == FDDE_METHOD_AUTO)
        id = rtol < HIGH_ORDER_RTOL ? FDDE_METHOD_DOP853 : FDDE_METHOD_TSIT5;
    return id == FDDE_METHOD_RADAU && rtol < HIGH_ORDER_RTOL ? &FINE_RADAU : &METHODS[id];
}

const fdi_method *fdi_method_for_stiffness(const fdde_options *options)
{
    fdde_method id = options->method == FDDE_METHOD_AUTO ? FDDE_METHOD_RADAU : options->method;
    return fdi_method_is_stiff(&METHODS[id]) ? method_of(id, options->rtol) : NULL;
}

fdde_status fdi_method_choose(const fdde_options *options, const fdi_method **method)
{
    *method = method_of(options->method, options->rtol);
    if (fdi_method_is_fixed(*method) && options->step == 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the method %s has a fixed step, but no step is set",
                        (*method)->name);
    if (!fdi_method_is_fixed(*method) && options->step != 0)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "a step of %g is set, but the method chooses its own: pick euler, heun, "
                        "rk3, ralston3 or rk4, or cap the step with max_step instead",
                        options->step);
    return FDDE_OK;
}
