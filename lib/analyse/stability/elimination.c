#include "analyse/stability/elimination.h"

/* Once weights are known, an equation's errors count for as much as they add to its invariant's. */
static void weigh_columns(fdi_elimination *e, const double *known, size_t count)
{
    size_t n = e->order;
    for (size_t a = 0; a < count; a++) {
        const double *weights = known + a * n;
        double noise = fdi_weighted_error(weights, e->noises, n);
        for (size_t i = 0; i < n; i++)
            if (weights[i] != 0)
                e->norms[i] = fmax(e->norms[i], noise / fabs(weights[i]));
    }
    for (size_t i = 0; i < n; i++)
        e->noises[i] = fmax(e->noises[i], e->norms[i]);
}

void fdi_elimination_scale(fdi_elimination *e, const double *known, size_t count)
{
    size_t n = e->order, rows = e->rows;
    for (size_t at = 0; at < n * rows; at++)
        e->noises[at / rows] = fmax(e->noises[at / rows], e->errors[at]);
    weigh_columns(e, known, count);
    for (size_t r = 0; r < rows; r++) {
        double largest = 0;
        for (size_t i = 0; i < n; i++)
            largest = fmax(largest, e->errors[i * rows + r] / e->noises[i]);
        for (size_t i = 0; largest > 0 && i < n; i++) {
            e->columns[i * rows + r] /= largest;
            e->errors[i * rows + r] /= largest;
        }
    }
    for (size_t i = 0; i < n; i++) {
        e->norms[i] = sqrt(fdi_dot(e->columns + i * rows, e->columns + i * rows, rows));
        e->noises[i] = sqrt(fdi_dot(e->errors + i * rows, e->errors + i * rows, rows));
        e->combinations[i * n + i] = 1;
    }
}

static double noise_of(const fdi_elimination *e, size_t column)
{
    return fdi_weighted_error(e->combinations + column * e->order, e->noises, e->order);
}

/* Above 1, a column is more than rounding. */
static double clarity(const fdi_elimination *e, size_t column)
{
    const double *values = e->columns + column * e->rows;
    double norm = sqrt(fdi_dot(values, values, e->rows));
    return norm == 0 ? 0 : norm / (e->margin * noise_of(e, column));
}

static void add_column(fdi_elimination *e, size_t to, size_t from, double factor)
{
    size_t n = e->order, rows = e->rows;
    fdi_add_multiple(e->columns + to * rows, factor, e->columns + from * rows, rows);
    fdi_add_multiple(e->combinations + to * n, factor, e->combinations + from * n, n);
}

/* One step of Gram and Schmidt's method: equations[last] is taken out of those before it. */
static void eliminate(fdi_elimination *e, const size_t *equations, size_t last)
{
    const double *pivot = e->columns + equations[last] * e->rows;
    double square = fdi_dot(pivot, pivot, e->rows);
    for (size_t k = 0; k < last; k++)
        add_column(e, equations[k], equations[last],
                   -fdi_dot(e->columns + equations[k] * e->rows, pivot, e->rows) / square);
}

size_t fdi_elimination_choose(fdi_elimination *e, size_t *equations)
{
    for (size_t i = 0; i < e->order; i++)
        equations[i] = i;
    for (size_t last = e->order; last-- > 0;) {
        size_t best = 0;
        double clearest = 0;
        for (size_t k = 0; k <= last; k++) {
            double own = clarity(e, equations[k]);
            best = own > clearest ? k : best;
            clearest = fmax(clearest, own);
        }
        if (clearest <= 1)
            return last + 1;
        size_t pivot = equations[best];
        equations[best] = equations[last];
        equations[last] = pivot;
        eliminate(e, equations, last);
    }
    return 0;
}

bool fdi_elimination_repeat(fdi_elimination *e, const size_t *equations, const double *known,
                            size_t count)
{
    size_t n = e->order;
    for (size_t last = n; last-- > count;) {
        bool is_open = clarity(e, equations[last]) <= 1;
        if (!is_open)
            eliminate(e, equations, last);
        for (size_t a = 0; is_open && a < count; a++)
            add_column(e, equations[a], equations[last], known[a * n + equations[last]]);
    }
    for (size_t a = 0; a < count; a++)
        if (clarity(e, equations[a]) > 1)
            return false;
    return true;
}

/* Most weights are whole numbers, and are made exactly so. */
void fdi_elimination_weights(const fdi_elimination *e, const size_t *equations, size_t count,
                             double *weights)
{
    size_t n = e->order;
    for (size_t a = 0; a < count; a++) {
        double noise = noise_of(e, equations[a]);
        for (size_t i = 0; i < n; i++) {
            double weight = e->combinations[equations[a] * n + i], whole = round(weight);
            weights[a * n + i] = fabs(weight - whole) * e->norms[i] <= noise ? whole : weight;
        }
    }
}
