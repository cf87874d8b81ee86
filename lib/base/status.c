#include "base/status.h"

#include "base/decimal.h"
#include "base/utf8.h"

#include <math.h>
#include <string.h>

static _Thread_local char last_message[FDI_MESSAGE_SIZE];

/* No default case: the compiler then warns of a status that has no text. */
const char *fdde_status_text(fdde_status status)
{
    switch (status) {
    case FDDE_OK: return "success";
    case FDDE_ERROR_ARGUMENT: return "invalid argument";
    case FDDE_ERROR_MEMORY: return "out of memory";
    case FDDE_ERROR_PARSE: return "mistake in a text";
    case FDDE_ERROR_NAME: return "unknown name";
    case FDDE_ERROR_DOMAIN: return "undefined result";
    case FDDE_ERROR_UNSUPPORTED: return "not supported";
    case FDDE_ERROR_LIMIT: return "size limit exceeded";
    case FDDE_ERROR_IO: return "file error";
    case FDDE_ERROR_CALLBACK: return "callback failed";
    case FDDE_ERROR_CANCELLED: return "cancelled";
    case FDDE_ERROR_NOT_FINITE: return "NaN or infinity";
    case FDDE_ERROR_BLOW_UP: return "solution blows up";
    case FDDE_ERROR_STEP_SIZE: return "step too small";
    case FDDE_ERROR_STEP_LIMIT: return "too many steps";
    case FDDE_ERROR_STIFF: return "stiff problem";
    case FDDE_ERROR_DELAY: return "negative delay";
    case FDDE_ERROR_NOT_CONVERGED: return "accuracy not reached";
    }
    return "unknown status";
}

const char *fdde_last_error(void)
{
    return last_message;
}

void fdi_set_message(const char *format, ...)
{
    char message[FDI_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    size_t length = fdi_format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    /* It may quote a name, a path or a text that is not UTF-8. */
    fdi_utf8_mend(message);
    memcpy(last_message, message, length + 1);
}

fdde_status fdi_check_finite(const char *what, double value)
{
    if (isfinite(value))
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s must be finite, but is %s", what,
                    fdi_decimal_of(value).text);
}

fdde_status fdi_check_positive(const char *what, double value)
{
    FDI_TRY(fdi_check_finite(what, value));
    if (value > 0)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s must be positive, but is %s", what,
                    fdi_decimal_of(value).text);
}

fdde_status fdi_check_within(const char *what, double value, double low, double high)
{
    if (value >= low && value <= high)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s must lie in [%g, %g], but is %s", what, low, high,
                    fdi_decimal_of(value).text);
}

fdde_status fdi_check_choice(const char *type, int value, int last)
{
    if (value >= 0 && value <= last)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%d is not a value of %s", value, type);
}

fdde_status fdi_check_item(const char *what, size_t index, const char *owner, size_t count)
{
    if (index < count)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_ARGUMENT, "there is no %s %zu: %s has %zu", what, index, owner,
                    count);
}

fdde_status fdi_check_count(const char *what, size_t count)
{
    const int power = SIZE_MAX > UINT32_MAX ? 36 : 27;
    if (count <= (size_t)1 << power)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_LIMIT, "%s would hold %s%zu values, but an array may hold 2^%d",
                    what, count == SIZE_MAX ? "at least " : "", count, power);
}

fdde_status fdi_check_all_finite(const char *what, const double *values, size_t count)
{
    FDI_TRY(fdi_check_count(what, count));
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s[%zu] must be finite, but is %s", what, i,
                            fdi_decimal_of(values[i]).text);
    return FDDE_OK;
}

fdde_status fdi_check_sorted(const char *what, const double *values, size_t count)
{
    FDI_TRY(fdi_check_all_finite(what, values, count));
    for (size_t i = 1; i < count; i++)
        if (values[i] < values[i - 1])
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "%s must be sorted in increasing order, but %s[%zu] = %s follows %s",
                            what, what, i, fdi_decimal_of(values[i]).text,
                            fdi_decimal_of(values[i - 1]).text);
    return FDDE_OK;
}

fdde_status fdi_check_buffer(const char *what, size_t length, size_t needed)
{
    FDI_TRY(fdi_check_count(what, needed));
    if (length >= needed)
        return FDDE_OK;
    return FDI_FAIL(FDDE_ERROR_ARGUMENT, "%s has room for %zu values, but %zu are needed", what,
                    length, needed);
}

fdde_status fdi_copy_out(const char *what, const double *values, size_t count, double *buffer,
                         size_t length)
{
    FDI_TRY(fdi_check_buffer(what, length, count));
    memcpy(buffer, values, count * sizeof *values);
    return FDDE_OK;
}

fdde_status fdi_check_callback(const char *what, int result)
{
    fdi_float_mode_reset();
    if (result == FDDE_CALLBACK_OK)
        return FDDE_OK;
    if (result == FDDE_CALLBACK_CANCEL)
        return FDI_FAIL(FDDE_ERROR_CANCELLED, "cancelled by %s", what);
    return FDI_FAIL(FDDE_ERROR_CALLBACK, "%s failed (it returned %d)", what, result);
}
