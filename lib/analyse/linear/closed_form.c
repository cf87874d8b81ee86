/* Reading and evaluating a closed form. */
#include "analyse/linear/closed_form.h"

#include "base/decimal.h"

#include <float.h>
#include <stdlib.h>

void fdde_closed_form_free(fdde_closed_form *form)
{
    if (!form)
        return;
    free(form->terms);
    free(form->text);
    free(form);
}

const char *fdde_closed_form_text(const fdde_closed_form *form)
{
    return form ? form->text : NULL;
}

double fdde_closed_form_origin(const fdde_closed_form *form)
{
    return form ? form->origin : NAN;
}

size_t fdde_closed_form_term_count(const fdde_closed_form *form)
{
    return form ? form->term_count : 0;
}

fdde_status fdde_closed_form_term(const fdde_closed_form *form, size_t index, fdde_term_kind *kind,
                                  double *coefficient, int *power, double *base, double *angle)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(form);
    FDI_TRY(fdi_check_item("term", index, "the closed form", form->term_count));
    const fdi_term *term = &form->terms[index];
    if (kind)
        *kind = term->kind;
    if (coefficient)
        *coefficient = term->coefficient;
    if (power)
        *power = term->power;
    if (base)
        *base = term->base;
    if (angle)
        *angle = term->angle;
    return FDDE_OK;
}

/* The term without its sine or cosine. */
static double envelope_at(const fdi_term *term, double k)
{
    if (term->kind == FDDE_TERM_IMPULSE)
        return k == term->power ? term->coefficient : 0;
    double power = pow(term->base, k), geometric = term->coefficient * power;
    if (!isnormal(power)) {
        /* The coefficient may bring it back in range. */
        double half = floor(k / 2);
        geometric = term->coefficient * pow(term->base, half) * pow(term->base, k - half);
    }
    return geometric == 0 ? 0 : geometric * pow(k, term->power);
}

double fdi_closed_form_at(const fdde_closed_form *form, double index, double *rounding)
{
    double k = index - form->origin, sum = 0;
    *rounding = 0;
    for (size_t i = 0; i < form->term_count; i++) {
        const fdi_term *term = &form->terms[i];
        double wave = term->kind == FDDE_TERM_COSINE ? cos(term->angle * k)
                      : term->kind == FDDE_TERM_SINE ? sin(term->angle * k)
                                                     : 1;
        double value = envelope_at(term, k) * wave;
        sum += value;
        *rounding += DBL_EPSILON / 2 * fabs(value);
    }
    return sum;
}

static fdde_status check_valid_steps(const fdde_closed_form *form, double index)
{
    double steps = index - form->start, largest = 0, worst = 0, valid_steps = 0;
    for (size_t i = 0; i < form->term_count; i++) {
        const fdi_term *term = &form->terms[i];
        double size = fabs(envelope_at(term, index - form->origin));
        double error = size * pow(steps / term->valid_steps, term->error_order);
        largest = fmax(largest, size);
        if (steps > term->valid_steps && error > worst) {
            worst = error;
            valid_steps = term->valid_steps;
        }
    }
    if (worst <= largest)
        return FDDE_OK;
    return FDI_FAIL(
        FDDE_ERROR_NOT_CONVERGED,
        "the closed form cannot keep the accuracy 1e-9 at n = %s: its roots are "
        "rounded, which shows after n = %s",
        fdi_decimal_of(index).text,
        fdi_decimal_of(fmax(form->last_checked, form->start + floor(valid_steps))).text);
}

static fdde_status evaluate(const fdde_closed_form *form, double index, double *value)
{
    FDI_TRY(fdi_check_index("an index", index));
    if (index < form->start)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the index %s is before the start, %s",
                        fdi_decimal_of(index).text, fdi_decimal_of(form->start).text);
    double rounding = 0;
    *value = fdi_closed_form_at(form, index, &rounding);
    if (!isfinite(*value))
        return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "the closed form overflows at n = %s",
                        fdi_decimal_of(index).text);
    return index > form->last_checked ? check_valid_steps(form, index) : FDDE_OK;
}

fdde_status fdde_closed_form_evaluate(const fdde_closed_form *form, const double *indices,
                                      size_t count, double *values, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(form);
    FDI_REQUIRE(indices);
    FDI_REQUIRE(values);
    FDI_TRY(fdi_check_buffer("values", length, count));
    for (size_t i = 0; i < count; i++)
        FDI_TRY(evaluate(form, indices[i], &values[i]));
    return FDDE_OK;
}
