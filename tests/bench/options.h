/* The library's options, from a program's settings. It must also build with release 1.0.0. */
#ifndef TESTS_BENCH_OPTIONS_H
#define TESTS_BENCH_OPTIONS_H

#include <fuzzydde/fuzzydde.h>

/* Fails with the library's message unless the call succeeded. */
void check(fdde_status status);

/* The options that the settings ask for, with one thread unless they say otherwise. */
fdde_options *options_from_settings(void);

#endif
