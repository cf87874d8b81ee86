#include "integrate/kernel/sliding/survey.h"

#include "integrate/sensitivity/tangents.h"

/* Relative differences that are put down to rounding: of a gap, and of two gradients. */
static const double GAP_ROUNDING = 1e-12, SLOPE_ROUNDING = 1e-9;
/* The size of a state at 0, when a shift is shared out. */
static const double LEAST_SIZE = 1e-150;
/* A correction of more tolerances than this would do more harm than the drift. */
static const double MOST_CORRECTION = 100;

static double state_of(const fdi_block *block, size_t state, size_t lane)
{
    return row_of(block, block->state, state)[lane];
}

static void move_state(fdi_block *block, size_t state, size_t lane, double change)
{
    row_of(block, block->frame.states, state)[lane] = row_of(block, block->state, state)[lane] +=
        change;
}

static double nearest_level(fdi_op op, double value)
{
    if (op == FDI_OP_ROUND)
        return floor(value) + 0.5;
    return op == FDI_OP_FLOOR || op == FDI_OP_CEIL || op == FDI_OP_MOD ? round(value) : 0;
}

fdi_surface_gap fdi_measure_gap(const fdi_block *block, size_t surface, size_t lane)
{
    const fdi_sliding *sliding = block->problem->sliding;
    const fdi_surface *entry = &sliding->surfaces.items[surface];
    double above = surveyed(block, sliding->first_side + 2 * surface, lane);
    double below = surveyed(block, sliding->first_side + 2 * surface + 1, lane);
    double level = *surface_value(block, surface, FDI_ROW_ARMED, lane) != 0
                       ? *surface_value(block, surface, FDI_ROW_LEVEL, lane)
                       : nearest_level(entry->op, above);
    double size = fabs(above) + fabs(below), speed = 0;
    for (size_t i = entry->first_slope; i < entry->first_slope + entry->slope_count; i++) {
        size_t by = sliding->slopes.items[i].by;
        double slope = fabs(surveyed(block, sliding->first_slope + i, lane));
        if (by == block->problem->own_states) {
            speed += slope;
            continue;
        }
        size += slope * fabs(state_of(block, by, lane));
        speed += slope * fmax(fabs(surveyed(block, sliding->first_below + by, lane)),
                              fabs(surveyed(block, sliding->first_above + by, lane)));
    }
    double moment = FDI_TIME_SLACK * (fabs(block->time[lane]) + block->step[lane]);
    return (fdi_surface_gap){above - below - level, level, size,
                             GAP_ROUNDING * size + speed * moment};
}

static void take_gradient(const fdi_block *block, size_t surface, size_t lane, double *gradient)
{
    const fdi_sliding *sliding = block->problem->sliding;
    const fdi_surface *entry = &sliding->surfaces.items[surface];
    memset(gradient, 0, (block->problem->own_states + 1) * sizeof *gradient);
    for (size_t i = entry->first_slope; i < entry->first_slope + entry->slope_count; i++)
        gradient[sliding->slopes.items[i].by] = surveyed(block, sliding->first_slope + i, lane);
}

void fdi_take_normal(fdi_block *block, size_t lane)
{
    take_gradient(block, block->slides->leader[lane], lane, block->slides->normal);
}

double fdi_orientation(fdi_block *block, size_t surface, size_t lane)
{
    const double *normal = block->slides->normal, *other = block->slides->other;
    size_t states = block->problem->own_states, largest = 0;
    take_gradient(block, surface, lane, block->slides->other);
    for (size_t i = 0; i < states; i++)
        largest = fabs(normal[i]) > fabs(normal[largest]) ? i : largest;
    double ratio = other[largest] / normal[largest];
    for (size_t i = 0; i <= states; i++) {
        /* The last term lets a slope pass through 0. */
        double allowed = SLOPE_ROUNDING * fabs(other[i]) + 64 * DBL_EPSILON * fabs(other[largest]);
        if (!(fabs(other[i] - ratio * normal[i]) <= allowed))
            return 0;
    }
    return (ratio > 0) - (ratio < 0);
}

void fdi_shift_gap(fdi_block *block, size_t lane, double change)
{
    const double *normal = block->slides->normal;
    size_t states = block->problem->own_states;
    double sum = 0;
    fdi_take_normal(block, lane);
    for (size_t i = 0; i < states; i++)
        sum += fabs(normal[i]) * (fabs(state_of(block, i, lane)) + LEAST_SIZE);
    for (size_t i = 0; i < states; i++)
        if (normal[i] != 0)
            move_state(
                block, i, lane,
                change * copysign((fabs(state_of(block, i, lane)) + LEAST_SIZE) / sum, normal[i]));
}

static double rate_jump(const fdi_block *block, size_t lane)
{
    return surveyed(block, FDI_SURVEY_RATE_ABOVE, lane) -
           surveyed(block, FDI_SURVEY_RATE_BELOW, lane);
}

/* A move along the jump of the field keeps every sum of states that both sides conserve. */
bool fdi_project_state(fdi_block *block, size_t lane)
{
    const fdi_problem *problem = block->problem;
    fdi_surface_gap gap = fdi_measure_gap(block, block->slides->leader[lane], lane);
    if (gap.value == 0 || isnan(gap.value))
        return false;
    double total = surveyed(block, FDI_SURVEY_GAP, lane), jump = rate_jump(block, lane);
    bool is_safe = true;
    for (size_t i = 0; i < problem->own_states; i++) {
        double size = fabs(state_of(block, i, lane)) +
                      row_of(block, block->floor, i)[lane] / FDI_FLOOR_FRACTION;
        double allowed = problem->options.rtol * size + fmax(problem->options.atol, 0);
        is_safe &= fabs(field_jump(block, i, lane) / jump * total) <= MOST_CORRECTION * allowed;
    }
    for (size_t i = 0; i < problem->own_states && is_safe; i++)
        move_state(block, i, lane, -field_jump(block, i, lane) / jump * total);
    if (!is_safe)
        fdi_shift_gap(block, lane, -gap.value);
    return true;
}

/* At the start of a slide this is the tangents' jump, whichever side the state has come from. */
void fdi_project_tangents(fdi_block *block, fdi_lanes lanes)
{
    const fdi_problem *problem = block->problem;
    if (!problem->tangents || !lanes)
        return;
    run_program(block, &block->slides->gap_tangents, lanes);
    FDI_EACH_LANE (lane, lanes) {
        double jump = rate_jump(block, lane);
        for (size_t j = 0; j < problem->tangents->directions && jump < 0; j++) {
            double gap = row_of(block, block->slides->gap_tangents.outputs, j)[lane];
            for (size_t i = 0; i < problem->own_states; i++)
                move_state(block, fdi_tangent_state(problem, j, i), lane,
                           -field_jump(block, i, lane) / jump * gap);
        }
    }
}
