/* Lyapunov exponents of differential and delay equations: how long to run, and when to trust it. */
#include "analyse/maps/lyapunov.h"
#include "base/decimal.h"
#include "integrate/runner.h"
#include "integrate/sensitivity/growth.h"

#include <math.h>
#include <stdlib.h>

/* Standard errors, as shares of the exponent: aimed at, and accepted from chosen and given runs. */
static const double AIM = 0.003, ACCEPTED = 0.02, ACCEPTED_IF_GIVEN = 0.1;
/* An exponent is 0 as far as a run can tell if the logarithm of the length stays within this. */
static const double MOST_WANDER = 20, STEPS_PER_WANDER = 1000;
/* A chosen run has about so many steps and delays or more, and aims no further than so much work.
 */
static const double FEWEST_STEPS = 2e4, FEWEST_LAGS = 100, USUAL_STEPS = 1.5e6;
/* What a step with an integral costs, in plain ones. */
static const double INTEGRAL_COST = 30;
/* Far below the scatter. Ordinary equations keep a tighter one, as their energy may drift. */
static const double DELAY_RTOL = 1e-6;
/* Chosen runs last a power of 2, so that members of a sweep can share them. */
static const double FIRST_DURATION = 0x1p-20, LAST_DURATION = 0x1p40, MOST_GROWTH = 64;
static const double TRANSIENT_SHARE = 0.125;
/* A step may not leap a span of the record. */
static const double FEWEST_STEPS_PER_SPAN = 4;

typedef struct estimate {
    double value, error;
} estimate;

typedef struct verdict {
    double excess; /* the largest error, as a share of its exponent; 0 for those that are 0 */
    estimate worst;
    double duration;
} verdict;

typedef struct study {
    const fdi_lyapunov_request *asked;
    fdde_options options;
    fdi_progress progress;
    fdi_ref node;
    fdi_arena arena;
    double *durations; /* by orbit: of its next run, or infinity */
    verdict *verdicts;
    size_t *members; /* the orbits of the run in hand */
    double *inputs;
    fdi_report *reports;
} study;

/*
 * The slope from the first mean of the logarithm to the last, in which the swings of the length
 * cancel. The error comes from the slopes between neighbours, or from their trend.
 */
static estimate estimate_of(const fdi_perturbation *record, double span, double covered)
{
    enum {
        LAST = FDI_GROWTH_SPANS - 2
    };
    if (record->collapses > 0)
        return (estimate){-INFINITY, 0};
    if (covered < FDI_GROWTH_SPANS * span)
        return (estimate){covered > 0 ? record->log_length / covered : NAN, INFINITY};
    const double *means = record->means + 1;
    double slope = (means[LAST] - means[0]) / (LAST * span), squares = 0;
    for (size_t i = 0; i < LAST; i++)
        squares += pow((means[i + 1] - means[i]) / span - slope, 2);
    /* Such means of a random walk differ with 11/20 of the variance of its own increments. */
    double scatter = sqrt(squares * 20 / 11 / (LAST * (LAST - 1)));
    double trend = (means[LAST] - 2 * means[LAST / 2] + means[0]) / (LAST * span / 2);
    return (estimate){slope, fmax(scatter, fabs(trend) / 3)};
}

static verdict judge(const study *self, const fdi_growth *growth, const double *times,
                     double *exponents)
{
    verdict found = {.duration = times[1] - times[0]};
    double steps = growth->steps - growth->transient_steps, scale = 0;
    double wander =
        self->asked->steps == 0 ? MOST_WANDER : fmin(steps / STEPS_PER_WANDER, MOST_WANDER);
    for (size_t k = 0; k < self->asked->count; k++) {
        estimate one =
            estimate_of(&growth->perturbations[k], fdi_growth_span(times), growth->time - times[0]);
        exponents[k] = one.value;
        scale = k == 0 ? fabs(one.value) : scale;
        double excess = one.error / fmax(scale, fabs(one.value));
        bool is_zero = (fabs(one.value) + one.error) * found.duration <= wander;
        if (!is_zero && !(excess <= found.excess)) {
            found.excess = isnan(excess) ? INFINITY : excess;
            found.worst = one;
        }
    }
    return found;
}

static double power_of_2_below(double value)
{
    return value >= 1 ? ldexp(1, ilogb(value)) : 0;
}

/* How many times longer the next run should be. The error falls as the root of that. */
static double lengthening(const study *self, const fdi_growth *growth, verdict found)
{
    const fdi_lyapunov_request *asked = self->asked;
    double steps = fmax(growth->steps - growth->transient_steps, 1);
    double size = (double)(asked->model->state_count * asked->count);
    if (growth->longest_lag > 0)
        size *= (double)asked->count;
    if (asked->model->first_integral.text)
        size *= INTEGRAL_COST;
    double usual = USUAL_STEPS / (size * steps);
    double most = (double)self->options.step_limit / 2 / fmax(growth->steps, 1);
    double lags = FEWEST_LAGS * growth->longest_lag / found.duration;
    /* Some delays grow with the run. */
    if (growth->longest_lag >= found.duration && steps > FEWEST_STEPS)
        lags = fmin(lags, usual);
    double wanted = 2 * fmax(FEWEST_STEPS / steps, lags);
    if (steps > FEWEST_STEPS / 2 && found.excess > AIM)
        wanted = fmax(wanted, fmin(4 * pow(found.excess / AIM, 2), 2 * usual));
    double needed = pow(found.excess / ACCEPTED, 2);
    if (steps > FEWEST_STEPS / 2 && needed > 1 && needed < most)
        wanted = fmax(wanted, fmin(4 * needed, 8));
    return power_of_2_below(fmin(fmin(wanted, most), MOST_GROWTH));
}

static void set_times(const study *self, double duration, double *times)
{
    const fdi_lyapunov_request *asked = self->asked;
    times[0] = asked->model->start_time + (double)asked->transient +
               (asked->steps == 0 ? TRANSIENT_SHARE * duration : 0);
    times[1] = times[0] + duration;
}

static double next_duration(const study *self, const fdi_growth *growth, verdict found, double last)
{
    double next =
        self->asked->steps ? 0 : fmin(last * lengthening(self, growth, found), LAST_DURATION);
    double times[2];
    while (next > last) {
        set_times(self, next, times);
        if (times[1] <= self->options.stop_time)
            return next;
        next /= 2;
    }
    return INFINITY;
}

static fdde_status take_result(study *self, size_t member, const fdi_growth *growth,
                               const double *times)
{
    const fdi_lyapunov_request *asked = self->asked;
    const fdi_report *report = &self->reports[member];
    size_t orbit = self->members[member];
    double *exponents = asked->exponents + orbit * asked->count, last = self->durations[orbit];
    self->durations[orbit] = INFINITY;
    self->verdicts[orbit] = (verdict){0};
    exponents[0] = NAN;
    if (asked->parameter && fdi_has_escaped(report))
        return FDDE_OK;
    if (report->status != FDDE_OK)
        return fdi_report_fail(report, asked->model, &self->node, &self->inputs[member],
                               asked->parameter != NULL);
    if (growth->range_errors > 0)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "a perturbation changes by more than 200 powers of ten "
                        "within one delay or a few steps, so it cannot be followed");
    self->verdicts[orbit] = judge(self, growth, times, exponents);
    self->durations[orbit] = next_duration(self, growth, self->verdicts[orbit], last);
    return FDDE_OK;
}

static fdde_status run_members(study *self, fdi_runner *runner, size_t count, const double *times)
{
    size_t length = fdi_runner_row_length(runner);
    double *rows = fdi_allocate(count, length * sizeof *rows);
    if (!rows)
        return FDDE_ERROR_MEMORY;
    fdde_status status =
        fdi_runner_run(runner, self->inputs, count, rows, self->reports, &self->progress);
    if (fdi_runner_completed(runner))
        status = FDDE_OK;
    for (size_t i = 0; i < count && status == FDDE_OK; i++)
        status = take_result(self, i, fdi_growth_of(rows, length, i, self->asked->count), times);
    free(rows);
    return status;
}

/* Runs all the orbits that wait for this duration. */
static fdde_status run_for(study *self, double duration)
{
    const fdi_lyapunov_request *asked = self->asked;
    size_t count = 0;
    for (size_t i = 0; i < asked->orbit_count; i++) {
        self->members[count] = i;
        self->inputs[count] = asked->parameter ? asked->values[i] : 0;
        count += self->durations[i] == duration;
    }
    double times[2];
    set_times(self, duration, times);
    fdde_options options = self->options;
    /* A short run must not creep through a long transient. */
    options.max_step =
        fmin(options.max_step, fmax(duration / (FEWEST_STEPS_PER_SPAN * FDI_GROWTH_SPANS),
                                    (double)asked->transient / USUAL_STEPS));
    fdi_runner *runner = NULL;
    FDI_TRY(fdi_runner_new_with_perturbations(asked->model, &self->node, asked->parameter != NULL,
                                              times, asked->count, &options, &runner));
    self->progress.from = self->progress.to;
    self->progress.to = asked->steps ? 1 : self->progress.from + (1 - self->progress.from) / 16;
    fdde_status status = run_members(self, runner, count, times);
    fdi_runner_free(runner);
    return status;
}

static fdde_status check_settled(const study *self)
{
    const fdi_lyapunov_request *asked = self->asked;
    size_t unsettled = 0, first = 0;
    for (size_t i = asked->orbit_count; i-- > 0;) {
        if (self->verdicts[i].excess > (asked->steps ? ACCEPTED_IF_GIVEN : ACCEPTED)) {
            unsettled++;
            first = i;
        }
    }
    if (unsettled == 0)
        return FDDE_OK;
    char where[FDI_MESSAGE_SIZE / 3] = "";
    if (asked->parameter)
        fdi_format(where, sizeof where, " for %zu of %zu values, first for %s = %s", unsettled,
                   asked->orbit_count, asked->parameter, fdi_decimal_of(asked->values[first]).text);
    const verdict *found = &self->verdicts[first];
    return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                    "an exponent has not settled%s: it is %.4g +- %.2g after %g units of time; %s",
                    where, found->worst.value, found->worst.error, found->duration,
                    asked->steps ? "give more steps or a longer transient, or let them be chosen"
                                 : "raise the step limit, or give a transient and the steps");
}

/* The first run is short beside any likely time scale, but not lost in the time's rounding. */
static double first_duration(const fdi_lyapunov_request *asked)
{
    double transient = (double)asked->transient, start = fabs(asked->model->start_time);
    double least = fmax(fmax(transient / MOST_GROWTH, start * FIRST_DURATION), FIRST_DURATION);
    return asked->steps ? (double)asked->steps : ldexp(1, ilogb(least));
}

static fdde_status run_all(study *self)
{
    size_t count = self->asked->orbit_count;
    self->durations = fdi_arena_allocate(&self->arena, count, sizeof *self->durations);
    self->verdicts = fdi_arena_allocate(&self->arena, count, sizeof *self->verdicts);
    self->members = fdi_arena_allocate(&self->arena, count, sizeof *self->members);
    self->inputs = fdi_arena_allocate(&self->arena, count, sizeof *self->inputs);
    self->reports = fdi_arena_allocate(&self->arena, count, sizeof *self->reports);
    if (self->arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        self->durations[i] = first_duration(self->asked);
    for (;;) {
        double shortest = INFINITY;
        for (size_t i = 0; i < count; i++)
            shortest = fmin(shortest, self->durations[i]);
        if (isinf(shortest))
            break;
        FDI_TRY(run_for(self, shortest));
    }
    self->progress.to = 1;
    FDI_TRY(fdi_progress_report(&self->progress, 1));
    return check_settled(self);
}

fdde_status fdi_flow_exponents(const fdi_lyapunov_request *asked, const fdde_options *options)
{
    const fdde_model *model = asked->model;
    study self = {.asked = asked,
                  .options = *fdi_options_or_defaults(options),
                  .progress = fdi_progress_begin(options),
                  .node = FDI_NONE};
    self.options.outputs = self.options.peaks = (fdi_names){0};
    self.progress.to = 0;
    if (model->kind == FDDE_EQUATION_DELAY && !self.options.rtol_is_set)
        self.options.rtol = DELAY_RTOL;
    FDI_TRY(fdi_model_require_equation(model));
    if (model->noise_term_count > 0)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "'%s' has noise, and Lyapunov exponents are found only without it",
                        model->states[model->noise_terms[0].state].name);
    if (asked->parameter)
        FDI_TRY(fdi_model_find_parameter(model, asked->parameter, &self.node));
    fdde_status status = run_all(&self);
    fdi_arena_release(&self.arena);
    return status;
}
