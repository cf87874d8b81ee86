/* Tangent vectors ride along the orbit, and Gram-Schmidt takes out their growth at each step. */
#include "analyse/maps/lyapunov.h"
#include "analyse/field.h"
#include "base/threads.h"
#include "numeric/linear_algebra.h"
#include "numeric/sort.h"

#include <fuzzydde/map.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    STEPS_PER_REPORT = 4096,
    MOST_DELAY_EXPONENTS = 100 /* or as many as there are states */
};

typedef struct orbit {
    const fdi_lyapunov_request *request;
    size_t index, worker;
    fdi_team *team;
    fdi_field *field;
    double *x, *vectors, *image, *sums;
} orbit;

/* Makes vector k a unit normal to those before it, and gives the length that was left of it. */
static double orthonormalise(orbit *self, size_t k)
{
    size_t n = self->field->order;
    double *vector = self->vectors + k * n;
    /* Once is not enough where the exponents lie far apart. */
    for (size_t pass = 0; pass < 2 * k; pass++) {
        const double *earlier = self->vectors + pass % k * n;
        fdi_add_multiple(vector, -fdi_dot(earlier, vector, n), earlier, n);
    }
    double length = fdi_norm(vector, n);
    for (size_t i = 0; i < n && length > 0; i++)
        vector[i] /= length;
    return length;
}

/* A direction that lies in no subspace that a model is likely to keep. */
static void renew(orbit *self, size_t k)
{
    size_t n = self->field->order;
    for (size_t i = 0; i < n; i++)
        self->vectors[k * n + i] = 0.5 + sin((double)((i + 1) * (i + 1) * (k + 1) + k));
    orthonormalise(self, k);
}

static bool carry_vectors(orbit *self, bool counts)
{
    size_t n = self->field->order;
    for (size_t k = 0; k < self->request->count; k++) {
        double *vector = self->vectors + k * n;
        for (size_t i = 0; i < n; i++)
            self->image[i] = fdi_dot(self->field->jacobians + i * n, vector, n);
        memcpy(vector, self->image, n * sizeof *vector);
        double length = orthonormalise(self, k);
        if (counts && !isfinite(length))
            return false;
        if (counts)
            self->sums[k] += log(length);
        if (!isnormal(length))
            renew(self, k);
    }
    return true;
}

static fdde_status take_step(orbit *self, size_t step)
{
    fdi_field *field = self->field;
    field->time = field->model->start_time + (double)step;
    FDI_TRY(fdi_field_evaluate(field, FDI_STAGE_JACOBIANS, self->x));
    for (size_t i = 0; i < field->order; i++)
        if (!isfinite(self->x[i] = field->values[i]))
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "at n = %.0f the equation of '%s' is not finite",
                            field->time, field->model->states[i].name);
    if (!carry_vectors(self, step >= self->request->transient))
        return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "at n = %.0f the map has no finite derivative",
                        field->time);
    return FDDE_OK;
}

static int falling(const void *first, const void *second)
{
    return -fdi_compare_doubles(first, second);
}

static fdde_status follow(orbit *self)
{
    const fdi_lyapunov_request *asked = self->request;
    size_t n = self->field->order, total = asked->transient + asked->steps;
    self->x = fdi_arena_allocate(&self->field->arena, (asked->count + 2) * n, sizeof(double));
    if (!self->x)
        return FDDE_ERROR_MEMORY;
    self->image = self->x + n;
    self->vectors = self->image + n;
    for (size_t i = 0; i < n; i++)
        self->x[i] = fdi_field_initial(self->field, i);
    for (size_t k = 0; k < asked->count; k++) {
        self->sums[k] = 0;
        renew(self, k);
    }
    for (size_t step = 0; step < total; step++) {
        double done = (double)self->index + (double)step / (double)total;
        if (step % STEPS_PER_REPORT == 0 &&
            !fdi_team_continues(self->team, self->worker, done / (double)asked->orbit_count))
            return FDDE_OK;
        FDI_TRY(take_step(self, step));
    }
    for (size_t k = 0; k < asked->count; k++)
        self->sums[k] /= (double)asked->steps;
    return FDDE_OK;
}

/* The model is made anew for each value, so that initial values follow the parameter too. */
static fdde_status measure(orbit *self)
{
    const fdi_lyapunov_request *asked = self->request;
    fdde_model *changed = NULL;
    if (asked->parameter)
        FDI_TRY(fdde_model_with_value(asked->model, asked->parameter, asked->values[self->index],
                                      &changed));
    fdde_status status = fdi_field_new(changed ? changed : asked->model, NULL, 0, &self->field);
    if (status == FDDE_OK)
        status = follow(self);
    fdi_field_free(self->field);
    fdde_model_free(changed);
    if (status != FDDE_ERROR_NOT_FINITE || !asked->parameter)
        return status;
    self->sums[0] = NAN;
    return FDDE_OK;
}

static fdde_status work(void *context, size_t worker, fdi_team *team)
{
    fdi_lyapunov_request *asked = context;
    for (;;) {
        size_t index = atomic_fetch_add(&asked->next_orbit, 1);
        if (index >= asked->orbit_count ||
            !fdi_team_continues(team, worker, (double)index / (double)asked->orbit_count))
            return FDDE_OK;
        FDI_TRY(measure(&(orbit){.request = asked,
                                 .index = index,
                                 .worker = worker,
                                 .team = team,
                                 .sums = asked->exponents + index * asked->count}));
    }
}

static fdde_status run(fdi_lyapunov_request *asked, const fdde_options *options)
{
    const fdde_model *model = asked->model;
    if (!model->is_discrete)
        return fdi_flow_exponents(asked, options);
    FDI_TRY(fdi_check_orbit(model, asked->transient, asked->steps, options));
    size_t workers = fdi_size_min(fdi_thread_count(fdi_options_or_defaults(options)->threads),
                                  fdi_size_max(asked->orbit_count, 1));
    for (size_t i = 0; i < model->function_count; i++)
        workers = model->functions[i].thread_safe ? workers : 1;
    fdi_progress progress = fdi_progress_begin(options);
    FDI_TRY(fdi_team_run(workers, work, asked, &progress));
    return fdi_progress_report(&progress, 1);
}

fdde_status fdde_map_lyapunov(const fdde_model *model, size_t transient, size_t steps,
                              const fdde_options *options, double *exponents, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(exponents);
    FDI_TRY(fdi_model_require_equation(model));
    bool has_past = model->kind == FDDE_EQUATION_DELAY;
    size_t most = fdi_size_max(model->state_count, has_past ? MOST_DELAY_EXPONENTS : 0);
    if (has_past && (length == 0 || length > most))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "from 1 to %zu exponents can be found, but %zu are asked for", most,
                        length);
    if (length == 0 || length > most)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the model has %zu exponents, but %zu are asked for",
                        model->state_count, length);
    fdi_lyapunov_request asked = {model, transient, steps, length, NULL, NULL, 1, exponents, 0};
    fdde_status status = run(&asked, options);
    if (status == FDDE_OK || status == FDDE_ERROR_NOT_CONVERGED)
        qsort(exponents, length, sizeof *exponents, falling);
    return status;
}

fdde_status fdde_map_lyapunov_sweep(const fdde_model *model, const char *parameter,
                                    const double *values, size_t value_count, size_t transient,
                                    size_t steps, const fdde_options *options, double *exponents,
                                    size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(parameter);
    FDI_REQUIRE(values);
    FDI_REQUIRE(exponents);
    FDI_TRY(fdi_check_buffer("exponents", length, value_count));
    FDI_TRY(fdi_check_all_finite("values", values, value_count));
    fdi_ref node = FDI_NONE;
    FDI_TRY(fdi_model_find_parameter(model, parameter, &node));
    fdi_lyapunov_request asked = {model,  transient,   steps,     1, parameter,
                                  values, value_count, exponents, 0};
    return run(&asked, options);
}
