/*
 * One step by the Taylor series of the solution. The series is its own dense output, and its last
 * terms tell how far it holds, so the step is cut to that length instead of being rejected.
 */
#include "integrate/kernel/stepping/stepping.h"
#include "integrate/kernel/stepping/workspace.h"

/* The term before the last counts too, since every other one may vanish. */
static const double EARLIER_TERM_SHARE = 0.25;
/* By order. These make the errors about those of the Runge-Kutta pairs at the same rtol. */
static const double LOW_SAFETY = 0.9, HIGH_SAFETY = 0.8;
/* In slacks of the time. Runge-Kutta steps find out what is wrong with a shorter one. */
static const double SHORTEST_STEP = 1e4;

/* The coefficients of `count` vectors from `at` on: [series][order][vector]. */
typedef struct group {
    vec *coefficients;
    const double *values;
    size_t at, count, length, stride;
} group;

FDI_INLINE vec *coefficient(const group *g, size_t series, size_t order)
{
    return g->coefficients + series * g->length + order * FDI_SERIES_VECTORS;
}

FDI_INLINE const vec *value_of(const group *g, size_t place)
{
    return VECS(g->values, place * g->stride + g->at);
}

FDI_INLINE void add_products(const group *g, const vec *a, const vec *b, vec *sums)
{
    FDI_EACH_OF (v, g->count)
        sums[v] = vec_fma(a[v], b[v], sums[v]);
}

/* Adds a_j b_(k - j) for j from `first` to below `end`. */
FDI_INLINE void convolve(const group *g, size_t a, size_t b, size_t k, size_t first, size_t end,
                         vec *sums)
{
    const vec *rising = coefficient(g, a, first), *falling = coefficient(g, b, k - first);
    for (size_t j = first; j < end;
         j++, rising += FDI_SERIES_VECTORS, falling -= FDI_SERIES_VECTORS)
        add_products(g, rising, falling, sums);
}

FDI_INLINE void square(const group *g, size_t a, size_t k, vec *sums)
{
    convolve(g, a, a, k, 0, (k + 1) / 2, sums);
    FDI_EACH_OF (v, g->count)
        sums[v] += sums[v];
    if (k % 2 == 0)
        add_products(g, coefficient(g, a, k / 2), coefficient(g, a, k / 2), sums);
}

FDI_INLINE void divide(const group *g, const fdi_series_rule *rule, size_t k, vec *sums)
{
    convolve(g, rule->target, rule->b, k, 0, k, sums);
    bool has_numerator = rule->kind == FDI_SERIES_QUOTIENT;
    FDI_EACH_OF (v, g->count)
        sums[v] = (has_numerator ? coefficient(g, rule->a, k)[v] - sums[v] : -sums[v]) /
                  coefficient(g, rule->b, 0)[v];
}

FDI_INLINE void chain(const group *g, fdi_series_term argument, size_t b, size_t k, double by_k,
                      vec *sums)
{
    vec j = vec_all(0);
    for (size_t i = 1; i <= k; i++) {
        j += 1;
        FDI_EACH_OF (v, g->count)
            sums[v] = vec_fma(j * coefficient(g, argument.series, i)[v],
                              coefficient(g, b, k - i)[v], sums[v]);
    }
    FDI_EACH_OF (v, g->count)
        sums[v] *= by_k * value_of(g, argument.weight)[v];
}

FDI_INLINE const fdi_series_term *sum_terms(const group *g, const fdi_series_term *term,
                                            size_t count, size_t k, vec *sums)
{
    for (; count > 0; count--, term++)
        add_products(g, value_of(g, term->weight), coefficient(g, term->series, k), sums);
    return term;
}

/* Gives the states their order k + 1, and every other series its order k. */
FDI_INLINE void add_order(const group *g, const fdi_series *series, size_t k, const vec *steps)
{
    const fdi_series_term *term = series->terms;
    const fdi_series_rule *rule = series->rules, *end = rule + series->rule_count;
    double by_k = 1 / (double)k, by_next = 1 / (double)(k + 1);
    vec factors[FDI_SERIES_VECTORS];
    FDI_EACH_OF (v, g->count)
        factors[v] = by_next * steps[v];
    for (; rule < end; rule++) {
        vec sums[FDI_SERIES_VECTORS] = {0}, *target = coefficient(g, rule->target, k);
        if (rule->kind == FDI_SERIES_STATE) {
            term = sum_terms(g, term, rule->term_count, k, sums);
            target += FDI_SERIES_VECTORS;
            FDI_EACH_OF (v, g->count)
                sums[v] *= factors[v];
        } else if (rule->kind == FDI_SERIES_PRODUCT) {
            convolve(g, rule->a, rule->b, k, 0, k + 1, sums);
        } else if (rule->kind == FDI_SERIES_SUM) {
            term = sum_terms(g, term, rule->term_count, k, sums);
        } else if (rule->kind == FDI_SERIES_SQUARE) {
            square(g, rule->a, k, sums);
        } else if (rule->kind == FDI_SERIES_CHAIN) {
            chain(g, *term++, rule->b, k, by_k, sums);
        } else {
            divide(g, rule, k, sums);
        }
        FDI_EACH_OF (v, g->count)
            target[v] = sums[v];
    }
}

/* In powers of the share of the step. Order 1 is the block's, so an exact equilibrium stays so. */
FDI_INLINE void expand(const fdi_block *block, group g)
{
    const fdi_series *series = block->problem->series;
    const vec *steps = VECS(block->step, g.at);
    for (size_t i = 0; i < series->start_count; i++)
        FDI_EACH_OF (v, g.count)
            coefficient(&g, series->starts[i].series, 0)[v] =
                value_of(&g, series->starts[i].weight)[v];
    for (size_t i = 0; i < block->states; i++)
        FDI_EACH_OF (v, g.count)
            coefficient(&g, i, 1)[v] = steps[v] * VECS(block->rhs, i * g.stride + g.at)[v];
    FDI_EACH_OF (v, g.count)
        coefficient(&g, series->time, 1)[v] = steps[v];
    for (size_t k = 1; k < series->order; k++)
        add_order(&g, series, k, steps);
}

/* The share of the step over which the series of vector `v` hold. */
FDI_INLINE vec share_that_holds(const fdi_block *block, const group *g, size_t v)
{
    size_t order = block->degree, at = g->at + v * FDI_WIDTH;
    const vec_tolerance tolerance = tolerance_of(block->problem);
    vec last = vec_all(DBL_MIN), earlier = last;
    for (size_t i = 0, place = at; i < block->judged_states; i++, place += g->stride) {
        vec move = vec_abs(coefficient(g, i, 1)[v]) * (1 / FDI_SERIES_GROWTH);
        vec weight = vec_rough_inverse(allowed_for(&tolerance, vec_abs(VEC(block->state, place)),
                                                   move, VEC(block->floor, place)));
        last = vec_max(vec_abs(coefficient(g, i, order)[v]) * weight, last);
        earlier = vec_max(vec_abs(coefficient(g, i, order - 1)[v]) * weight, earlier);
    }
    vec share =
        vec_min(vec_rough_power(last, vec_all(-1 / (double)order)),
                vec_rough_power(EARLIER_TERM_SHARE * earlier, vec_all(-1 / (double)(order - 1))));
    return vec_min((order == FDI_LOW_SERIES_ORDER ? LOW_SAFETY : HIGH_SAFETY) * share, vec_all(1));
}

/* Returns the share of the step that is left. */
FDI_INLINE vec shorten(fdi_block *block, vec share, size_t at)
{
    vec_mask is_series = vec_mask_of(block->frame.active, at);
    vec time = VEC(block->time, at), end = vec_fma(share, VEC(block->step, at), time);
    vec slack = slack_at(block, end, at);
    vec_mask is_shorter = is_series & (end + 2 * slack < VEC(block->end, at)) & (end > time);
    share = vec_select(is_shorter, (end - time) * VEC(block->rate, at), vec_all(1));
    end = vec_select(is_shorter, end, VEC(block->end, at));
    VEC(block->frame.time, at) = VEC(block->end, at) = end;
    VEC(block->step, at) = vec_select(is_shorter, end - time, VEC(block->step, at));
    VEC(block->rate, at) = 1 / VEC(block->step, at);
    vec_mask has_collapsed = is_shorter & (end - time < SHORTEST_STEP * slack);
    store_where(is_series, block->error + at, vec_select(has_collapsed, vec_all(NAN), vec_all(0)));
    return share;
}

/* Fills `dense`, the frame's states with the new ones, and `end_slopes`. */
FDI_INLINE void sum_series(fdi_block *block, const group *g, size_t order, size_t v, vec share,
                           bool is_mixed)
{
    size_t stride = g->stride, at = g->at + v * FDI_WIDTH;
    vec_mask is_series = vec_mask_of(block->frame.active, at);
    vec powers[FDI_HIGH_SERIES_ORDER + 1];
    powers[1] = share;
    FDI_EACH_OF (k, order - 1)
        powers[k + 2] = powers[k / 2 + 1] * powers[(k + 1) / 2 + 1];
    for (size_t i = 0, place = at; i < block->states; i++, place += stride) {
        double *dense = block->dense + (i + 1) * order * stride + at;
        const vec *from = coefficient(g, i, 0) + v;
        vec sum = vec_all(0), slope = sum;
        FDI_EACH_OF (lower, order) {
            vec term = from[(order - lower) * FDI_SERIES_VECTORS] * powers[order - lower];
            dense -= stride;
            VEC(dense, 0) = is_mixed ? vec_select(is_series, term, VEC(dense, 0)) : term;
            sum += term;
            slope += sum;
        }
        VEC(block->frame.states, place) = VEC(block->state, place) + sum;
        VEC(block->stepping->end_slopes, place) = slope;
    }
}

static void take_group(fdi_block *block, group g, bool is_mixed)
{
    switch (g.count) {
    case 1: g.count = 1, expand(block, g); break;
    case 2: g.count = 2, expand(block, g); break;
    case 3: g.count = 3, expand(block, g); break;
    default: g.count = FDI_SERIES_VECTORS, expand(block, g); break;
    }
    vec shares[FDI_SERIES_VECTORS];
    for (size_t v = 0; v < g.count; v++)
        shares[v] = share_that_holds(block, &g, v);
    for (size_t v = 0; v < g.count; v++)
        shares[v] = shorten(block, shares[v], g.at + v * FDI_WIDTH);
    for (size_t v = 0; v < g.count; v++)
        if (is_mixed)
            sum_series(block, &g, block->degree, v, shares[v], true);
        else if (block->degree == FDI_LOW_SERIES_ORDER)
            sum_series(block, &g, FDI_LOW_SERIES_ORDER, v, shares[v], false);
        else
            sum_series(block, &g, FDI_HIGH_SERIES_ORDER, v, shares[v], false);
}

/* The defect at the end measures the first term left out, and shows what the series did not see. */
static void measure_defects(fdi_block *block, const double *new_rhs)
{
    const vec_tolerance tolerance = tolerance_of(block->problem);
    size_t stride = block->frame.stride;
    double by_order = 1 / (double)(block->degree + 1);
    FDI_EACH_VECTOR (at, block->frame.width) {
        vec_mask is_series = vec_mask_of(block->frame.active, at);
        vec step = VEC(block->step, at), error = vec_all(0), not_finite = VEC(block->error, at);
        for (size_t i = 0, place = at; i < block->states; i++, place += stride) {
            vec state = VEC(block->frame.states, place), rhs = VEC(new_rhs, place);
            vec defect = vec_abs(step * rhs - VEC(block->stepping->end_slopes, place));
            not_finite = vec_fma(defect + state, vec_all(0), not_finite);
            if (i < block->judged_states)
                error = vec_max(
                    defect * vec_rough_inverse(allowed_by(&tolerance, block, state, place)), error);
            store_where(is_series, block->new_state + place, state);
            store_where(is_series, block->new_rhs + place, rhs);
        }
        store_where(is_series, block->error + at, by_order * error + not_finite);
    }
}

void fdi_taylor_step(fdi_block *block, bool is_mixed)
{
    fdi_stepping *self = block->stepping;
    fdi_frame *frame = &block->frame;
    fdi_fill_step_rows(block);
    memcpy(frame->time, block->time, frame->stride * sizeof(double));
    memcpy(frame->states, block->state, block->states * frame->stride * sizeof(double));
    fdi_evaluate(&self->series_values.body, frame);
    group g = {.coefficients = VECS(self->coefficients, 0),
               .values = self->series_values.outputs,
               .length = (block->degree + 1) * FDI_SERIES_VECTORS,
               .stride = frame->stride};
    for (; g.at < frame->width; g.at += g.count * FDI_WIDTH) {
        g.count = fdi_size_min((frame->width - g.at) / FDI_WIDTH, FDI_SERIES_VECTORS);
        take_group(block, g, is_mixed);
    }
    fdi_evaluate(&self->stage_rhs.body, frame);
    measure_defects(block, self->stage_rhs.outputs);
}

/* Two orders apart, the last terms of a fast mode have the ratio (rate * step / order)^2. */
double fdi_taylor_stiffness(const fdi_block *block, size_t lane)
{
    const fdde_options *options = &block->problem->options;
    double least_size = fdi_larger(options->atol / options->rtol, DBL_MIN);
    double order = (double)block->degree, last = 0, earlier = DBL_MIN;
    size_t stride = block->frame.stride;
    for (size_t i = 0; i < block->judged_states; i++) {
        size_t place = i * stride + lane;
        const double *terms = row_of(block, block->dense, (i + 1) * block->degree - 4) + lane;
        double weight = 1 / (fabs(block->state[place]) + block->floor[place] + least_size);
        earlier = fdi_larger((fabs(terms[0]) + fabs(terms[stride])) * weight, earlier);
        last = fdi_larger((fabs(terms[2 * stride]) + fabs(terms[3 * stride])) * weight, last);
    }
    /* The divisor is where the region of stability ends. */
    return order * sqrt(last / earlier) / (1.3 + 0.375 * order);
}
