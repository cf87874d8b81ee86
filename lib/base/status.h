/* Failing with a message, and the argument checks that every public call shares. */
#ifndef FDI_BASE_STATUS_H
#define FDI_BASE_STATUS_H

#include "base/float_mode.h"

#include <fuzzydde/status.h>
#include <stddef.h>

enum {
    FDI_MESSAGE_SIZE = 1024
};

#define FDI_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Formats in the C locale. Its arguments may include fdde_last_error(), to add context. */
void fdi_set_message(const char *format, ...) FDI_PRINTF(1);

/* A macro, so that compilers and analysers see which status comes back. */
#define FDI_FAIL(status, ...) (fdi_set_message(__VA_ARGS__), (status))

#define FDI_TRY(call)                      \
    do {                                   \
        const fdde_status tried_ = (call); \
        if (tried_ != FDDE_OK)             \
            return tried_;                 \
    } while (0)

/* Refuses a NULL argument by its name. */
#define FDI_REQUIRE(pointer)                                                            \
    do {                                                                                \
        if (!(pointer))                                                                 \
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s: %s is NULL", __func__, #pointer); \
    } while (0)

/*
 * Comes first in a call that returns a handle, so that it is NULL after any failure. Like
 * FDI_USUAL_FLOAT_MODE, which it includes, it belongs in the function's outermost block.
 */
#define FDI_REQUIRE_OUT(out) \
    FDI_USUAL_FLOAT_MODE();  \
    FDI_REQUIRE(out);        \
    *(out) = NULL

/* Ends such a call: hands `made` over, or frees it if the variable `status` holds a failure. */
#define FDI_HAND_OVER(status, made, release, out) \
    ((status) == FDDE_OK ? (void)(*(out) = (made)) : release(made), (status))

fdde_status fdi_check_finite(const char *what, double value);
fdde_status fdi_check_positive(const char *what, double value);
fdde_status fdi_check_within(const char *what, double value, double low, double high);
fdde_status fdi_check_all_finite(const char *what, const double *values, size_t count);

/* A value of an enum whose values run from 0 to `last`. */
fdde_status fdi_check_choice(const char *type, int value, int last);

/* Fails with "there is no <what> <index>: <owner> has <count>". */
fdde_status fdi_check_item(const char *what, size_t index, const char *owner, size_t count);

/* Finite, and never falling. */
fdde_status fdi_check_sorted(const char *what, const double *values, size_t count);

fdde_status fdi_check_buffer(const char *what, size_t length, size_t needed);

/* Copies `count` values to a caller's buffer, if it has room. */
fdde_status fdi_copy_out(const char *what, const double *values, size_t count, double *buffer,
                         size_t length);

/* The status for what a user's callback returned. Undoes its change of the floating-point mode. */
fdde_status fdi_check_callback(const char *what, int result);

/*
 * The limit on the length of any array that a caller gives or asks for. It comes before the array
 * is read, catches a count that was negative or has saturated, and leaves room to add to a count,
 * or to turn it into bytes, without overflow.
 */
fdde_status fdi_check_count(const char *what, size_t count);

#endif
