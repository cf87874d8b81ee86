/* A closed form as an expression of model text. No number loses a digit. */
#include "analyse/linear/closed_form.h"
#include "base/decimal.h"

#include <float.h>
#include <string.h>

enum {
    MAX_TERM_LENGTH = 256,
    MAX_PI_DIVISOR = 60
};

typedef struct term_writer {
    char *text;
    size_t length, size;
    char index[48];     /* "n", or like "(n - 2017)" */
    const char *joiner; /* what goes before the next factor */
} term_writer;

static void FDI_PRINTF(2) put(term_writer *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    out->length +=
        fdi_format_list(out->text + out->length, out->size - out->length, format, arguments);
    va_end(arguments);
}

static void begin_factor(term_writer *out)
{
    put(out, "%s", out->joiner);
    out->joiner = "*";
}

/* A fraction such as 1/3 where the decimal would be long. */
static fdi_decimal number_text(double value)
{
    fdi_decimal number = fdi_decimal_of(value);
    double numerator = 0, denominator = 1;
    if (strlen(number.text) > 12 && fdi_as_fraction(value, 1e7, &numerator, &denominator))
        fdi_format(number.text, sizeof number.text, "%.0f/%.0f", numerator, denominator);
    return number;
}

static void put_angle(term_writer *out, double angle)
{
    for (int divisor = 2; divisor <= MAX_PI_DIVISOR; divisor++) {
        double multiple = round(angle / M_PI * divisor);
        if (fabs(multiple * M_PI / divisor - angle) > 1.5 * DBL_EPSILON * angle)
            continue;
        if (multiple != 1)
            put(out, "%.0f*", multiple);
        put(out, "pi*%s/%d", out->index, divisor);
        return;
    }
    put(out, "%s*%s", fdi_decimal_of(angle).text, out->index);
}

static void put_factors(term_writer *out, const fdi_term *term)
{
    if (term->power > 0) {
        begin_factor(out);
        put(out, "%s", out->index);
    }
    if (term->power > 1)
        put(out, "^%d", term->power);
    if (term->base != 1) {
        fdi_decimal base = number_text(term->base);
        bool is_bracketed = strpbrk(base.text, "-/e") != NULL;
        begin_factor(out);
        put(out, "%s%s%s^%s", is_bracketed ? "(" : "", base.text, is_bracketed ? ")" : "",
            out->index);
    }
    if (term->kind != FDDE_TERM_GEOMETRIC) {
        begin_factor(out);
        put(out, "%s(", term->kind == FDDE_TERM_COSINE ? "cos" : "sin");
        put_angle(out, term->angle);
        put(out, ")");
    }
}

static void put_term(term_writer *out, const fdi_term *term, double origin)
{
    if (out->length > 0)
        put(out, " %c ", term->coefficient < 0 ? '-' : '+');
    else if (term->coefficient < 0)
        put(out, "-");
    out->joiner = "";
    bool is_constant = term->kind == FDDE_TERM_GEOMETRIC && term->power == 0 && term->base == 1;
    if (fabs(term->coefficient) != 1 || is_constant) {
        begin_factor(out);
        put(out, "%s", number_text(fabs(term->coefficient)).text);
    }
    if (term->kind == FDDE_TERM_IMPULSE) {
        begin_factor(out);
        put(out, "(n == %.0f)", origin + term->power);
    } else {
        put_factors(out, term);
    }
}

fdde_status fdi_closed_form_write_text(fdde_closed_form *form)
{
    term_writer out = {.size = (form->term_count + 1) * MAX_TERM_LENGTH, .index = "n"};
    form->text = out.text = fdi_allocate(out.size, 1);
    if (!out.text)
        return FDDE_ERROR_MEMORY;
    if (form->origin != 0)
        fdi_format(out.index, sizeof out.index, "(n %c %.0f)", form->origin > 0 ? '-' : '+',
                   fabs(form->origin));
    for (size_t i = 0; i < form->term_count; i++)
        put_term(&out, &form->terms[i], form->origin);
    if (form->term_count == 0)
        put(&out, "0");
    return FDDE_OK;
}
