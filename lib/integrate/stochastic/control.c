/*
 * Chooses a member's steps by a trial run: a block of paths of its own, on which each step is
 * compared with two half steps. The steps so depend on neither the seed, the paths nor the output
 * times, and no path chooses its steps by its own noise, which would bias it.
 */
#include "integrate/stochastic/kernel.h"

enum {
    TRIAL_NOISE = 1 << 15,
    FIRST_LEVEL = -10,
    LOWEST_LEVEL = -100,
    HIGHEST_LEVEL = 100,
    FINEST_BELOW_ELAPSED = 40, /* in levels */
    STARTUP_STEPS = 64,        /* in steps */
    WINDOW_STEPS = 4096,
    MOST_SLOW_WINDOWS = 10
};

/* A state with little spread is held to these shares of its magnitude, and of its largest. */
static const double OF_MAGNITUDE = 1e-3, OF_LARGEST = 1e-6;
/* Faint noise is resolved too, with this many times the tolerance, unless rounding hides it. */
static const double FAINT_LENIENCY = 10, ROUNDING_SHARE = 1e-13;
/* A gap may change by this many times rtol, of its size or of this share of its largest. */
static const double GAP_LENIENCY = 10, GAP_OF_LARGEST = 0.01;
/* Doubling a step multiplies its error by 2 or more. */
static const double DOUBLING_SHARE = 0.35;

typedef struct verdict {
    double excess; /* the largest error as a share of what is allowed */
    size_t state;  /* where it is */
    bool holds;    /* the step may not grow */
} verdict;

/* The trial run's headway, over windows of steps. */
typedef struct pace {
    double window_time, step,
        slow_step; /* mean steps of the last window, and of the first slow one */
    int slow_windows;
    size_t state; /* the last to keep the steps short */
} pace;

/* Of a - b over the active lanes. It is scaled, because squares may overflow or vanish. */
static double root_mean_square(const fdi_frame *frame, const double *a, const double *b,
                               double shift)
{
    double differences[FDI_SDE_LANES], largest = 0, sum = 0;
    size_t count = 0;
    FDI_EACH_LANE (lane, frame->active) {
        double size = differences[count++] = fabs(a[lane] - (b ? b[lane] : shift));
        largest = size > largest ? size : largest;
    }
    if (largest < DBL_MIN || isinf(largest))
        return largest;
    for (size_t i = 0; i < count; i++) {
        double share = differences[i] * (1 / largest);
        sum += share * share;
    }
    return largest * sqrt(sum / (double)count);
}

static double mean_of(const fdi_frame *frame, const double *row)
{
    double first = row[__builtin_ctzll(frame->active)], offset = 0;
    FDI_EACH_LANE (lane, frame->active)
        offset += row[lane] - first;
    return first + offset / (double)fdi_lane_count(frame->active);
}

static fdi_state_size measured(const fdi_frame *frame, const double *row, fdi_state_size before)
{
    double mean = mean_of(frame, row);
    fdi_state_size after = before;
    after.spread = root_mean_square(frame, row, NULL, mean);
    after.magnitude = hypot(mean, after.spread);
    after.largest = fmax(before.largest, after.magnitude);
    after.age =
        before.magnitude == 0 || (before.spread == 0 && after.spread > 0) ? 0 : before.age + 1;
    return after;
}

/* A state that starts at 0 has no size of its own yet, and borrows the smallest other. */
static void start_sizes(fdi_sde *sde)
{
    const fdi_frame *frame = &sde->block.frame;
    double smallest = 1;
    for (size_t i = 0; i < sde->block.states; i++) {
        sde->sizes[i] = measured(frame, frame_row(frame, sde->state, i), (fdi_state_size){0});
        if (sde->sizes[i].magnitude > 0)
            smallest = fmin(smallest, sde->sizes[i].magnitude);
    }
    for (size_t i = 0; i < sde->block.states; i++)
        sde->sizes[i].borrowed = smallest;
}

/*
 * While a state grows from nothing, its relative error is the same for any step. So a new state
 * may be excused, and the step then waits for the state to outgrow it.
 */
static void weigh(verdict *found, size_t state, double excess, bool is_excused)
{
    if (is_excused && excess > DOUBLING_SHARE) {
        found->holds = true;
    } else if (!(excess <= found->excess)) {
        found->excess = excess;
        found->state = state;
    }
}

static double allowed_error(const fdde_options *options, const fdi_state_size *size,
                            double of_spread)
{
    double floor = fmax(OF_MAGNITUDE * size->magnitude, OF_LARGEST * size->largest);
    return fmax(of_spread * size->spread, options->rtol * floor) + fmax(options->atol, DBL_MIN);
}

/*
 * Errors that are small beside a state's size may still swamp its spread. What all the paths share
 * of them only moves the mean; the rest would falsify the variance.
 */
static double excess_in_spread(const fdi_sde *sde, const fdi_state_size *size, const double *errors,
                               double of_spread)
{
    const fdi_frame *frame = &sde->block.frame;
    if (size->spread == 0 || size->spread >= OF_MAGNITUDE * size->magnitude)
        return 0;
    double allowed = of_spread * size->spread + ROUNDING_SHARE * size->largest +
                     fmax(sde->block.problem->options.atol, DBL_MIN);
    return root_mean_square(frame, errors, NULL, mean_of(frame, errors)) / allowed;
}

/*
 * A delay reads between steps, so the whole step's curve is compared with the first half step's.
 * That is a quarter of the way along, because a cubic term vanishes in the middle.
 */
static void judge_interpolant(fdi_sde *sde, const fdi_state_size *sizes, bool is_short,
                              verdict *found)
{
    const fdi_problem *problem = sde->block.problem;
    const fdi_frame *frame = &sde->block.frame;
    for (size_t slot = 0; slot < problem->remembered.count; slot++) {
        size_t state = problem->remembered.items[slot].state, row = state * FDI_SDE_LANES;
        FDI_EACH_VECTOR (at, frame->width) {
            vec start = VEC(sde->state, row + at);
            vec whole = (VEC(frame->states, row + at) - start) / 4 +
                        VEC(frame_row(frame, sde->curvature, slot), at) * (3.0 / 16);
            vec half = (VEC(sde->halves, row + at) - start) / 2 +
                       VEC(frame_row(frame, sde->spare_curvature, slot), at) / 4;
            VEC(sde->sum, at) = whole - half;
        }
        fdi_state_size size = sizes[state];
        size.magnitude *= 10; /* unlike the errors of steps, these do not add up */
        /* The curve lacks a rough path's variance, which is the square of this error. */
        double allowed = allowed_error(&problem->options, &size, sqrt(problem->options.rtol));
        double excess = root_mean_square(frame, sde->sum, NULL, 0) / allowed;
        weigh(found, state, excess * excess, is_short && size.age < STARTUP_STEPS);
        excess = excess_in_spread(sde, &sizes[state], sde->sum, sqrt(problem->options.rtol));
        weigh(found, state, excess * excess, size.age < STARTUP_STEPS);
    }
}

/* The frame has the whole step's result, `spare` the half steps', and `halves` the middle. */
static verdict judge(fdi_sde *sde, fdi_state_size *sizes, bool is_short)
{
    const fdde_options *options = &sde->block.problem->options;
    const fdi_frame *frame = &sde->block.frame;
    verdict found = {0};
    for (size_t i = 0; i < sde->block.states; i++) {
        const double *whole = frame_row(frame, frame->states, i),
                     *halved = frame_row(frame, sde->spare, i);
        fdi_state_size *size = &sizes[i];
        *size = measured(frame, halved, sde->sizes[i]);
        double error = root_mean_square(frame, whole, halved, 0);
        weigh(&found, i, error / allowed_error(options, size, options->rtol),
              size->age < STARTUP_STEPS && error <= options->rtol * OF_MAGNITUDE * size->borrowed);
        FDI_EACH_LANE (lane, frame->active)
            sde->sum[lane] = whole[lane] - halved[lane];
        weigh(&found, i, excess_in_spread(sde, size, sde->sum, FAINT_LENIENCY * options->rtol),
              size->age < STARTUP_STEPS);
    }
    judge_interpolant(sde, sizes, is_short, &found);
    return found;
}

/* A condition is seen only at the ends of steps, so its gap may change but little in one. */
static void judge_gaps(fdi_sde *sde, double time, bool is_shortest, verdict *found)
{
    const fdi_problem *problem = sde->block.problem;
    fdi_frame *frame = &sde->block.frame;
    fdi_sde_observe(sde, time);
    fdi_evaluate(&sde->agenda.measures.body, frame);
    for (size_t i = 0; i < problem->triggers->comparisons.count; i++) {
        const fdi_comparison *entry = &problem->triggers->comparisons.items[i];
        const double *before = frame_row(frame, frame->variables, entry->row + FDI_ROW_GAP),
                     *after = frame_row(frame, sde->agenda.measures.outputs, i);
        double size = root_mean_square(frame, before, NULL, 0);
        double change = root_mean_square(frame, after, before, 0);
        sde->gap_sizes[i] = fmax(sde->gap_sizes[i], size);
        size = fmax(size, GAP_OF_LARGEST * sde->gap_sizes[i]);
        if (entry->slope == FDI_NONE && change > 0)
            weigh(found, 0, change / (GAP_LENIENCY * problem->options.rtol * size), is_shortest);
    }
}

/* Takes the step in halves and whole. Returns the lanes in which either is not finite. */
static fdi_lanes try_step(fdi_sde *sde, fdi_moment to, double size)
{
    fdi_frame *frame = &sde->block.frame;
    size_t states = sde->block.states, records = sde->past.end;
    fdi_moment middle = moment_between(sde->now, to, 0.5);
    fdi_brownian_at(&sde->brownian, middle.clock, size, sde->w_to);
    fdi_brownian_at(&sde->brownian, to.clock, size, sde->w_next);
    fdi_sde_step(sde, sde->state, sde->now, middle, sde->w_now, sde->w_to);
    copy_rows(frame, sde->halves, frame->states, states);
    copy_rows(frame, sde->spare_curvature, sde->curvature, sde->block.problem->remembered.count);
    fdi_sde_remember(sde, middle.time);
    fdi_sde_step(sde, sde->halves, middle, to, sde->w_to, sde->w_next);
    copy_rows(frame, sde->spare, frame->states, states);
    sde->past.end = records;
    fdi_sde_step(sde, sde->state, sde->now, to, sde->w_now, sde->w_next);
    return lanes_not_finite(frame, frame->states, states) |
           lanes_not_finite(frame, sde->spare, states);
}

static fdi_lanes worst_lane(const fdi_sde *sde, size_t state)
{
    const fdi_frame *frame = &sde->block.frame;
    const double *whole = frame_row(frame, frame->states, state),
                 *halved = frame_row(frame, sde->spare, state);
    size_t worst = (size_t)__builtin_ctzll(frame->active);
    FDI_EACH_LANE (lane, frame->active)
        if (fabs(whole[lane] - halved[lane]) > fabs(whole[worst] - halved[worst]))
            worst = lane;
    return fdi_lane(worst);
}

/* A path that has blown up must not set the scale for the others. */
static void drop_lanes(fdi_sde *sde, fdi_lanes lanes)
{
    sde->block.frame.active &= ~lanes;
    for (size_t i = 0; lanes && i < sde->block.states; i++)
        sde->sizes[i].largest = 0;
}

/* Paths that have parted and then all stopped, as by dying out, say nothing of the others. */
static bool has_become_steady(const fdi_sde *sde)
{
    const fdi_frame *frame = &sde->block.frame;
    bool has_parted = false;
    for (size_t i = 0; i < sde->block.states; i++) {
        if (root_mean_square(frame, frame_row(frame, frame->states, i),
                             frame_row(frame, sde->state, i), 0) > 0)
            return false;
        has_parted |= sde->sizes[i].spread > 0;
    }
    return has_parted;
}

/*
 * Noise that vanishes at a boundary hides its errors while the trial run is near there, yet they
 * decide when a path returns. So g'^2 h, which needs no scale, is kept small on most paths.
 */
static bool is_noise_steep(fdi_sde *sde, double size)
{
    fdi_frame *frame = &sde->block.frame;
    double steepest = sqrt(sqrt(sde->block.problem->options.rtol) / size);
    fdi_evaluate(&sde->derivatives.body, frame);
    for (size_t i = 0; i < sde->noises->term_count; i++) {
        fdi_lanes steep = 0;
        FDI_EACH_VECTOR (at, frame->width)
            steep |= vec_lanes(
                vec_abs(VEC(frame_row(frame, sde->derivatives.outputs, i), at)) > steepest, at);
        if (2 * fdi_lane_count(steep & frame->active) > fdi_lane_count(frame->active))
            return true;
    }
    return false;
}

static bool may_double(fdi_sde *sde, verdict found, fdi_moment to, int level)
{
    double doubled = ldexp(2, level);
    return found.excess < DOUBLING_SHARE && !found.holds && fmod(to.clock, doubled) == 0 &&
           !has_become_steady(sde) && (level < FIRST_LEVEL || !is_noise_steep(sde, doubled));
}

static int lowest_level(const fdi_sde *sde)
{
    double finest = fmax(ldexp(sde->now.clock, -FINEST_BELOW_ELAPSED),
                         64 * fdi_sde_slack(sde->block.problem, sde->now.time));
    return ilogb(fmax(finest, ldexp(1, LOWEST_LEVEL)));
}

static void keep_level(fdi_sde *sde, int level)
{
    fdi_step_plan *plan = &sde->plan;
    if (sde_succeeds(sde, fdi_reserve(&plan->levels.items, &plan->levels.capacity,
                                      plan->levels.count + 1, 1)))
        plan->levels.items[plan->levels.count++] = (int8_t)level;
}

static void pass_breakpoints(fdi_sde *sde)
{
    if (fdi_sde_pass_breakpoints(sde))
        drop_lanes(sde, lanes_not_finite(&sde->block.frame, sde->state, sde->block.states));
}

/* Tries a step of 2^level, and returns the level to try next. */
static int advance(fdi_sde *sde, int level, pace *headway)
{
    double size = ldexp(1, level);
    int lowest = lowest_level(sde);
    fdi_state_size *sizes = sde->sizes + sde->block.states;
    fdi_moment to = fdi_sde_next_stop(sde, size);
    fdi_lanes broken = try_step(sde, to, size);
    verdict found = broken ? (verdict){.excess = INFINITY}
                           : judge(sde, sizes, level <= FIRST_LEVEL || level <= lowest + 10);
    if (!broken && sde->block.problem->triggers->comparisons.count)
        judge_gaps(sde, to.time, level <= 2 * FIRST_LEVEL || level <= lowest, &found);
    if (found.excess >= DOUBLING_SHARE)
        headway->state = found.state;
    if (!(found.excess <= 1)) {
        if (level > lowest)
            return level - 1;
        drop_lanes(sde, broken ? broken : worst_lane(sde, found.state));
        return level;
    }
    bool grows = may_double(sde, found, to, level);
    memcpy(sde->sizes, sizes, sde->block.states * sizeof *sizes);
    keep_level(sde, level);
    fdi_sde_commit(sde, to);
    pass_breakpoints(sde);
    return level + (grows || level < lowest);
}

static bool has_switch(const fdi_problem *problem)
{
    for (size_t i = 0; i < problem->watches.count; i++)
        if (problem->watches.items[i].order <= FDI_ORDER_SWITCH &&
            !problem->watches.items[i].bounds_row)
            return true;
    return false;
}

/*
 * A state that a switch holds at its threshold errs in every step by as much as it moves. Short
 * steps may also be a passing phase, so they must stay short for many windows.
 */
static bool is_stalled(const fdi_sde *sde, pace *headway)
{
    const fdi_problem *problem = sde->block.problem;
    size_t steps = sde->plan.levels.count;
    if (steps == 0 || steps % WINDOW_STEPS != 0 || sde->now.time == headway->window_time)
        return false;
    double step = headway->step = (sde->now.time - headway->window_time) / WINDOW_STEPS;
    double reach = sde->now.time + step * (double)(problem->options.step_limit - steps);
    if (reach >= fdi_problem_end_time(problem) || step > 2 * headway->slow_step) {
        headway->slow_step = step;
        headway->slow_windows = 0;
    }
    headway->window_time = sde->now.time;
    return ++headway->slow_windows > MOST_SLOW_WINDOWS && has_switch(problem);
}

static bool gives_up(fdi_sde *sde, pace *headway)
{
    const fdi_problem *problem = sde->block.problem;
    fdi_step_plan *plan = &sde->plan;
    if (plan->levels.count == problem->options.step_limit) {
        plan->fault = FDI_CAUSE_STEP_LIMIT;
    } else if (is_stalled(sde, headway)) {
        plan->fault = FDI_CAUSE_STALLED;
        plan->subject = problem->model->states[headway->state].name;
        plan->value = headway->step;
    } else {
        return false;
    }
    plan->fault_time = sde->now.time;
    return true;
}

void fdi_sde_choose_steps(fdi_sde *sde)
{
    const fdi_problem *problem = sde->block.problem;
    double longest = fmin(problem->options.max_step, sde->plan.shortest_noise_lag),
           end = fdi_problem_end_time(problem);
    int highest = ilogb(fmin(fmax(longest, ldexp(1, LOWEST_LEVEL)), ldexp(1, HIGHEST_LEVEL)));
    fdi_sde_start(sde, fdi_first_lanes(FDI_SDE_LANES), (fdi_stream){.noise = TRIAL_NOISE});
    fdi_evaluate(&sde->derivatives.prelude, &sde->block.frame);
    drop_lanes(sde, lanes_not_finite(&sde->block.frame, sde->state, sde->block.states));
    memset(sde->gap_sizes, 0, problem->triggers->comparisons.count * sizeof *sde->gap_sizes);
    fdi_sde_start_events(sde);
    pass_breakpoints(sde);
    if (sde->block.frame.active)
        start_sizes(sde);
    int level = lowest_level(sde) > FIRST_LEVEL ? lowest_level(sde) : FIRST_LEVEL;
    pace headway = {.window_time = sde->now.time};
    while (sde_continues(sde) && sde->now.time + fdi_sde_slack(problem, sde->now.time) < end) {
        if (gives_up(sde, &headway))
            return;
        level = advance(sde, level < highest ? level : highest, &headway);
    }
    /* If the whole trial run is lost, one more step shows the paths why. */
    if (!sde->block.frame.active)
        keep_level(sde, level);
}
