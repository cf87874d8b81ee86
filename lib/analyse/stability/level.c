#include "analyse/stability/level.h"

#include "base/decimal.h"
#include "numeric/quadrature.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    FIRST_PANELS = 16,
    MOST_HALVINGS = 44,
    MOST_PANELS = 200000
};

/* Relative steps for differences by an input. A run has more noise than a formula. */
static const double DIFFERENCE = 1e-7, DIFFERENCE_AFTER_RUN = 1e-5;

/* A state with no size of its own is most likely a compartment like the others. */
static fdde_status find_sizes(fdi_level *level, const double *near, double *sizes)
{
    size_t n = level->start.field->order;
    double largest = 0;
    FDI_TRY(fdi_start_values(&level->start, sizes));
    for (size_t i = 0; i < n; i++) {
        sizes[i] = fabs(sizes[i]) > fabs(near[i]) ? sizes[i] : near[i];
        largest = fmax(largest, fabs(sizes[i]));
    }
    for (size_t i = 0; i < n; i++)
        if (!isnormal(sizes[i]))
            sizes[i] = isnormal(largest) ? largest : 1;
    return FDDE_OK;
}

fdde_status fdi_level_open(fdi_level *level, fdi_field *field, const double *near)
{
    size_t n = field->order;
    *level = (fdi_level){0};
    FDI_TRY(fdi_start_open(&level->start, field));
    fdi_arena *arena = &level->start.arena;
    double *sizes = NULL, *reference = fdi_arena_duplicate(arena, near, n, sizeof *near);
    double **vectors[] = {&level->gaps,   &level->gap_errors, &level->values,
                          &level->errors, &level->x,          &sizes};
    for (size_t i = 0; i < FDI_COUNT(vectors); i++)
        *vectors[i] = fdi_arena_allocate(arena, n, sizeof(double));
    level->sums = fdi_arena_allocate(arena, 3 * n, sizeof(double));
    level->inputs = fdi_arena_allocate(arena, 2 * field->input_count, sizeof(double));
    level->delays = fdi_arena_allocate(arena, field->delay_count, sizeof(double));
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(find_sizes(level, near, sizes));
    FDI_TRY(fdi_invariants_find(&level->invariants, field, reference, sizes, arena));
    for (size_t a = 0; a < level->invariants.count; a++)
        for (size_t k = 0; k < field->model->jump_count; k++)
            level->is_jumped |=
                level->invariants.weights[a * n + field->model->jumps[k].state] != 0;
    return FDDE_OK;
}

/* Lobatto's rule has the ends among its nodes, so no step in a history slips between. */
static fdde_status add_rule(fdi_level *level, size_t delay, double from, double to, double *sums,
                            double *errors)
{
    for (size_t j = 0; j < FDI_LOBATTO_6.count; j++) {
        fdi_quadrature_node node = fdi_panel_node(&FDI_LOBATTO_6, to - from, 0, j);
        FDI_TRY(fdi_start_history(&level->start, fmin(from + node.x, to), level->x));
        FDI_TRY(fdi_invariants_add_integrands(&level->invariants, delay, level->x, node.weight,
                                              sums, errors));
    }
    return FDDE_OK;
}

/* Adds the integrals between two ages. A panel is halved until that changes only the rounding. */
static fdde_status add_panel(fdi_level *level, size_t delay, double from, double to, int depth,
                             size_t *panels)
{
    size_t count = level->invariants.count;
    double *whole = level->sums, *halves = whole + count, *errors = halves + count;
    double middle = from / 2 + to / 2, share = (to - from) / level->delays[delay];
    memset(whole, 0, 3 * count * sizeof *whole);
    FDI_TRY(add_rule(level, delay, from, to, whole, errors));
    FDI_TRY(add_rule(level, delay, from, middle, halves, errors));
    FDI_TRY(add_rule(level, delay, middle, to, halves, errors));
    bool is_rough = false;
    for (size_t a = 0; a < count; a++)
        is_rough |= fabs(whole[a] - halves[a]) > 256 * (errors[a] / share + level->errors[a]);
    if (++*panels > MOST_PANELS)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "the history is too rough to integrate over the delay %s, which a "
                        "conserved quantity needs",
                        fdi_decimal_of(level->delays[delay]).text);
    if (is_rough && depth < MOST_HALVINGS) {
        FDI_TRY(add_panel(level, delay, from, middle, depth + 1, panels));
        return add_panel(level, delay, middle, to, depth + 1, panels);
    }
    for (size_t a = 0; a < count; a++) {
        level->values[a] += halves[a];
        level->errors[a] += errors[a];
    }
    return FDDE_OK;
}

static bool is_history_constant(const fdi_level *level)
{
    const fdi_start *start = &level->start;
    for (size_t i = 0; i < level->invariants.order; i++)
        if (start->tape.graph.nodes[start->roots[i]].uses & FDI_USES_TIME)
            return false;
    return true;
}

static void add_present(const fdi_level *level, const double *x, double *sums, double *errors)
{
    size_t n = level->invariants.order;
    for (size_t a = 0; a < level->invariants.count; a++)
        for (size_t i = 0; i < n; i++) {
            double term = level->invariants.weights[a * n + i] * x[i];
            sums[a] += term;
            errors[a] += DBL_EPSILON * (fabs(term) + fabs(sums[a]));
        }
}

static fdde_status add_constant_past(fdi_level *level, const double *x, double *sums,
                                     double *errors)
{
    for (size_t k = 0; k < level->start.field->delay_count; k++)
        if (level->delays[k] > 0)
            FDI_TRY(fdi_invariants_add_integrands(&level->invariants, k, x, level->delays[k], sums,
                                                  errors));
    return FDDE_OK;
}

static fdde_status add_history(fdi_level *level)
{
    if (is_history_constant(level)) {
        FDI_TRY(fdi_start_history(&level->start, 0, level->x));
        return add_constant_past(level, level->x, level->values, level->errors);
    }
    /* The sum that stands for an integral knows nothing of the history's corners. */
    if (level->invariants.has_past)
        FDI_TRY(fdi_model_refuse_integral(level->start.field->model,
                                          "a conserved total with a history that changes"));
    for (size_t k = 0; k < level->start.field->delay_count; k++) {
        double width = level->delays[k] / FIRST_PANELS;
        size_t panels = 0;
        for (int j = 0; width > 0 && j < FIRST_PANELS; j++)
            FDI_TRY(add_panel(level, k, j * width, (j + 1) * width, 0, &panels));
    }
    return FDDE_OK;
}

/* A delay that no invariant integrates over counts as 0. */
static fdde_status find_delays(fdi_level *level)
{
    fdi_field *field = level->invariants.field;
    if (!level->invariants.has_past)
        return FDDE_OK;
    FDI_TRY(fdi_field_evaluate(field, FDI_STAGE_VALUES, level->invariants.reference));
    for (size_t k = 0; k < field->delay_count; k++)
        level->delays[k] =
            fdi_field_delay_moves(field, k) ? 0 : fmax(field->values[field->order + k], 0);
    return FDDE_OK;
}

static fdde_status find_values(fdi_level *level)
{
    memset(level->values, 0, level->invariants.count * sizeof(double));
    memset(level->errors, 0, level->invariants.count * sizeof(double));
    if (level->stand_in) {
        add_present(level, level->stand_in, level->values, level->errors);
        return add_constant_past(level, level->stand_in, level->values, level->errors);
    }
    FDI_TRY(fdi_start_values(&level->start, level->x));
    if (level->is_jumped)
        FDI_TRY(fdi_start_run(&level->start, &level->start.last_jump, 1, level->x));
    add_present(level, level->x, level->values, level->errors);
    return level->invariants.has_past ? add_history(level) : FDDE_OK;
}

static fdde_status update(fdi_level *level)
{
    const fdi_field *field = level->invariants.field;
    size_t bytes = field->input_count * sizeof(double);
    if (level->is_current && memcmp(level->inputs, field->inputs, bytes) == 0)
        return FDDE_OK;
    level->is_current = false;
    if (field->input_count > 0)
        FDI_TRY(fdi_invariants_update(&level->invariants));
    FDI_TRY(find_delays(level));
    FDI_TRY(find_values(level));
    for (size_t a = 0; a < level->invariants.count; a++)
        if (!isfinite(level->values[a]))
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE,
                            "the initial values and the history give no finite value to a "
                            "conserved quantity that holds '%s'",
                            field->model->states[level->invariants.equations[a]].name);
    memcpy(level->inputs, field->inputs, bytes);
    level->is_current = true;
    return FDDE_OK;
}

fdde_status fdi_level_measure(fdi_level *level, const double *x)
{
    FDI_TRY(update(level));
    for (size_t a = 0; a < level->invariants.count; a++) {
        level->gaps[a] = -level->values[a];
        level->gap_errors[a] = level->errors[a];
    }
    add_present(level, x, level->gaps, level->gap_errors);
    return add_constant_past(level, x, level->gaps, level->gap_errors);
}

fdde_status fdi_level_derivative(fdi_level *level, const double *x, const double *way,
                                 bool looks_back, double *side)
{
    fdi_field *field = level->invariants.field;
    const size_t *equations = level->invariants.equations;
    double *kept = level->inputs + field->input_count, share = INFINITY;
    for (size_t k = 0; k < field->input_count; k++)
        if (way[k] != 0)
            share = fmin(share, fmax(fabs(field->inputs[k] / way[k]), 1e-3));
    if (share == INFINITY)
        return FDDE_OK;
    share *= (looks_back ? -1 : 1) * (level->is_jumped ? DIFFERENCE_AFTER_RUN : DIFFERENCE);
    FDI_TRY(fdi_level_measure(level, x));
    for (size_t a = 0; a < level->invariants.count; a++)
        side[equations[a]] = level->gaps[a];
    memcpy(kept, field->inputs, field->input_count * sizeof *kept);
    for (size_t k = 0; k < field->input_count; k++)
        field->inputs[k] += share * way[k];
    fdde_status status = fdi_level_measure(level, x);
    memcpy(field->inputs, kept, field->input_count * sizeof *kept);
    for (size_t a = 0; a < level->invariants.count; a++) {
        double change = side[equations[a]] - level->gaps[a];
        side[equations[a]] = fabs(change) <= level->gap_errors[a] ? 0 : change / share;
    }
    return status;
}

void fdi_level_fill_rows(const fdi_level *level, double *matrix, double *errors)
{
    const fdi_field *field = level->invariants.field;
    size_t n = field->order;
    for (size_t a = 0; a < level->invariants.count; a++) {
        const double *weights = level->invariants.weights + a * n;
        size_t row = level->invariants.equations[a] * n;
        for (size_t j = 0; j < n; j++) {
            matrix[row + j] = weights[j];
            errors[row + j] = DBL_EPSILON * fabs(weights[j]);
        }
        for (size_t k = 0; k < field->delay_count; k++)
            for (size_t at = 0; level->delays[k] > 0 && at < n * n; at++) {
                double factor = level->delays[k] * weights[at / n];
                matrix[row + at % n] += factor * field->jacobians[(1 + k) * n * n + at];
                errors[row + at % n] += fabs(factor) * field->jacobian_errors[(1 + k) * n * n + at];
            }
    }
}
