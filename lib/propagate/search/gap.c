/* A cubic screens all outputs at once. Those that it cannot clear get a polynomial of their own. */
#include "propagate/search/gap.h"

#include <math.h>
#include <string.h>

/* A thorough search resolves wider gaps to the tolerance: a ripple may be the foot of a spike. */
static const double RESOLVED_SHARE = 1.0 / 2048;

/* Any search resolves a front to this share of the scale, as other outputs may peak within it. */
static const double FRONT_TOLERANCE = 0.02;

/* Of the error allowed: what a gap may hide, how well a peak must be known, and what is ample. */
static const double HIDDEN_SHARE = 0.5, PEAK_SHARE = 1.0 / 3, ENOUGH_SHARE = 1.0 / 6;

typedef struct judgement {
    fdi_sampler *sampler;
    const fdi_gap *gap;
    fdi_stencil stencil;
    double share;  /* of the widest box */
    bool is_final; /* too narrow to split */
    bool holds_jump;
    double *pending;
    fdi_gap_verdict *verdict;
} judgement;

static fdi_screened screen(const judgement *j, uint32_t *suspects)
{
    const fdi_envelope *envelope = j->sampler->envelope;
    const fdi_gap *gap = j->gap;
    const double *lows = envelope->ranges->ends + 2 * gap->level * envelope->ranges->output_count;
    fdi_screening s = {.rows = {gap->rows[gap->first], gap->rows[gap->first + 1]},
                       .allowed = envelope->allowed,
                       .by_allowed = envelope->by_allowed,
                       .margins = gap->runners_up ? gap->runners_up->margins : NULL,
                       .lows = lows,
                       .highs = lows + envelope->ranges->output_count};
    double u[4];
    for (size_t i = 0, below = gap->first, above = below + 1; i < 4; i++) {
        size_t node = below == 0 || (i % 2 && above + 1 < gap->count) ? ++above : --below;
        s.rows[i + 2] = gap->rows[node];
        u[i] = j->stencil.u[node];
        s.by_u[i] = 1 / u[i];
        s.by_end[i] = 1 / (u[i] - 1);
    }
    for (size_t i = 0; i < 3; i++)
        s.by_second[i] = 1 / (u[i + 1] - u[0]);
    for (size_t i = 0; i < 2; i++) {
        s.by_third[i] = fdi_remoteness(u[i + 2], 4) / (u[i + 2] - u[1]);
        s.to_chord[i] = fabs(u[i] - 0.5) + 0.5;
    }
    bool is_outermost = gap->first == 0 || gap->first + 2 == gap->count;
    s.kink_at_end = is_outermost && !j->stencil.may_be_smooth ? 2 * FDI_KINK_FACTOR : 0;
    s.u2 = u[0];
    s.error_weight = 0.25 * fabs((0.5 - u[0]) * (0.5 - u[1]));
    return envelope->kernels->screen(&s, gap->length, suspects);
}

/* The larger change over a few widths on either side: small beside a jump, but not near a pole. */
static double change_beside(const fdi_stencil *s, const double *values)
{
    double change = 0;
    for (size_t side = 0; side < 2; side++) {
        size_t near = s->gap + side, far = side ? near + 1 : near - 1;
        if (far < s->count)
            fdi_raise(&change, fabs(values[far] - values[near]) / fdi_remoteness(s->u[far], 8));
    }
    return change;
}

/* At the scale of a jump, samples that turn every other time show only the function's errors. */
static bool is_noise(const fdi_gap *gap, const double *values, double allowed)
{
    size_t turns = 0;
    for (size_t i = 2; i < gap->count; i++) {
        double before = values[i - 1] - values[i - 2], after = values[i] - values[i - 1];
        /* The rounding on a flat side of a jump does not count. */
        turns +=
            before * after < 0 && fdi_smaller(fabs(before), fabs(after)) > FDI_NEGLIGIBLE * allowed;
    }
    return 2 * turns >= gap->count - 2;
}

/*
 * Between neighbouring doubles, rounding decides which side of a front a sample falls on. Only an
 * end that is attained here, by samples that rise as they do at a pole, shows that more is there.
 */
static double rise_at_the_end(const judgement *j, fdi_end end, const double *values)
{
    const fdi_gap *gap = j->gap;
    double attained_at = fdi_end_point(j->sampler->envelope, end)[gap->axis];
    double sign = fdi_side_sign(end.side), top = -INFINITY, second = -INFINITY, lowest = INFINITY;
    for (size_t i = 0; i < gap->count; i++) {
        second = fdi_larger(second, fdi_smaller(top, sign * values[i]));
        fdi_raise(&top, sign * values[i]);
        lowest = fdi_smaller(lowest, sign * values[i]);
    }
    /* The integrator's error may put a lone sample beyond a jump, and nothing rises toward it. */
    if (!j->stencil.may_be_smooth && second - lowest <= j->sampler->envelope->allowed[end.output])
        return 0;
    bool is_here = attained_at >= gap->x[0] && attained_at <= gap->x[gap->count - 1] &&
                   top >= fdi_end_score(j->sampler->envelope, end);
    return is_here ? 4 * (top - second) : 0;
}

/*
 * A kink close to the gap's higher end only displaces that sample, by about the error. Up to
 * the kink, the output goes on rising as it did before the gap. This bounds its score. At the
 * end of a line nothing shows that rise, so it is assumed wherever kinks may occur.
 */
static double kink_beside_sample(const judgement *j, double sign, double error,
                                 const double *values)
{
    size_t first = j->gap->first;
    bool is_first = sign * values[first] > sign * values[first + 1];
    size_t top = is_first ? first : first + 1, outer = is_first ? top - 1 : top + 1;
    if (outer >= j->gap->count)
        return j->stencil.may_be_smooth ? -INFINITY : sign * values[top] + error;
    double rise =
        sign * (values[top] - values[outer]) / fabs(j->stencil.u[top] - j->stencil.u[outer]);
    return rise > 0 ? sign * values[top] + FDI_CUSP_FACTOR * fdi_smaller(error, rise) : -INFINITY;
}

static void place_point(const judgement *j, double at, double *point)
{
    const fdi_gap *gap = j->gap;
    double from = gap->x[gap->first], to = gap->x[gap->first + 1];
    memcpy(point, gap->origin, j->sampler->envelope->ranges->dimension * sizeof *point);
    point[gap->axis] = fdi_within(from + at * (to - from), from, to);
}

/* The error is taken off, so that the end stays within the true range. */
static fdde_status take_peak(const judgement *j, fdi_end end, double score, double error, double at)
{
    fdi_envelope *envelope = j->sampler->envelope;
    double point[FDI_SEARCH_MAX_DIMENSION];
    place_point(j, at, point);
    fdi_sharpness sharpness = {(float)j->share, (uint32_t)j->gap->axis};
    /* Near 0 an error within the tolerance could still change the sign or the leading digits. */
    if (!envelope->problem->may_interpolate || fabs(score) < 1000 * error)
        return fdi_sampler_request(j->sampler, point, end.output + 1, sharpness, FDI_NO_TAG);
    if (score - error / 2 <= fdi_end_score(envelope, end))
        return FDDE_OK;
    return fdi_envelope_set_end(envelope, end, point, sharpness,
                                fdi_side_sign(end.side) * (score - error / 2));
}

static fdde_status judge_end(const judgement *j, fdi_end end, const fdi_local_polynomial *p,
                             const double *values)
{
    fdi_envelope *envelope = j->sampler->envelope;
    double allowed = envelope->allowed[end.output], best = fdi_end_score(envelope, end), at = 0;
    double sign = fdi_side_sign(end.side),
           *missed = &envelope->missed[envelope->groups[end.output]];
    if (p->error <= PEAK_SHARE * allowed) {
        double peak = fdi_local_polynomial_peak(p, sign, 0, &at);
        if (peak + p->error > best)
            fdi_raise(missed, p->error);
        return peak > best + FDI_NEGLIGIBLE * allowed ? take_peak(j, end, peak, p->error, at)
                                                      : FDDE_OK;
    }
    double hidden = fdi_larger(fdi_local_polynomial_peak(p, sign, p->error, &at),
                               kink_beside_sample(j, sign, p->error, values)) -
                    best;
    if (j->holds_jump)
        hidden = fdi_smaller(hidden, 4 * change_beside(&j->stencil, values));
    bool is_final = j->is_final || (j->holds_jump && is_noise(j->gap, values, allowed));
    if (is_final)
        hidden = fdi_smaller(hidden, rise_at_the_end(j, end, values));
    bool is_open = hidden > HIDDEN_SHARE * allowed && !is_final;
    j->verdict->needs_sample |= is_open;
    fdi_raise(is_open ? &j->pending[envelope->groups[end.output]] : missed, hidden);
    return FDDE_OK;
}

/* A ripple on a plateau is no peak: it must stand out from its stencil by the margin. */
static fdde_status seek_runner_up(const judgement *j, fdi_end end, const fdi_local_polynomial *p,
                                  const double *values)
{
    const fdi_runners_up *wanted = j->gap->runners_up;
    double margin = wanted->margins[end.output], sign = fdi_side_sign(end.side), at = 0;
    double least = fdi_end_score(j->sampler->envelope, end) - margin, depth = 0;
    bool is_rough = p->error > margin / 2;
    double peak = fdi_local_polynomial_peak(p, sign, is_rough ? p->error : 0, &at);
    /* A peak close to a sample may be in neither polynomial's own gap. */
    for (size_t i = j->gap->first; isinf(peak) && i <= j->gap->first + 1; i++)
        if (i > 0 && i + 1 < j->gap->count &&
            sign * values[i] > fdi_larger(sign * values[i - 1], sign * values[i + 1])) {
            peak = sign * values[i];
            at = (double)(i - j->gap->first);
            is_rough = false;
        }
    for (size_t i = 0; i < j->gap->count; i++)
        fdi_raise(&depth, peak - sign * values[i]);
    if (peak < least || depth < margin || j->share < FDI_SHARP_SPACING)
        return FDDE_OK;
    j->verdict->needs_sample |= is_rough;
    double point[FDI_SEARCH_MAX_DIMENSION];
    place_point(j, at, point);
    return is_rough ? FDDE_OK : wanted->report(wanted->context, end, point, j->share, peak);
}

/* Most suspects are far from their end or fall steeply, and a rough polynomial clears them. */
static bool is_cleared(const judgement *j, fdi_end end, double margin, const double *values,
                       fdi_local_polynomial *p)
{
    double sign = fdi_side_sign(end.side), at = 0,
           allowed = j->sampler->envelope->allowed[end.output];
    double enough = ENOUGH_SHARE * allowed, accepted = PEAK_SHARE * allowed;
    double best = fdi_end_score(j->sampler->envelope, end) - margin;
    double start = sign * values[j->gap->first], stop = sign * values[j->gap->first + 1];
    double rough = (best - fdi_larger(start, stop) + fabs(stop - start) / 4) / 2;
    fdi_stencil_interpolate(&j->stencil, values, fdi_larger(rough, enough), accepted, p);
    if (p->error <= enough || p->error > rough)
        return false;
    if (fdi_local_polynomial_peak(p, sign, p->error, &at) <= best &&
        kink_beside_sample(j, sign, p->error, values) <= best)
        return true;
    fdi_stencil_interpolate(&j->stencil, values, enough, accepted, p);
    return false;
}

static fdde_status judge_suspect(const judgement *j, uint32_t suspect)
{
    fdi_end end = {(uint32_t)j->gap->level, suspect / 2, suspect % 2};
    double values[FDI_STENCIL_NODES] = {0};
    for (size_t i = 0; i < j->gap->count; i++)
        values[i] = j->gap->rows[i][end.output];
    double margin = j->gap->runners_up ? j->gap->runners_up->margins[end.output] : 0;
    fdi_local_polynomial p;
    if (is_cleared(j, end, margin, values, &p))
        return FDDE_OK;
    FDI_TRY(judge_end(j, end, &p, values));
    return j->gap->runners_up && margin > 0 ? seek_runner_up(j, end, &p, values) : FDDE_OK;
}

/* One suspect that needs a sample settles the matter, so they start where the last such one was. */
static fdde_status judge_suspects(judgement *j, const uint32_t *suspects, size_t count)
{
    fdi_gap_verdict *verdict = j->verdict;
    size_t at = count - 1;
    while (at > 0 && suspects[at - 1] >= verdict->last_suspect)
        at--;
    fdi_stencil_prepare(&j->stencil);
    for (size_t i = 0; i < count && (j->gap->is_last_try || !verdict->needs_sample); i++) {
        FDI_TRY(judge_suspect(j, suspects[at]));
        verdict->last_suspect = verdict->needs_sample ? suspects[at] : verdict->last_suspect;
        at = at > 0 ? at - 1 : count - 1;
    }
    return FDDE_OK;
}

static void measure(judgement *j)
{
    const fdi_search_problem *problem = j->sampler->envelope->problem;
    const fdi_gap *gap = j->gap;
    double from = gap->x[gap->first], width = gap->x[gap->first + 1] - from;
    j->stencil.count = gap->count;
    j->stencil.gap = gap->first;
    j->stencil.may_be_smooth = problem->is_smooth;
    for (size_t i = 0; i < FDI_STENCIL_NODES; i++)
        j->stencil.u[i] = (gap->x[i] - from) / width;
    j->share = width / fdi_box_width(problem, 0, gap->axis);
    /* Near 0 the doubles lie so close that they would allow a thousand halvings. */
    j->is_final =
        !(from + width / 2 > from && from + width / 2 < gap->x[gap->first + 1]) || j->share < 1e-60;
    j->holds_jump = j->is_final || (!problem->is_smooth && j->share < FDI_JUMP_SPACING);
}

fdde_status fdi_gap_judge(fdi_sampler *sampler, const fdi_gap *gap, double *pending,
                          uint32_t *suspects, fdi_gap_verdict *verdict)
{
    judgement j;
    j.sampler = sampler;
    j.gap = gap;
    j.pending = pending;
    j.verdict = verdict;
    measure(&j);
    if (j.share < FDI_SHARP_SPACING && j.stencil.may_be_smooth && !gap->is_thorough &&
        fdi_is_plain_front(sampler->envelope, gap)) {
        verdict->needs_sample = false;
        return FDDE_OK;
    }
    fdi_screened found = screen(&j, suspects);
    double front_misfit = fmax(FRONT_TOLERANCE / sampler->envelope->problem->tolerance, 1);
    verdict->is_coarse = found.misfit > 100;
    verdict->needs_sample =
        !j.holds_jump && (found.steep_misfit > front_misfit ||
                          (gap->is_thorough && j.share > RESOLVED_SHARE && found.misfit > 1));
    bool is_settled = verdict->needs_sample && !gap->is_last_try;
    return found.suspect_count == 0 || is_settled
               ? FDDE_OK
               : judge_suspects(&j, suspects, found.suspect_count);
}
