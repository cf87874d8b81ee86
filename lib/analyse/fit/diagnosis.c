#include "analyse/fit/diagnosis.h"

#include "numeric/linear_algebra.h"

#include <math.h>
#include <string.h>

/* At a minimum, a Gauss-Newton step is less than this many standard errors, or scales. */
static const double CONVERGED_ERRORS = 0.01, CONVERGED_SCALES = 1e-7;

/*
 * The singular value decomposition of the derivatives of the unknowns that are not pinned. Each
 * column is divided by its own error, so a singular value near 1 cannot be told from 0.
 */
typedef struct analysis {
    fdi_objective *objective;
    const fdi_jacobian *jacobian;
    const fdi_point *at;
    size_t loose[FDI_FIT_MAX_FREE], count, rank;
    double units[FDI_FIT_MAX_FREE], values[FDI_FIT_MAX_FREE];
    double reach[FDI_FIT_MAX_FREE]; /* the residuals along each left vector */
    double *matrix, *right;
    double threshold;
} analysis;

/* The part of the residuals that a step could remove, and yet be too small to matter or to see. */
static double negligible_reach(const analysis *a)
{
    const fdi_objective *objective = a->objective;
    double norm = a->at->norm, noise = fdi_objective_noise(objective, norm);
    double freedom = (double)(objective->observation_count - objective->unknown_count);
    return CONVERGED_ERRORS * norm / sqrt(fmax(freedom, 1)) + sqrt(10 * noise * norm) + 100 * noise;
}

static void sort_unknowns(analysis *a, fdde_standing *standings)
{
    for (size_t j = 0; j < a->objective->unknown_count; j++) {
        const fdi_bounds *bounds = &a->objective->bounds[j];
        bool is_kinked = a->jacobian->columns[j].is_kinked;
        standings[j] = a->at->x[j] == bounds->low    ? FDDE_STANDING_AT_LOW
                       : a->at->x[j] == bounds->high ? FDDE_STANDING_AT_HIGH
                       : is_kinked                   ? FDDE_STANDING_AT_KINK
                                                     : FDDE_STANDING_INTERIOR;
        /* One that merely rests on its bound may still trade off against others. */
        if (!is_kinked &&
            fdi_jacobian_outward_pull(a->jacobian, a->objective, a->at, j) <= negligible_reach(a))
            a->loose[a->count++] = j;
    }
}

static fdde_status decompose(analysis *a)
{
    size_t m = a->objective->observation_count, n = a->count;
    double *matrix = a->matrix = fdi_objective_doubles(a->objective, m, n);
    double *left = fdi_objective_doubles(a->objective, m, n);
    a->right = fdi_objective_doubles(a->objective, n, n);
    if (a->objective->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t k = 0; k < n; k++) {
        const fdi_jacobian_column *column = &a->jacobian->columns[a->loose[k]];
        a->units[k] = column->norm > 0 ? column->norm * column->error : 1;
        for (size_t i = 0; i < m; i++)
            matrix[i * n + k] = column->derivatives[i] / a->units[k];
    }
    FDI_TRY(fdi_singular_values(m, n, matrix, a->values, left, a->right));
    a->threshold = 3 * sqrt((double)n);
    for (; a->rank < n && a->values[a->rank] > a->threshold; a->rank++)
        for (size_t i = 0; i < m; i++)
            a->reach[a->rank] += left[i * n + a->rank] * a->at->residuals[i];
    return FDDE_OK;
}

static double gauss_newton_step(const analysis *a, size_t k)
{
    double step = 0;
    for (size_t i = 0; i < a->rank; i++)
        step -= a->right[i * a->count + k] * a->reach[i] / a->values[i];
    return step / a->units[k];
}

static fdde_status refuse_point(const analysis *a, const char *cause, const bool *chosen,
                                bool blames_model)
{
    const fdi_objective *objective = a->objective;
    return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                    "no minimum was found: %s %s. Try other starting values, bounds, or fewer "
                    "free quantities%s%s",
                    cause, fdi_fitter_list(objective->fitter, a->at->x, chosen).text,
                    blames_model ? ". Close by, the model fails: " : "",
                    blames_model ? objective->predictor.failure_message : "");
}

/* Whether the model fails a short way along the step, and so is what stopped the descent. */
static fdde_status meets_failure(const analysis *a, double longest, bool *fails)
{
    double x[FDI_FIT_MAX_FREE], norm = 0;
    memcpy(x, a->at->x, a->objective->unknown_count * sizeof *x);
    for (size_t k = 0; k < a->count; k++) {
        size_t j = a->loose[k];
        double step = gauss_newton_step(a, k) * fmin(1, 0.01 / longest);
        x[j] = fdi_objective_clamp(a->objective, j, x[j] + step);
    }
    FDI_TRY(fdi_objective_evaluate(a->objective, x, 1, NULL, &norm));
    *fails = isinf(norm);
    return FDDE_OK;
}

static fdde_status check_stationary(const analysis *a)
{
    double steps[FDI_FIT_MAX_FREE], longest = 0;
    for (size_t k = 0; k < a->count; k++) {
        steps[k] = fabs(gauss_newton_step(a, k)) / fdi_jacobian_scale(a->jacobian, a->loose[k]);
        longest = fmax(longest, steps[k]);
    }
    if (fdi_fit_norm(a->reach, a->rank) <= negligible_reach(a) || longest <= CONVERGED_SCALES)
        return FDDE_OK;
    bool chosen[FDI_FIT_MAX_FREE] = {false}, fails = false;
    for (size_t k = 0; k < a->count; k++)
        chosen[a->loose[k]] = steps[k] >= 0.01 * longest;
    FDI_TRY(meets_failure(a, longest, &fails));
    return refuse_point(a, "the sum of squares is still falling at", chosen, fails);
}

/* With one kink the point is a minimum along its axis; two may be a ridge that leads downhill. */
static fdde_status check_smooth(const analysis *a)
{
    bool kinked[FDI_FIT_MAX_FREE] = {false}, blocked[FDI_FIT_MAX_FREE] = {false};
    size_t n = a->objective->unknown_count, kinks = 0;
    for (size_t j = 0; j < n; j++) {
        kinked[j] = a->jacobian->columns[j].is_kinked;
        blocked[j] = a->jacobian->columns[j].is_blocked;
        kinks += kinked[j];
    }
    if (memchr(blocked, true, n))
        return refuse_point(a, "there is no room to take a slope at", blocked, true);
    return kinks > 1 ? refuse_point(a, "the sum of squares is not smooth at", kinked, false)
                     : FDDE_OK;
}

/* An entry of the inverse of the scaled normal matrix, within the directions that are known. */
static double inverse_entry(const analysis *a, size_t k, size_t l)
{
    double sum = 0;
    for (size_t i = 0; i < a->rank; i++)
        sum +=
            a->right[i * a->count + k] * a->right[i * a->count + l] / (a->values[i] * a->values[i]);
    return sum;
}

/* It is, if the lost directions would make most of its variance even at the threshold. */
static bool is_undetermined(const analysis *a, size_t k)
{
    double lost = 0;
    for (size_t i = a->rank; i < a->count; i++)
        lost += a->right[i * a->count + k] * a->right[i * a->count + k];
    return lost > a->threshold * a->threshold * inverse_entry(a, k, k);
}

static size_t count_informative(const analysis *a)
{
    size_t count = 0;
    for (size_t i = 0; i < a->objective->observation_count; i++) {
        bool depends = false;
        for (size_t j = 0; j < a->objective->unknown_count; j++)
            depends = depends || a->jacobian->columns[j].derivatives[i] != 0;
        count += depends;
    }
    return count;
}

static fdde_status refuse_undetermined(const analysis *a, const fdde_standing *standings)
{
    const fdde_fitter *fitter = a->objective->fitter;
    bool idle[FDI_FIT_MAX_FREE] = {false}, tied[FDI_FIT_MAX_FREE] = {false};
    size_t n = fitter->unknown_count, tied_count = 0, informative = count_informative(a);
    for (size_t j = 0; j < n; j++) {
        if (standings[j] == FDDE_STANDING_UNDETERMINED)
            (a->jacobian->columns[j].norm > 0 ? tied : idle)[j] = true;
        tied_count += tied[j];
    }
    fdi_set_message("%s", "");
    if (tied_count > 0 && informative < n)
        fdi_set_message("too few data: only %zu of the observations depend on the %zu free "
                        "quantities, so ",
                        informative, n);
    if (tied_count > 0)
        fdi_set_message("%sthe data cannot %s: other values fit as well as %s; ", fdde_last_error(),
                        tied_count > 1 ? "tell some free quantities apart" : "fix a free quantity",
                        fdi_fitter_list(fitter, a->at->x, tied).text);
    if (memchr(idle, true, n))
        fdi_set_message("%sthe fitted values do not depend on %s, at least near there; ",
                        fdde_last_error(), fdi_fitter_list(fitter, a->at->x, idle).text);
    return FDI_FAIL(FDDE_ERROR_DOMAIN, "%sfree fewer, or give bounds or more data",
                    fdde_last_error());
}

/* Standard errors come from the information that is expected, as in generalised linear models. */
static fdde_status take_expected_information(analysis *a)
{
    fdi_objective *objective = a->objective;
    size_t m = objective->observation_count, n = a->count;
    double norm = 0, slope = 0;
    FDI_TRY(fdi_objective_evaluate(objective, a->at->x, 1, NULL, &norm));
    for (size_t i = 0; i < m; i++) {
        double expected = fdi_errors_expected_slope(&objective->errors, i, objective->means[i]);
        fdi_errors_residual(&objective->errors, i, objective->means[i], &slope);
        for (size_t k = 0; k < n && slope > 0; k++)
            a->matrix[i * n + k] *= expected / slope;
    }
    return fdi_singular_values(m, n, a->matrix, a->values, NULL, a->right);
}

static double scatter_of(const analysis *a, size_t freedom)
{
    const fdi_errors *errors = &a->objective->errors;
    if (fdi_errors_are_least_squares(errors) && isnan(errors->fitter->dispersion))
        return freedom > 0 ? a->at->norm / sqrt((double)freedom) : NAN;
    if (fdi_errors_need_dispersion(errors) && freedom == 0)
        return NAN;
    return fdi_errors_scale(errors) / a->objective->unit;
}

static void fill_errors(const analysis *a, fdi_diagnosis *diagnosis)
{
    size_t n = a->objective->unknown_count;
    double scatter = scatter_of(a, diagnosis->degrees_of_freedom);
    double spreads[FDI_FIT_MAX_FREE];
    for (size_t j = 0; j < n; j++)
        diagnosis->errors[j] =
            diagnosis->standings[j] == FDDE_STANDING_UNDETERMINED ? INFINITY : NAN;
    for (size_t i = 0; i < n * n; i++)
        diagnosis->correlation[i] = NAN;
    for (size_t k = 0; k < a->count; k++) {
        bool is_interior = diagnosis->standings[a->loose[k]] == FDDE_STANDING_INTERIOR;
        spreads[k] = is_interior ? sqrt(inverse_entry(a, k, k)) : NAN;
        if (!is_interior)
            continue;
        diagnosis->errors[a->loose[k]] = scatter * spreads[k] / a->units[k];
        for (size_t l = 0; l <= k; l++)
            diagnosis->correlation[a->loose[k] * n + a->loose[l]] =
                diagnosis->correlation[a->loose[l] * n + a->loose[k]] =
                    l == k ? 1 : inverse_entry(a, k, l) / (spreads[k] * spreads[l]);
    }
}

fdde_status fdi_diagnose(fdi_objective *objective, fdi_jacobian *jacobian, const fdi_point *at,
                         fdi_diagnosis *diagnosis)
{
    analysis a = {.objective = objective, .jacobian = jacobian, .at = at};
    FDI_TRY(fdi_jacobian_measure_errors(jacobian, objective, at));
    FDI_TRY(check_smooth(&a));
    sort_unknowns(&a, diagnosis->standings);
    if (a.count > 0)
        FDI_TRY(decompose(&a));
    FDI_TRY(check_stationary(&a));
    for (size_t k = 0; k < a.count; k++)
        if (is_undetermined(&a, k))
            diagnosis->standings[a.loose[k]] = FDDE_STANDING_UNDETERMINED;
    if (a.rank < a.count && !objective->fitter->accepts_undetermined)
        return refuse_undetermined(&a, diagnosis->standings);
    /* An observation of a fixed initial value must not make an interpolation look precise. */
    size_t determined = objective->unknown_count - (a.count - a.rank);
    bool interpolates = determined > 0 && count_informative(&a) <= determined;
    diagnosis->degrees_of_freedom = interpolates ? 0 : objective->observation_count - determined;
    if (a.count > 0 && !fdi_errors_are_least_squares(&objective->errors))
        FDI_TRY(take_expected_information(&a));
    fill_errors(&a, diagnosis);
    return FDDE_OK;
}
