/* Vectors as MATLAB reads them, as far as they are arithmetic: numbers, pi, + - * / ^ and brackets.
 */
#include "base/decimal.h"
#include "rules/files/fis.h"
#include "rules/files/scanner.h"

#include <math.h>
#include <string.h>

enum {
    MAX_DEPTH = 32
};

typedef struct arithmetic {
    const char *at;
    size_t depth; /* of round brackets */
} arithmetic;

static bool at_space(const char *at)
{
    const char *next = at;
    fdi_skip_spaces(&next);
    return next > at;
}

static double take_signs(arithmetic *in)
{
    for (double sign = 1;;) {
        if (fdi_take_mark(&in->at, '-'))
            sign = -sign;
        else if (!fdi_take_mark(&in->at, '+'))
            return sign;
    }
}

/* Gives the operator that was taken, or NUL. */
static char take_operator(arithmetic *in, const char *operators)
{
    const char *next = in->at;
    fdi_skip_spaces(&next);
    /* [1 -2] has two numbers, but [1-2] and [1 - 2] have one. "//" starts a comment. */
    bool is_sign =
        in->depth == 0 && next > in->at && (*next == '-' || *next == '+') && !at_space(next + 1);
    if (fdi_at_line_end(next) || is_sign || !strchr(operators, *next))
        return '\0';
    in->at = next + 1;
    return *next;
}

static bool read_sum(arithmetic *in, double *value);

static bool read_primary(arithmetic *in, double *value)
{
    if (fdi_take_word(&in->at, "pi")) {
        *value = M_PI;
        return true;
    }
    if (fdi_take_mark(&in->at, '(')) {
        bool is_read =
            ++in->depth <= MAX_DEPTH && read_sum(in, value) && fdi_take_mark(&in->at, ')');
        in->depth--;
        return is_read;
    }
    const char *start = in->at;
    *value = fdi_decimal_parse(start, &in->at);
    return in->at > start;
}

/* As in MATLAB, -2^2 is -4, and 2^3^2 is 64. */
static bool read_power(arithmetic *in, double *value)
{
    double sign = take_signs(in);
    if (!read_primary(in, value))
        return false;
    while (take_operator(in, "^")) {
        double exponent = 0, exponent_sign = take_signs(in);
        if (!read_primary(in, &exponent))
            return false;
        *value = pow(*value, exponent_sign * exponent);
    }
    *value *= sign;
    return true;
}

static bool read_product(arithmetic *in, double *value)
{
    bool is_read = read_power(in, value);
    for (char mark = 0; is_read && (mark = take_operator(in, "*/"));) {
        double next = 0;
        is_read = read_power(in, &next);
        *value = mark == '*' ? *value * next : *value / next;
    }
    return is_read;
}

static bool read_sum(arithmetic *in, double *value)
{
    bool is_read = read_product(in, value);
    for (char mark = 0; is_read && (mark = take_operator(in, "+-"));) {
        double next = 0;
        is_read = read_product(in, &next);
        *value += mark == '+' ? next : -next;
    }
    return is_read;
}

fdde_status fdi_fis_read_vector(const char **at, double *values, size_t room, size_t *count)
{
    FDI_TRY(fdi_expect_mark(at, '['));
    for (*count = 0; !fdi_take_mark(at, ']'); fdi_take_mark(at, ',')) {
        arithmetic in = {*at, 0};
        double value = 0;
        /* "1.2.3" and "2pi" are not two numbers. */
        if (!read_sum(&in, &value) || !(at_space(in.at) || strchr(",]", *in.at)))
            return fdi_refuse_text(
                *at, "a number or ']' (arithmetic may use pi, + - * / ^ and brackets)");
        if (*count == room)
            return FDI_FAIL(FDDE_ERROR_LIMIT, "a list has more than %zu numbers", room);
        values[(*count)++] = value;
        *at = in.at;
    }
    return FDDE_OK;
}
