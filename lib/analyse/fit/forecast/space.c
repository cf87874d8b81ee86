#include "analyse/fit/forecast/space.h"

#include "analyse/fit/profile.h"
#include "fuzzy/number.h"
#include "propagate/response.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of the band tolerance: the noise allowed in a deviance, which moves the edge of a region. */
static const double NOISE_SHARE = 0.03;

double fdi_space_value(const fdi_space_axis *axis, double x)
{
    double value =
        axis->centre + axis->unit * (axis->skew ? expm1(axis->skew * x) / axis->skew : x);
    return fmin(fmax(value, axis->low), axis->high);
}

double fdi_space_coordinate(const fdi_space_axis *axis, double value)
{
    double x = (value - axis->centre) / axis->unit;
    return axis->skew ? log1p(fmax(axis->skew * x, -1)) / axis->skew : x;
}

/* The ends go to -1 and 1. An end that is only a bound says nothing of the skew. */
static fdi_space_axis axis_between(const fdi_profile *sides, const fdi_bounds *bounds)
{
    double centre = sides->nodes[0].x, low = sides[FDI_LOW].end, high = sides[FDI_HIGH].end;
    double below = centre - low, above = high - centre, reach = fmax(below, above);
    fdi_space_axis axis = {centre, reach > 0 ? reach : 1, 0, bounds->low, bounds->high};
    if (sides[FDI_LOW].limit == FDI_LIMIT_DATA && sides[FDI_HIGH].limit == FDI_LIMIT_DATA) {
        double skew = log(above / below);
        axis.skew = isfinite(skew) && fabs(skew) > 1e-6 ? skew : 0;
        axis.unit = axis.skew ? above * axis.skew / expm1(axis.skew) : axis.unit;
    } else if (low * high > 0 && low < high) {
        double span = fmax(fabs(log(low / centre)), fabs(log(high / centre)));
        axis.skew = copysign(span, centre);
        axis.unit = span * fabs(centre);
    }
    return axis;
}

static fdde_status trace_unknown(fdi_space *space, fdi_profile *sides)
{
    size_t j = sides->unknown;
    for (fdi_side side = FDI_LOW; side <= FDI_HIGH; side++) {
        FDI_TRY(fdi_profile_trace(&sides[side]));
        memcpy(space->landmarks + space->landmark_count++ * space->size,
               sides[side].nodes[sides[side].count - 1].point,
               space->unknown_count * sizeof(double));
    }
    FDI_TRY(fdi_profile_check_ends(sides));
    space->axes[j] = axis_between(sides, &space->region.objective.bounds[j]);
    return FDDE_OK;
}

static fdde_status trace_unknowns(fdi_space *space)
{
    space->landmark_count = 1;
    for (size_t j = 0; j < space->unknown_count; j++) {
        fdi_profile sides[FDI_SIDES] = {{.region = &space->region, .unknown = j, .side = FDI_LOW},
                                        {.region = &space->region, .unknown = j, .side = FDI_HIGH}};
        fdde_status status = trace_unknown(space, sides);
        free(sides[FDI_LOW].nodes);
        free(sides[FDI_HIGH].nodes);
        FDI_TRY(status);
    }
    for (size_t i = 1; i < space->landmark_count; i++)
        for (size_t j = 0; j < space->size; j++) {
            double *x = &space->landmarks[i * space->size + j];
            const fdi_space_axis *axis = &space->axes[j];
            *x = fdi_space_coordinate(axis, j < space->unknown_count ? *x
                                            : i % 2                  ? axis->low
                                                                     : axis->high);
            *x = isfinite(*x) ? *x : 0;
        }
    return FDDE_OK;
}

static void add_input(fdi_space *space, size_t index)
{
    const fdi_fuzzy_input *input = &space->model->fuzzy_inputs[index];
    const double *support = fdi_number_support(input->number);
    space->inputs[space->size - space->unknown_count] = index;
    space->nodes[space->varying_count] = input->node;
    space->varying[space->varying_count++] = space->size;
    space->axes[space->size++] =
        (fdi_space_axis){fdi_number_centre(input->number), support[1] / 2 - support[0] / 2, 0,
                         support[0], support[1]};
}

static fdde_status find_axes(fdi_space *space, size_t experiment, const fdde_options *options)
{
    const fdde_model *model = space->model;
    const fdde_fitter *fitter = space->region.fit->fitter;
    fdi_arena *arena = &space->arena;
    size_t most = space->unknown_count + model->fuzzy_input_count;
    bool *marks = fdi_arena_allocate(arena, model->graph.count, sizeof *marks);
    space->axes = fdi_arena_allocate(arena, most, sizeof *space->axes);
    space->inputs = fdi_arena_allocate(arena, most, sizeof *space->inputs);
    space->varying = fdi_arena_allocate(arena, most, sizeof *space->varying);
    space->nodes = fdi_arena_allocate(arena, most, sizeof *space->nodes);
    space->landmarks =
        fdi_arena_allocate(arena, 2 * space->unknown_count + 1, most * sizeof(double));
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    fdi_varying own;
    FDI_TRY(fdi_fitter_find_varying(fitter, experiment, model, &own));
    space->varying_count = own.count;
    memcpy(space->varying, own.unknowns, own.count * sizeof *own.unknowns);
    memcpy(space->nodes, own.nodes, own.count * sizeof *own.nodes);
    for (size_t i = 0; i < fitter->series_count; i++) {
        fdi_ref node = FDI_NONE;
        if (fitter->series[i].has_increments) {
            FDI_TRY(fdi_model_find_quantity(model, fitter->series[i].name, &node));
            marks[node] = true;
        }
    }
    FDI_TRY(fdi_response_mark_used(model, options, marks));
    for (size_t i = 0; i < model->fuzzy_input_count; i++)
        if (marks[model->fuzzy_inputs[i].node])
            add_input(space, i);
    if (space->size > FDI_SEARCH_MAX_DIMENSION)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "a forecast takes up to %d estimates and fuzzy inputs, but has %zu",
                        FDI_SEARCH_MAX_DIMENSION, space->size);
    return FDDE_OK;
}

fdde_status fdi_space_open(fdi_space *space, const fdde_fit *fit, size_t experiment,
                           const fdde_model *model, double confidence, const fdde_options *options)
{
    size_t n = fit->fitter->unknown_count;
    *space = (fdi_space){.size = n, .unknown_count = n};
    FDI_TRY(fdi_region_open(&space->region, fit, confidence,
                            fmin(NOISE_SHARE * options->band_tolerance, 1e-6), options));
    space->region.objective.fraction = 0.01;
    FDI_TRY(fdi_fit_apply(fit, experiment, model, &space->model));
    FDI_TRY(find_axes(space, experiment, options));
    return trace_unknowns(space);
}

void fdi_space_close(fdi_space *space)
{
    fdi_region_close(&space->region);
    fdde_model_free(space->model);
    fdi_arena_release(&space->arena);
}
