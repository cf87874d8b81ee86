#include "options.h"

#include "harness.h"

void check(fdde_status status)
{
    if (status != FDDE_OK)
        fail("%s", fdde_last_error());
}

static fdde_method method_from_settings(void)
{
    if (setting_is("method", "euler"))
        return FDDE_METHOD_EULER;
    if (setting_is("method", "heun"))
        return FDDE_METHOD_HEUN;
    if (setting_is("method", "rk4"))
        return FDDE_METHOD_RK4;
    if (setting_is("method", "tsit5"))
        return FDDE_METHOD_TSIT5;
    if (setting_is("method", "dop853"))
        return FDDE_METHOD_DOP853;
    if (has_setting("method") && !setting_is("method", "auto"))
        fail("there is no method '%s'", text_setting("method"));
    return FDDE_METHOD_AUTO;
}

fdde_options *options_from_settings(void)
{
    fdde_options *options = NULL;
    check(fdde_options_new(&options));
    check(fdde_options_set_method(options, method_from_settings()));
    check(fdde_options_set_threads(options, has_setting("threads") ? count_setting("threads") : 1));
    if (has_setting("rtol"))
        check(fdde_options_set_rtol(options, number_setting("rtol")));
    if (has_setting("atol"))
        check(fdde_options_set_atol(options, number_setting("atol")));
    if (has_setting("step"))
        check(fdde_options_set_step(options, number_setting("step")));
    if (has_setting("band_tolerance"))
        check(fdde_options_set_band_tolerance(options, number_setting("band_tolerance")));
    if (has_setting("cpu"))
        check(fdde_options_set_cpu(options, (fdde_cpu)count_setting("cpu")));
    return options;
}
