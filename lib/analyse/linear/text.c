/* A closed form as an expression of model text. No number loses a digit. */
#include "analyse/linear/closed_form.h"
#include "base/decimal.h"
#include "base/write.h"

#include <float.h>
#include <string.h>

enum {
    MAX_PI_DIVISOR = 60
};

typedef struct term_writer {
    FILE *stream;
    char index[48];     /* "n", or like "(n - 2017)" */
    const char *joiner; /* what goes before the next factor; NULL before the first term */
} term_writer;

static void begin_factor(term_writer *out)
{
    fprintf(out->stream, "%s", out->joiner);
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
            fprintf(out->stream, "%.0f*", multiple);
        fprintf(out->stream, "pi*%s/%d", out->index, divisor);
        return;
    }
    fprintf(out->stream, "%s*%s", fdi_decimal_of(angle).text, out->index);
}

static void put_factors(term_writer *out, const fdi_term *term)
{
    if (term->power > 0) {
        begin_factor(out);
        fprintf(out->stream, "%s", out->index);
    }
    if (term->power > 1)
        fprintf(out->stream, "^%d", term->power);
    if (term->base != 1) {
        fdi_decimal base = number_text(term->base);
        bool is_bracketed = strpbrk(base.text, "-/e") != NULL;
        begin_factor(out);
        fprintf(out->stream, "%s%s%s^%s", is_bracketed ? "(" : "", base.text,
                is_bracketed ? ")" : "", out->index);
    }
    if (term->kind != FDDE_TERM_GEOMETRIC) {
        begin_factor(out);
        fprintf(out->stream, "%s(", term->kind == FDDE_TERM_COSINE ? "cos" : "sin");
        put_angle(out, term->angle);
        fprintf(out->stream, ")");
    }
}

static void put_term(term_writer *out, const fdi_term *term, double origin)
{
    if (out->joiner)
        fprintf(out->stream, " %c ", term->coefficient < 0 ? '-' : '+');
    else if (term->coefficient < 0)
        fprintf(out->stream, "-");
    out->joiner = "";
    bool is_constant = term->kind == FDDE_TERM_GEOMETRIC && term->power == 0 && term->base == 1;
    if (fabs(term->coefficient) != 1 || is_constant) {
        begin_factor(out);
        fprintf(out->stream, "%s", number_text(fabs(term->coefficient)).text);
    }
    if (term->kind == FDDE_TERM_IMPULSE) {
        begin_factor(out);
        fprintf(out->stream, "(n == %.0f)", origin + term->power);
    } else {
        put_factors(out, term);
    }
}

static void put_form(FILE *stream, const void *context)
{
    const fdde_closed_form *form = context;
    term_writer out = {.stream = stream, .index = "n"};
    if (form->origin != 0)
        fdi_format(out.index, sizeof out.index, "(n %c %.0f)", form->origin > 0 ? '-' : '+',
                   fabs(form->origin));
    for (size_t i = 0; i < form->term_count; i++)
        put_term(&out, &form->terms[i], form->origin);
    if (form->term_count == 0)
        fputs("0", stream);
}

fdde_status fdi_closed_form_write_text(fdde_closed_form *form)
{
    return fdi_write_to_memory(put_form, form, &form->text);
}
