/*
 * Every change of an equilibrium's behaviour along one input, narrow windows included. An interval
 * is halved for as long as a root could reach the boundary within it, at twice the speed seen there
 * and next door. Roots behind the dominant one are watched too, since a fast one may hide behind a
 * slow one until just before it crosses.
 */
#include "analyse/stability/branch.h"

#include "base/options.h"
#include "numeric/roots.h"

#include <float.h>
#include <stdlib.h>

enum {
    FIRST_INTERVALS = 64,
    DEFAULT_BUDGET = 200000,
    MOST_BISECTIONS = 80,
    MOST_CHANGES_IN_AN_INTERVAL = 4
};

static const double NARROWEST = 1e-9, AT_FOLD = 1e-7; /* of the range */
static const double NEUTRAL = 1e-8; /* of the largest root: a conserved quantity's own root */
static const double REAL = 1e-7;    /* of a root: the blur of a double one */

typedef enum phase {
    BEFORE_ONSET,
    AFTER_ONSET, /* unstable, or oscillating */
    ABSENT
} phase;

typedef struct scan_sample {
    double value, frequency;
    double growth, raw_growth;
    double distances[FDI_WATCHED_ROOTS]; /* from the boundary; NaN for a root that is not there */
    bool is_absent, oscillates;
} scan_sample;

typedef struct scan {
    const fdi_scan_request *request;
    scan_sample *samples;
    size_t count, visits_left;
    fdi_change *changes;
    size_t change_count, change_capacity;
} scan;

static fdde_status take(scan *self, double value, size_t wanted_roots, scan_sample *taken)
{
    const fdi_scan_request *request = self->request;
    fdi_visit visit;
    FDI_TRY(request->visit(request->context, value, wanted_roots, &visit));
    self->visits_left -= self->visits_left > 0;
    double complex first = visit.roots[0];
    double largest = 0;
    *taken =
        (scan_sample){.value = value,
                      .frequency = fabs(request->linear->is_discrete ? carg(first) : cimag(first)),
                      .growth = visit.growth,
                      .raw_growth = fdi_growth(request->linear, first),
                      .is_absent = visit.shortfall > 0};
    taken->oscillates = taken->frequency > REAL * (request->linear->is_discrete ? 1 : cabs(first));
    for (size_t k = 0; k < visit.root_count && request->linear->term_count == 1; k++)
        largest = fmax(largest, cabs(visit.roots[k]));
    for (size_t k = 0; k < FDI_WATCHED_ROOTS; k++) {
        double growth = k < visit.root_count ? fdi_growth(request->linear, visit.roots[k]) : NAN;
        taken->distances[k] =
            fdi_significant_growth(growth, fmax(visit.error_bound, NEUTRAL * largest));
    }
    return FDDE_OK;
}

static double speed(const scan_sample *from, size_t root)
{
    return fabs(from[1].distances[root] - from->distances[root]) / (from[1].value - from->value);
}

static bool may_hide_a_change(const scan *self, size_t interval)
{
    const scan_sample *a = &self->samples[interval], *b = a + 1;
    double width = b->value - a->value;
    if (width <= NARROWEST * (self->request->high - self->request->low) ||
        width <= 8 * DBL_EPSILON * fabs(a->value) || a->is_absent || b->is_absent)
        return false;
    size_t watched = a->growth > 0 || b->growth > 0 ? 1 : FDI_WATCHED_ROOTS;
    for (size_t k = 0; k < watched; k++) {
        double fastest = fmax(speed(a, k), fmax(interval > 0 ? speed(a - 1, k) : 0,
                                                interval + 2 < self->count ? speed(b, k) : 0));
        double way = fabs(a->distances[k]) + fabs(b->distances[k]);
        if (way > 0 && way < 2 * fastest * width)
            return true;
    }
    return false;
}

static fdde_status halve_intervals(scan *self, bool *has_grown)
{
    scan_sample *finer = fdi_allocate(2 * self->count, sizeof *finer);
    if (!finer)
        return FDDE_ERROR_MEMORY;
    size_t count = 0;
    fdde_status status = FDDE_OK;
    for (size_t i = 0; i < self->count && status == FDDE_OK; i++) {
        const scan_sample *here = &self->samples[i];
        finer[count++] = *here;
        if (i + 1 < self->count && self->visits_left > 0 && may_hide_a_change(self, i))
            status =
                take(self, here->value / 2 + here[1].value / 2, FDI_WATCHED_ROOTS, &finer[count++]);
    }
    *has_grown = count > self->count;
    free(self->samples);
    self->samples = finer;
    self->count = count;
    return status;
}

/* The raw sign is the sharper, but is noise where a root stays on the boundary. */
static phase phase_of(const scan *self, const scan_sample *at, bool trusts_sign)
{
    if (at->is_absent)
        return ABSENT;
    if (self->request->seeks_oscillation)
        return at->oscillates ? AFTER_ONSET : BEFORE_ONSET;
    return (trusts_sign ? at->raw_growth : at->growth) > 0 ? AFTER_ONSET : BEFORE_ONSET;
}

/* Narrows the two to where the first's phase ends. */
static fdde_status bisect(scan *self, scan_sample *before, scan_sample *after, bool trusts_sign)
{
    phase first = phase_of(self, before, trusts_sign);
    double finest = ldexp(after->value - before->value, -MOST_BISECTIONS), value = 0;
    while (fdi_bisect(before->value, after->value, fmax(finest, 4 * DBL_EPSILON * fabs(value)),
                      &value)) {
        scan_sample middle;
        FDI_TRY(take(self, value, 1, &middle));
        *(phase_of(self, &middle, trusts_sign) == first ? before : after) = middle;
    }
    return FDDE_OK;
}

static fdde_status add_change(scan *self, const scan_sample *before, const scan_sample *after,
                              bool is_rising)
{
    if (self->request->seeks_oscillation && (before->is_absent || after->is_absent))
        return FDDE_OK;
    FDI_TRY(fdi_reserve(&self->changes, &self->change_capacity, self->change_count + 1,
                        sizeof *self->changes));
    fdde_crossing crossing = before->is_absent  ? FDDE_CROSSING_APPEARS
                             : after->is_absent ? FDDE_CROSSING_VANISHES
                             : is_rising        ? FDDE_CROSSING_DESTABILISES
                                                : FDDE_CROSSING_STABILISES;
    self->changes[self->change_count++] = (fdi_change){
        before->value / 2 + after->value / 2, (is_rising ? after : before)->frequency, crossing};
    return FDDE_OK;
}

static fdde_status locate_changes(scan *self, scan_sample before, const scan_sample *end)
{
    bool trusts_sign = before.growth * end->growth < 0;
    for (int i = 0; i < MOST_CHANGES_IN_AN_INTERVAL &&
                    phase_of(self, &before, trusts_sign) != phase_of(self, end, trusts_sign);
         i++) {
        scan_sample after = *end;
        FDI_TRY(bisect(self, &before, &after, trusts_sign));
        FDI_TRY(
            add_change(self, &before, &after, phase_of(self, &after, trusts_sign) == AFTER_ONSET));
        before = after;
    }
    return FDDE_OK;
}

/* The next sample, leaving out any that are marginal only on the way across the boundary. */
static size_t next_clear(const scan *self, size_t from)
{
    const scan_sample *samples = self->samples;
    size_t to = from + 1;
    while (to + 1 < self->count && samples[to].growth == 0 && !samples[to].is_absent)
        to++;
    bool is_brief = samples[to].value - samples[from].value <
                    (self->request->high - self->request->low) / FIRST_INTERVALS / 16;
    return is_brief && samples[from].growth * samples[to].growth < 0 ? to : from + 1;
}

static bool is_end(const fdi_change *change)
{
    return change->crossing == FDDE_CROSSING_APPEARS || change->crossing == FDDE_CROSSING_VANISHES;
}

static bool is_part_of(const scan *self, const fdi_change *change, const fdi_change *end)
{
    return !is_end(change) && is_end(end) && change->frequency == 0 &&
           fabs(change->value - end->value) <= AT_FOLD * (self->request->high - self->request->low);
}

/* An unstable branch is marginal just at its fold, which is no change of its own. */
static void merge_with_ends(scan *self)
{
    size_t kept = 0;
    fdi_change *changes = self->changes;
    for (size_t i = 0; i < self->change_count; i++)
        if (!(kept > 0 && is_part_of(self, &changes[i], &changes[kept - 1])) &&
            !(i + 1 < self->change_count && is_part_of(self, &changes[i], &changes[i + 1])))
            changes[kept++] = changes[i];
    self->change_count = kept;
}

static fdde_status run(scan *self)
{
    const fdi_scan_request *request = self->request;
    self->samples = fdi_allocate(FIRST_INTERVALS + 1, sizeof *self->samples);
    if (!self->samples)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i <= FIRST_INTERVALS; i++) {
        /* Unevenly, so as not to keep time with anything periodic. */
        double share = ((double)i + 0.2 * sin((double)(i * i))) / FIRST_INTERVALS;
        double value = i == FIRST_INTERVALS ? request->high
                                            : request->low + share * (request->high - request->low);
        if (i == 0 || value > self->samples[self->count - 1].value)
            FDI_TRY(take(self, value, FDI_WATCHED_ROOTS, &self->samples[self->count++]));
    }
    for (bool has_grown = !request->seeks_oscillation; has_grown;)
        FDI_TRY(halve_intervals(self, &has_grown));
    if (self->visits_left == 0 && request->converged)
        *request->converged = false;
    else if (self->visits_left == 0)
        return FDI_FAIL(
            FDDE_ERROR_NOT_CONVERGED,
            "the budget ended after %zu values from %g to %g, with changes of stability "
            "still possible between them: raise it",
            self->count, request->low, request->high);
    for (size_t i = 0, next = 0; i + 1 < self->count; i = next) {
        next = next_clear(self, i);
        FDI_TRY(locate_changes(self, self->samples[i], &self->samples[next]));
    }
    merge_with_ends(self);
    return FDDE_OK;
}

fdde_status fdi_scan_changes(const fdi_scan_request *request, fdi_change **changes, size_t *count)
{
    size_t budget = request->options->budget;
    scan self = {.request = request, .visits_left = budget ? budget : DEFAULT_BUDGET};
    fdde_status status = run(&self);
    free(self.samples);
    *changes = self.changes;
    *count = status == FDDE_OK ? self.change_count : 0;
    return status;
}
