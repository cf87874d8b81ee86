/*
 * Adaptive quadrature by Lobatto's rule of 16 nodes. It has the ends of a panel among them, so it
 * sees a peak or a jump that lies just inside.
 */
#include "integrate/kernel/history/history.h"
#include "integrate/kernel/integrals/integrals.h"
#include "integrate/kernel/integrals/panels.h"

/* The first half of the rule on [0, 1], and of the weights that give Legendre's terms 14 and 15. */
static const struct {
    double node, weight, even, odd;
} RULE[FDI_PANEL_NODES / 2] = {
    {0, 0.004166666666666663, 0.120833333333333, -0.06249999999999984},
    {0.01521597686489107, 0.02542518050295993, -0.2894027766582648, 0.1543894644123263},
    {0.05039973345326393, 0.04469684866296542, 0.3558667277571073, -0.2047029448286717},
    {0.1039958540690925, 0.06212769106625704, -0.3695427720776719, 0.2413394090790312},
    {0.1738056485587535, 0.07701349040358213, 0.3389083058093275, -0.2687008508608753},
    {0.2569702890564312, 0.08874595669585206, -0.271054131181122, 0.2884429482624968},
    {0.3500847655496184, 0.09684501191260188, 0.174665354415399, -0.3013174383736599},
    {0.4493368632390253, 0.1009791540891149, -0.06027404139810776, 0.3076815837169091},
};

/* At a jump or a corner, the error is up to this share of the highest terms. Elsewhere, far less.
 */
static const double ERROR_SHARE = 0.25;
static const double TOLERANCE_SHARE = 0.05;
/* The end nodes lie this far inside, to be clear of a jump or a singularity. */
static const double INSET = 1e-14;
static const double NARROWEST_PANEL = 1e-200;
/* More than this share of the mass in a panel that rounding blurs is the sign of a pole. */
static const double POLE_SHARE = 1e-4, BLURRED_WIDTH = 1e-11;
/* Switches are cornered to this share of the window. The error then sees what they let through. */
static const double SWITCH_SHARE = 1e-6;
/* A gap that turns within this share of its spread from 0 may reach 0 between the nodes. */
static const double DIP_SHARE = 0.25;
enum {
    PANELS_AT_ONCE = FDI_MAX_LANES / FDI_PANEL_NODES,
    MOST_SPLITS = 20000,
    POLE_DEPTH = 8
};

static const fdi_argument BOUNDS[] = {{"the lower bound", -DBL_MAX, DBL_MAX},
                                      {"the upper bound", -DBL_MAX, DBL_MAX}};
static const fdi_function INTEGRAL = {
    .name = "an integral",
    .input_count = FDI_COUNT(BOUNDS),
    .arguments = BOUNDS,
    .domain = "it diverges, or its integrand is too rough to meet the tolerance"};

/* A graded panel has s = from + width v^4, which makes a square root and its inverse smooth. */
static void place_nodes(const fdi_window_panel *panel, double *s, double *stretch)
{
    double width = panel->to - panel->from;
    double rounding = 2 * DBL_EPSILON / fabs(width);
    double first = fdi_smaller(rounding * fabs(panel->from), 0.5),
           last = fdi_larger(1 - rounding * fabs(panel->to), 0.5);
    FDI_EACH_OF (k, FDI_PANEL_NODES) {
        double v = k < FDI_PANEL_NODES / 2 ? RULE[k].node : 1 - RULE[FDI_PANEL_NODES - 1 - k].node;
        s[k] = k == 0 ? INSET : k == FDI_PANEL_NODES - 1 ? 1 - INSET : v;
    }
    FDI_EACH_VECTOR (at, FDI_PANEL_NODES) {
        vec v = VEC(s, at), rate = vec_all(1);
        if (panel->is_graded) {
            rate = 4 * v * v * v;
            v = (v * v) * (v * v);
        }
        VEC(stretch, at) = fabs(width) * rate;
        VEC(s, at) = panel->from + width * vec_min(vec_max(v, vec_all(first)), vec_all(last));
    }
}

/* `rounding` may be NULL. The sums are in a fixed order, which every CPU level keeps. */
static void sum_panel(fdi_window_panel *panel, const double *stretch, const double *values,
                      const double *rounding)
{
    double value = 0, mass = 0, even = 0, odd = 0, noise = 0;
    FDI_EACH_OF (k, FDI_PANEL_NODES / 2) {
        size_t twin = FDI_PANEL_NODES - 1 - k;
        double left = stretch[k] * values[k], right = stretch[twin] * values[twin];
        value += RULE[k].weight * (left + right);
        mass += RULE[k].weight * (fabs(left) + fabs(right));
        even += RULE[k].even * (left + right);
        odd += RULE[k].odd * (left - right);
    }
    for (size_t k = 1; rounding && k < FDI_PANEL_NODES - 1; k++)
        noise += isfinite(rounding[k]) ? stretch[k] * rounding[k] : 0;
    double error = ERROR_SHARE * (fabs(even) + fabs(odd));
    panel->value = value;
    panel->mass = mass;
    panel->error = error > DBL_EPSILON * (4 * mass + noise / 2) + DBL_MIN ? error : 0;
    panel->is_new = false;
}

/* `rounding` may be NULL. */
static bool may_vanish(const double *gap, const double *rounding)
{
    double low = INFINITY, high = -INFINITY, dip = INFINITY, noise = 0;
    for (size_t k = 0; k < FDI_PANEL_NODES; k++) {
        low = fmin(low, gap[k]);
        high = fmax(high, gap[k]);
        if (k > 0 && k + 1 < FDI_PANEL_NODES && fabs(gap[k]) < fabs(gap[k - 1]) &&
            fabs(gap[k]) <= fabs(gap[k + 1]))
            dip = fmin(dip, fabs(gap[k]));
        if (rounding && isfinite(rounding[k]))
            noise = fmax(noise, 4 * DBL_EPSILON * rounding[k]);
    }
    return high - low > noise && ((low < 0 && high > 0) || dip < DIP_SHARE * (high - low));
}

static void sum_panels(fdi_quadrature *self, const fdi_window_integrand *integrand,
                       fdi_window_panel *const *panels, size_t count, bool has_rounding)
{
    const fdi_program *program = has_rounding ? &integrand->bounded : &integrand->values;
    fdi_frame *frame = &self->frame;
    _Alignas(vec) double stretch[FDI_MAX_LANES];
    for (size_t i = 0; i < count; i++)
        place_nodes(panels[i], frame->time + i * FDI_PANEL_NODES, stretch + i * FDI_PANEL_NODES);
    frame->width = count * FDI_PANEL_NODES;
    frame->active = fdi_first_lanes(frame->width);
    fdi_evaluate(&program->prelude, frame);
    fdi_evaluate(&program->body, frame);
    size_t to_bound = (1 + integrand->gap_count) * frame->stride;
    for (size_t i = 0, at = 0; i < count; i++, at += FDI_PANEL_NODES) {
        const double *row = program->outputs + at;
        sum_panel(panels[i], stretch + at, row, has_rounding ? row + to_bound : NULL);
        panels[i]->may_switch = false;
        for (size_t k = 0; k < integrand->gap_count && !panels[i]->may_switch; k++) {
            row += frame->stride;
            panels[i]->may_switch = may_vanish(row, has_rounding ? row + to_bound : NULL);
        }
    }
}

/* Gives the totals of all panels. */
static fdi_window_panel sum_new_panels(fdi_quadrature *self, const fdi_window_integrand *integrand,
                                       bool has_rounding)
{
    fdi_window_panel *batch[PANELS_AT_ONCE], *panels = self->panels.items, total = {0};
    for (size_t i = 0, count = 0; i < self->panels.count; i++) {
        if (panels[i].is_new)
            batch[count++] = &panels[i];
        if (count == PANELS_AT_ONCE || (count > 0 && i + 1 == self->panels.count)) {
            sum_panels(self, integrand, batch, count, has_rounding);
            count = 0;
        }
    }
    for (size_t i = 0; i < self->panels.count; i++) {
        total.value += panels[i].value;
        total.mass += panels[i].mass;
        total.error += panels[i].error;
    }
    return total;
}

static bool split_worst_panels(fdi_quadrature *self, const fdi_window_integrand *integrand,
                               double allowed)
{
    size_t count = self->panels.count;
    double worst = 0;
    for (size_t i = 0; i < count; i++)
        worst = fdi_larger(worst, self->panels.items[i].error);
    double bar = fdi_smaller(worst, fdi_larger(allowed / (double)count, worst / 16));
    for (size_t i = 0; i < count; i++) {
        fdi_window_panel *panel = &self->panels.items[i];
        double width = fabs(panel->to - panel->from);
        if (panel->error < bar)
            continue;
        if (width < FDI_TIME_SLACK * fabs(panel->from))
            panel->error = 0;
        else if (width < NARROWEST_PANEL || !fdi_split_panel(self, integrand, i))
            return false;
    }
    return true;
}

/* False if there was none to split. */
static bool split_at_switches(fdi_quadrature *self, const fdi_window_integrand *integrand,
                              double low, double high)
{
    size_t count = self->panels.count;
    double narrowest = SWITCH_SHARE * (high - low) + FDI_TIME_SLACK * fmax(fabs(low), fabs(high));
    for (size_t i = 0; integrand->gap_count && i < count; i++) {
        const fdi_window_panel *panel = &self->panels.items[i];
        if (panel->may_switch && fabs(panel->to - panel->from) > narrowest &&
            !fdi_split_panel(self, integrand, i))
            break;
    }
    return self->panels.count > count;
}

static bool has_pole(const fdi_quadrature *self, double mass)
{
    for (size_t i = 0; i < self->panels.count; i++) {
        const fdi_window_panel *panel = &self->panels.items[i];
        if (panel->depth >= POLE_DEPTH && panel->mass > POLE_SHARE * mass &&
            fabs(panel->to - panel->from) < BLURRED_WIDTH * fabs(panel->from))
            return true;
    }
    return false;
}

static double give_up(fdi_quadrature *self, double low, double high)
{
    fdi_frame *frame = &self->block->frame;
    bool is_second = isfinite(low) && !isfinite(high);
    frame->out_of_domain |= fdi_lane(self->lane);
    frame->blame[self->lane] = (fdi_blame){
        .function = &INTEGRAL, .first = is_second, .arguments = {is_second ? high : low, high}};
    return NAN;
}

/* The tolerance is relative to the integral of the magnitude. */
static double integrate(fdi_quadrature *self, const fdi_window_integrand *integrand, double low,
                        double high)
{
    if (!isfinite(high - low) || !fdi_lay_panels(self, integrand, low, high))
        return give_up(self, low, high);
    double tolerance = TOLERANCE_SHARE * self->block->problem->options.rtol;
    size_t most_panels = 8 * self->panels.count + MOST_SPLITS;
    for (int round = 0;; round++) {
        fdi_window_panel total = sum_new_panels(self, integrand, round > 0);
        if (split_at_switches(self, integrand, low, high)) {
            if (self->panels.count > most_panels)
                return give_up(self, low, high);
            continue;
        }
        if (!(total.error > tolerance * total.mass))
            return has_pole(self, total.mass) ? give_up(self, low, high) : total.value;
        if (self->panels.count > most_panels ||
            !split_worst_panels(self, integrand, tolerance * total.mass))
            return give_up(self, low, high);
    }
}

/* What went wrong at a node went wrong in the member's lane. */
static void pass_on_faults(fdi_quadrature *self, double value)
{
    fdi_frame *nodes = &self->frame, *members = &self->block->frame;
    fdi_lanes faults = nodes->failed ? nodes->failed : isnan(value) ? nodes->out_of_domain : 0;
    members->cancelled = nodes->cancelled;
    if (!faults)
        return;
    *(nodes->failed ? &members->failed : &members->out_of_domain) |= fdi_lane(self->lane);
    members->blame[self->lane] = nodes->blame[__builtin_ctzll(faults)];
}

static bool is_known(fdi_quadrature *self, fdi_window_integrand *integrand)
{
    if (integrand->seams.reads_past)
        return false;
    bool is_same = fdi_has_lane(integrand->known, self->lane);
    for (size_t i = 0; i < integrand->first_term + integrand->term_count; i++) {
        double *last = &row_of(self->block, integrand->last_outer, i)[self->lane];
        is_same &= *last == outer_value(self, integrand, i);
        *last = outer_value(self, integrand, i);
    }
    return is_same;
}

static void integrate_lane(fdi_quadrature *self, fdi_window_integrand *integrand)
{
    fdi_frame *frame = &self->frame;
    frame->look_up = fdi_look_up_nodes;
    frame->failed = frame->out_of_domain = 0;
    frame->cancelled = self->block->frame.cancelled;
    for (size_t i = 0; i < integrand->term_count; i++)
        fill_nodes(integrand->terms + i * frame->stride,
                   outer_value(self, integrand, integrand->first_term + i));
    for (size_t i = 0; integrand->gap_count && i < self->block->problem->varying_count; i++)
        fill_nodes(frame->inputs + i * frame->stride,
                   row_of(self->block, self->block->frame.inputs, i)[self->lane]);
    double from = outer_value(self, integrand, 0), to = outer_value(self, integrand, 1);
    double value = isnan(from) || isnan(to) ? NAN
                   : to < from              ? -integrate(self, integrand, to, from)
                                            : integrate(self, integrand, from, to);
    pass_on_faults(self, value);
    integrand->last_value[self->lane] = value;
    integrand->known &= ~fdi_lane(self->lane);
    if (isfinite(value) && !frame->failed)
        integrand->known |= fdi_lane(self->lane);
}

void fdi_look_up_or_integrate(fdi_frame *frame, uint32_t code, const double *times, double *values)
{
    if (code < FDI_FIRST_INTEGRAL) {
        fdi_look_up(frame, code, times, values);
        return;
    }
    fdi_quadrature *self = ((fdi_block *)frame)->quadrature;
    fdi_window_integrand *integrand = &self->integrands.items[code - FDI_FIRST_INTEGRAL];
    fdi_evaluate(&integrand->outer.body, frame);
    FDI_EACH_LANE (lane, frame->active) {
        self->lane = lane;
        if (!is_known(self, integrand))
            integrate_lane(self, integrand);
    }
    memcpy(values, integrand->last_value, frame->width * sizeof *values);
}
