/* All equilibria in a box: Newton's method from ever more points, until more find nothing new. */
#include "analyse/stability/equilibrium.h"
#include "base/decimal.h"
#include "base/hash.h"
#include "base/options.h"

#include <stdlib.h>

enum {
    FIRST_STARTS = 512, /* for each state, up to four */
    DEFAULT_BUDGET = 1 << 20,

    MOST_SINGULAR = 48,
    MOST_FOUND = 20000
};

/* Shares of the box's sides. */
static const double SAME = 1e-13, SAME_IF_SINGULAR = 1e-4, LEAST_OFFSET = 1e-10;

/* A cycle's points, then how near another must be to count as the same. */
typedef struct record {
    double *points;
    size_t order;
} record;

typedef struct box_search {
    fdi_steady steady;
    fdi_progress progress;
    double *box, *bounds; /* the lows, then the highs */
    double *x, *points;
    record *found;
    size_t count, capacity, singular_count;
    bool has_finite_start;
} box_search;

/* Populations rest at 0 or orders of magnitude below a box's size, so half the starts go there. */
static double place(double low, double high, size_t start, size_t state)
{
    double kind = start % 2 ? fdi_hash_uniform(start, 2 * state + 1) : 1,
           share = fdi_hash_uniform(start, 2 * state);
    double least = fmin(fmax(0, low), high);
    if (kind >= 0.7)
        return low + share * (high - low);
    if (kind < 0.25)
        return kind < 0.15 ? least : kind < 0.2 ? low : high;
    double far = least == high || (low < least && kind < 0.475) ? low : high;
    return least + pow(LEAST_OFFSET, share) * (far - least);
}

static double tolerance(const box_search *self, size_t state)
{
    const fdi_steady *steady = &self->steady;
    return 8 * steady->state_errors[state] +
           (steady->is_singular ? SAME_IF_SINGULAR : SAME) * steady->typical[state];
}

static bool is_inside(const box_search *self)
{
    size_t n = self->steady.order;
    for (size_t at = 0; at < self->steady.period * n; at++) {
        double slack = 8 * self->steady.state_errors[at % n];
        if (self->points[at] < self->box[at % n] - slack ||
            self->points[at] > self->box[n + at % n] + slack)
            return false;
    }
    return true;
}

static bool is_known(const box_search *self)
{
    size_t n = self->steady.order, period = self->steady.period;
    for (size_t k = 0; k < self->count; k++)
        for (size_t step = 0; step < period; step++) {
            const double *point = self->found[k].points + step * n;
            const double *tolerances = self->found[k].points + period * n;
            size_t i = 0;
            while (i < n && fabs(point[i] - self->x[i]) <= tolerances[i] + tolerance(self, i))
                i++;
            if (i == n)
                return true;
        }
    return false;
}

static int compare_points(const double *a, const double *b, size_t order)
{
    for (size_t i = 0; i < order; i++)
        if (fabs(a[i] - b[i]) > 1e-10 * fabs(a[i]))
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

static int by_first_point(const void *first, const void *second)
{
    const record *a = first, *b = second;
    return compare_points(a->points, b->points, a->order);
}

/* A cycle is kept from its least point on. */
static fdde_status add(box_search *self)
{
    size_t n = self->steady.order, period = self->steady.period, least = 0;
    self->singular_count += self->steady.is_singular;
    if (self->singular_count > MOST_SINGULAR) {
        fdi_set_message(
            "the equilibria are not isolated, as when a total is conserved: eliminate a "
            "state, or seek one near a guess. One is");
        fdi_steady_blame_point(&self->steady, self->x);
        return FDDE_ERROR_DOMAIN;
    }
    if (self->count == MOST_FOUND)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "the box holds more than %d equilibria", MOST_FOUND);
    FDI_TRY(fdi_reserve(&self->found, &self->capacity, self->count + 1, sizeof *self->found));
    double *kept = fdi_arena_allocate(&self->steady.arena, (period + 1) * n, sizeof *kept);
    if (!kept)
        return FDDE_ERROR_MEMORY;
    for (size_t step = 1; step < period; step++)
        if (compare_points(self->points + step * n, self->points + least * n, n) < 0)
            least = step;
    for (size_t at = 0; at < period * n; at++)
        kept[at] = self->points[(least * n + at) % (period * n)];
    /* The later points of a cycle inherit the first one's error, magnified. */
    for (size_t i = 0; i < n; i++)
        kept[period * n + i] = tolerance(self, i) + (period > 1) * 1e-9 * self->steady.typical[i];
    self->found[self->count++] = (record){kept, n};
    return FDDE_OK;
}

static fdde_status try_start(box_search *self, size_t start)
{
    fdi_steady *steady = &self->steady;
    size_t n = steady->order, period = 0;
    for (size_t i = 0; i < n; i++)
        self->x[i] = place(self->box[i], self->box[n + i], start, i);
    if (start == 0)
        FDI_TRY(fdi_steady_check_time(steady, self->x));
    FDI_TRY(fdi_steady_evaluate(steady, FDI_STAGE_VALUES, self->x, NULL));
    if (fdi_steady_length(steady, self->x, steady->residual) == INFINITY)
        return FDDE_OK;
    self->has_finite_start = true;
    FDI_TRY(fdi_steady_newton(steady, self->x, FDI_EFFORT_FULL, self->bounds));
    FDI_TRY(fdi_steady_trace(steady, self->x, self->points, &period));
    return period == steady->period && is_inside(self) && !is_known(self) ? add(self) : FDDE_OK;
}

static fdde_status search(box_search *self, const fdde_options *options)
{
    size_t budget = options->budget ? options->budget : DEFAULT_BUDGET;
    size_t goal = FIRST_STARTS * fdi_size_min(self->steady.order, 4), start = 0;
    for (; start < goal && start < budget; start++) {
        size_t before = self->count;
        fdde_status status = try_start(self, start);
        FDI_TRY(fdi_is_miss(status) ? FDDE_OK : status);
        FDI_TRY(fdi_progress_report(&self->progress, 0.99 * (double)start / (double)goal));
        /* With many equilibria some have small basins, and so more tries are due. */
        if (self->count > before)
            goal = fdi_size_max(goal, 4 * start + 64 * self->count * self->steady.period);
    }
    if (!self->has_finite_start)
        return FDI_FAIL(FDDE_ERROR_NOT_FINITE,
                        "the equations fail, or are not finite, at all %zu points tried in the box",
                        start);
    if (start < goal)
        return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                        "%zu equilibria were found from the budget of %zu starting points, but "
                        "there may be more: raise the budget",
                        self->count, budget);
    if (self->count > 1)
        qsort(self->found, self->count, sizeof *self->found, by_first_point);
    return fdi_progress_report(&self->progress, 1);
}

static fdde_status set_box(box_search *self, const double *lows, const double *highs)
{
    fdi_steady *steady = &self->steady;
    size_t n = steady->order;
    self->box = fdi_arena_allocate(&steady->arena, 2 * n, sizeof(double));
    self->bounds = fdi_arena_allocate(&steady->arena, 2 * n, sizeof(double));
    self->x = fdi_arena_allocate(&steady->arena, n, sizeof(double));
    self->points = fdi_arena_allocate(&steady->arena, steady->period * n, sizeof(double));
    if (steady->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < n; i++) {
        long offset = 0;
        size_t owner = fdi_state_owner(steady->field->model, i, &offset);
        double low = lows[owner], high = highs[owner], width = high - low;
        if (!(width > 0 && width < INFINITY))
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "the range of '%s' must be finite and rise, but goes from %s to %s",
                            steady->field->model->states[owner].name, fdi_decimal_of(low).text,
                            fdi_decimal_of(high).text);
        self->box[i] = low;
        self->box[n + i] = high;
        self->bounds[i] = low - width;
        self->bounds[n + i] = high + width;
        steady->typical[i] = width;
    }
    return FDDE_OK;
}

fdde_status fdde_equilibrium_find_all(const fdde_model *model, size_t period, const double *lows,
                                      const double *highs, size_t state_count,
                                      const fdde_options *options, double *points, size_t length,
                                      size_t *count)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(count);
    *count = 0;
    FDI_REQUIRE(model);
    FDI_REQUIRE(lows);
    FDI_REQUIRE(highs);
    if (length > 0)
        FDI_REQUIRE(points);
    if (state_count != model->visible_state_count)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the box has %zu sides, but the model has %zu states",
                        state_count, model->visible_state_count);
    box_search self = {.progress = fdi_progress_begin(options)};
    fdde_status status = fdi_steady_open(&self.steady, model, period, NULL, 0);
    if (status == FDDE_OK)
        status = set_box(&self, lows, highs);
    if (status == FDDE_OK)
        status = search(&self, fdi_options_or_defaults(options));
    *count = status == FDDE_OK ? self.count : 0;
    for (size_t k = 0; k < *count && (k + 1) * period * state_count <= length; k++)
        fdi_copy_visible(model, self.found[k].points, period, points + k * period * state_count);
    free(self.found);
    fdi_steady_close(&self.steady);
    return status;
}
