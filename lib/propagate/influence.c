/* How much of a band's width is owed to each fuzzy input. */
#include "propagate/response.h"
#include "propagate/solution.h"

#include <math.h>

/* A share comes from four ends, so in a band this many errors wide it is good to 0.04 at worst. */
static const double FEWEST_ERRORS = 100;
static const double ROUNDING = 1e-14;

typedef struct study {
    const fdde_model *model;
    const double *times;
    size_t time_count, quantity;
    fdde_options options;
    fdi_progress progress;
} study;

/* The support's widths, and the error of its ends. */
static fdde_status measure(study *self, double *widths, double *error)
{
    double solves = (double)self->model->fuzzy_input_count + 1;
    self->progress.from = (double)self->options.held_input / solves;
    self->progress.to = (double)(self->options.held_input + 1) / solves;
    fdde_solution *solution = NULL;
    FDI_TRY(fdi_solve(self->model, self->times, self->time_count, &self->options, NULL, &solution));
    double scale = 0;
    for (size_t i = 0; i < self->time_count; i++) {
        fdi_cuts cuts = fdi_ranges_cuts(&solution->ranges, solution->layout.levels,
                                        i * solution->layout.quantity_count + self->quantity);
        widths[i] = cuts.highs[0] - cuts.lows[0];
        scale = fmax(scale, fmax(fabs(cuts.lows[0]), fabs(cuts.highs[0])));
    }
    *error = scale * fmax(isnan(solution->error) ? self->options.band_tolerance : solution->error,
                          ROUNDING);
    fdde_solution_free(solution);
    return FDDE_OK;
}

static double share_of(double whole, double left, double error)
{
    if (whole == 0)
        return 0;
    return whole >= FEWEST_ERRORS * error ? fmax(1 - left / whole, 0) : NAN;
}

static fdde_status find_shares(study *self, double *shares)
{
    const fdde_model *model = self->model;
    FDI_AUTO_FREE double *whole = fdi_allocate(self->time_count, sizeof *whole);
    FDI_AUTO_FREE bool *is_used = fdi_allocate(model->graph.count, sizeof *is_used);
    if (!whole || !is_used)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_response_mark_used(model, &self->options, is_used));
    double whole_error = 0;
    FDI_TRY(measure(self, whole, &whole_error));
    for (size_t input = 0; input < model->fuzzy_input_count; input++) {
        double *row = shares + input * self->time_count, error = 0;
        bool counts = is_used[model->fuzzy_inputs[input].node];
        self->options.held_input = input + 1;
        if (counts)
            FDI_TRY(measure(self, row, &error));
        for (size_t i = 0; i < self->time_count; i++)
            row[i] = counts ? share_of(whole[i], row[i], fmax(error, whole_error)) : 0;
    }
    self->progress.to = 1;
    return fdi_progress_report(&self->progress, 1);
}

fdde_status fdde_solve_influence(const fdde_model *model, const double *times, size_t time_count,
                                 const char *name, const fdde_options *options, double *shares,
                                 size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(times);
    FDI_REQUIRE(name);
    FDI_REQUIRE(shares);
    FDI_TRY(fdi_check_count("times", time_count));
    FDI_TRY(
        fdi_check_buffer("shares", length, fdi_size_product(model->fuzzy_input_count, time_count)));
    fdi_ref node = FDI_NONE;
    FDI_TRY(fdi_model_find_quantity(model, name, &node));
    bool is_state = model->graph.nodes[node].op == FDI_OP_STATE;
    options = fdi_options_or_defaults(options);
    study self = {.model = model,
                  .times = times,
                  .time_count = time_count,
                  .quantity =
                      is_state ? model->graph.nodes[node].index : model->visible_state_count,
                  .progress = fdi_progress_begin(options),
                  .options = *options};
    self.options.outputs = (fdi_names){.items = (char **)&name, .count = !is_state};
    self.options.peaks = (fdi_names){0};
    self.options.levels = (double[]){0, 1};
    self.options.level_count = 2;
    self.options.progress = options->progress ? fdi_progress_relay : NULL;
    self.options.progress_data = &self.progress;
    return find_shares(&self, shares);
}
