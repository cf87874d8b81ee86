/* What the linearisation at an equilibrium says. */
#include "analyse/stability/equilibrium.h"

#include <float.h>

/* Rounding splits a double real root into a pair about this far from the axis. */
static const double DOUBLE_ROOT_BLUR = 1e-7;

size_t fdde_equilibrium_order(const fdde_equilibrium *equilibrium)
{
    return equilibrium ? equilibrium->linear.order : 0;
}

size_t fdde_equilibrium_matrix_count(const fdde_equilibrium *equilibrium)
{
    return equilibrium ? equilibrium->linear.term_count : 0;
}

fdde_status fdde_equilibrium_matrix(const fdde_equilibrium *equilibrium, size_t index,
                                    double *delay, double *matrix, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(equilibrium);
    FDI_REQUIRE(matrix);
    const fdi_linear_system *linear = &equilibrium->linear;
    size_t entries = linear->order * linear->order;
    FDI_TRY(fdi_check_item("matrix", index, "the linearisation", linear->term_count));
    FDI_TRY(fdi_copy_out("matrix", linear->matrices + index * entries, entries, matrix, length));
    if (delay)
        *delay = linear->delays[index];
    return FDDE_OK;
}

fdde_status fdde_equilibrium_roots(const fdde_equilibrium *equilibrium, double *real,
                                   double *imaginary, size_t length, size_t *count)
{
    FDI_USUAL_FLOAT_MODE();
    return fdde_equilibrium_roots_with_options(equilibrium, NULL, real, imaginary, length, count);
}

fdde_status fdde_equilibrium_roots_with_options(const fdde_equilibrium *equilibrium,
                                                const fdde_options *options, double *real,
                                                double *imaginary, size_t length, size_t *count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(count);
    *count = 0;
    FDI_REQUIRE(equilibrium);
    FDI_REQUIRE(real);
    FDI_REQUIRE(imaginary);
    FDI_TRY(fdi_check_buffer("roots", length, 1));
    if (length > FDI_MAX_ROOTS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "%zu roots are more than the limit of %d", length,
                        FDI_MAX_ROOTS);
    FDI_AUTO_FREE double complex *roots = fdi_allocate(length, sizeof *roots);
    if (!roots)
        return FDDE_ERROR_MEMORY;
    fdi_progress progress = fdi_progress_begin(options);
    FDI_TRY(fdi_dominant_roots(&equilibrium->linear, length, roots, count, &progress));
    for (size_t i = 0; i < *count; i++) {
        real[i] = creal(roots[i]);
        imaginary[i] = cimag(roots[i]);
    }
    return FDDE_OK;
}

fdde_status fdde_equilibrium_real_roots(const fdde_equilibrium *equilibrium, double *roots,
                                        size_t length, size_t *count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(count);
    *count = 0;
    FDI_REQUIRE(equilibrium);
    FDI_REQUIRE(roots);
    FDI_TRY(fdi_check_buffer("roots", length, 2));
    const fdi_linear_system *linear = &equilibrium->linear;
    double present = 0, delayed = 0, delay = 0;
    bool is_scalar = linear->order == 1 && !linear->is_discrete;
    for (size_t term = 0; is_scalar && term < linear->term_count; term++) {
        if (linear->delays[term] == 0) {
            present += linear->matrices[term];
        } else if (linear->matrices[term] != 0) {
            is_scalar = delay == 0 || delay == linear->delays[term];
            delay = linear->delays[term];
            delayed += linear->matrices[term];
        }
    }
    if (!is_scalar)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "all real roots are known only for one differential equation with one "
                        "delay: take the dominant roots instead");
    if (!isfinite(present * delay))
        return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "the rate %g times the delay %g overflows", present,
                        delay);
    *count = fdi_scalar_real_roots(present, delayed, delay, roots);
    return FDDE_OK;
}

static fdde_portrait portrait_of(const fdi_linear_system *linear, const double complex *roots,
                                 size_t count, double error_bound)
{
    bool turns = fabs(cimag(roots[0])) > DOUBLE_ROOT_BLUR * cabs(roots[0]);
    double first = fdi_growth(linear, roots[0]);
    if (fabs(first) <= error_bound)
        return turns ? FDDE_PORTRAIT_CENTRE : FDDE_PORTRAIT_DEGENERATE;
    double rounding = fmax(error_bound, 64 * DBL_EPSILON * cabs(roots[0]));
    if (first > 0 && fdi_growth(linear, roots[count - 1]) < -rounding)
        return FDDE_PORTRAIT_SADDLE;
    if (first > 0 && count > 1 && fdi_growth(linear, roots[count - 1]) <= rounding)
        return FDDE_PORTRAIT_DEGENERATE;
    return turns ? FDDE_PORTRAIT_FOCUS : FDDE_PORTRAIT_NODE;
}

static bool has_delay(const fdi_linear_system *linear)
{
    for (size_t term = 0; term < linear->term_count; term++)
        if (linear->delays[term] > 0)
            return true;
    return false;
}

static fdde_status classify(const fdi_linear_system *linear, const fdde_options *options,
                            fdde_verdict *verdict, fdde_portrait *portrait)
{
    size_t count = has_delay(linear) ? 1 : linear->order;
    FDI_AUTO_FREE double complex *roots = fdi_allocate(count, sizeof *roots);
    if (!roots)
        return FDDE_ERROR_MEMORY;
    double error_bound = 0;
    fdi_progress progress = fdi_progress_begin(options);
    FDI_TRY(fdi_dominant_roots(linear, count, roots, &count, &progress));
    FDI_TRY(fdi_growth_error(linear, roots[0], &error_bound, &progress));
    double growth = fdi_significant_growth(fdi_growth(linear, roots[0]), error_bound);
    if (verdict)
        *verdict = growth < 0   ? FDDE_VERDICT_STABLE
                   : growth > 0 ? FDDE_VERDICT_UNSTABLE
                                : FDDE_VERDICT_MARGINAL;
    if (portrait)
        *portrait = portrait_of(linear, roots, count, error_bound);
    return FDDE_OK;
}

fdde_status fdde_equilibrium_classify(const fdde_equilibrium *equilibrium, fdde_verdict *verdict,
                                      fdde_portrait *portrait)
{
    FDI_USUAL_FLOAT_MODE();
    return fdde_equilibrium_classify_with_options(equilibrium, NULL, verdict, portrait);
}

fdde_status fdde_equilibrium_classify_with_options(const fdde_equilibrium *equilibrium,
                                                   const fdde_options *options,
                                                   fdde_verdict *verdict, fdde_portrait *portrait)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(equilibrium);
    return classify(&equilibrium->linear, options, verdict, portrait);
}

fdde_status fdde_equilibrium_classify_within(const fdde_equilibrium *equilibrium,
                                             const fdde_options *options, fdde_verdict *verdict,
                                             fdde_portrait *portrait)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(equilibrium);
    fdi_linear_system within = equilibrium->linear;
    within.neutral_count = equilibrium->selection.neutral_count;
    return classify(&within, options, verdict, portrait);
}

static bool underflows(double a, double b)
{
    return a != 0 && b != 0 && fabs(a * b) < DBL_MIN;
}

fdde_status fdde_equilibrium_trace_test(const fdde_equilibrium *equilibrium, double *trace,
                                        double *determinant, int *is_passed)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(equilibrium);
    const fdi_linear_system *linear = &equilibrium->linear;
    if (linear->order != 2 || linear->term_count != 1)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "the trace and determinant test is for order 2 and no delays, but the "
                        "order is %zu and the delays are %zu",
                        linear->order, linear->term_count - 1);
    const double *a = linear->matrices, *e = linear->errors;
    double sum = a[0] + a[3], product = a[0] * a[3] - a[1] * a[2];
    bool is_lost = fabs(product) < DBL_MIN && (underflows(a[0], a[3]) || underflows(a[1], a[2]));
    if (!isfinite(sum) || !isfinite(product) || is_lost)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "the trace or the determinant of [%g, %g; %g, %g] is too large or too "
                        "small to hold: change units",
                        a[0], a[1], a[2], a[3]);
    double sum_error = 2 * (e[0] + e[3]), product_error = 0;
    for (size_t at = 0; at < 4; at++)
        product_error += 2 * e[at] * (fabs(a[3 - at]) + e[3 - at]);
    if (trace)
        *trace = sum;
    if (determinant)
        *determinant = product;
    if (is_passed && linear->is_discrete)
        *is_passed =
            fabs(sum) + sum_error < 1 + product - product_error && product + product_error < 1;
    else if (is_passed)
        *is_passed = sum + sum_error < 0 && product - product_error > 0;
    return FDDE_OK;
}
