#include "integrate/sensitivity/parts.h"

#include <math.h>
#include <string.h>

static size_t parts_per_member(const fdi_tangents *tangents)
{
    return tangents->input_count / tangents->directions;
}

static fdde_status make_room(fdi_parts *parts, const fdi_problem *problem, size_t count)
{
    fdi_arena *arena = &parts->arena;
    fdi_arena_release(arena);
    *parts = (fdi_parts){0};
    parts->inputs = fdi_arena_allocate(arena, count, problem->varying_count * sizeof(double));
    parts->rows =
        fdi_arena_allocate(arena, fdi_size_product(count, problem->row_length), sizeof(double));
    parts->time_counts = fdi_arena_allocate(arena, count, sizeof *parts->time_counts);
    parts->reports = fdi_arena_allocate(arena, count, sizeof *parts->reports);
    parts->capacity = arena->failed ? 0 : count;
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

/* A power of 2, so that scaling by it rounds nothing. An input at 0 has no size, and gets 1. */
static double seed_for(double input)
{
    return isnormal(input) ? ldexp(1, ilogb(input)) : 1;
}

fdde_status fdi_parts_split(fdi_parts *parts, const fdi_problem *problem, const double *inputs,
                            const uint32_t *time_counts, size_t member_count)
{
    size_t each = parts_per_member(problem->tangents), given = problem->tangents->input_count;
    size_t count = fdi_size_product(member_count, each), width = problem->varying_count;
    if (count > parts->capacity)
        FDI_TRY(make_room(parts, problem, count));
    parts->count = count;
    for (size_t i = 0; i < count; i++) {
        double *own =
            memcpy(parts->inputs + i * width, inputs + i / each * given, given * sizeof *inputs);
        for (size_t k = 0; given + k < width; k++)
            own[given + k] = k == i % each ? seed_for(own[k]) : 0;
        size_t wanted = time_counts ? time_counts[i / each] : UINT32_MAX;
        parts->time_counts[i] = (uint32_t)fdi_size_min(wanted, problem->time_count);
    }
    return FDDE_OK;
}

typedef struct columns {
    const double *from;
    double *to;
    size_t count;
} columns;

static void copy_columns(const fdi_problem *problem, columns these, size_t time_count, double scale)
{
    size_t from_stride = problem->column_count, to_stride = problem->tangents->plain_columns;
    size_t paired = these.count / 2 * 2;
    for (size_t k = 0; k < time_count && these.count > 0; k++) {
        const double *from = these.from + k * from_stride;
        double *to = these.to + k * to_stride;
        for (size_t i = 0; i < paired; i += 2) {
            double first = scale * from[i], second = scale * from[i + 1];
            to[i] = first;
            to[i + 1] = second;
        }
        if (paired < these.count)
            to[paired] = scale * from[paired];
    }
}

/* Copy 0 is the plain solution, and the others are the directions. */
static void take_copy(const fdi_parts *parts, const fdi_problem *problem, size_t part, size_t copy,
                      double *row)
{
    const fdi_tangents *tangents = problem->tangents;
    const double *from = parts->rows + part * problem->row_length;
    size_t states = tangents->plain->visible_state_count, outputs = tangents->plain_outputs;
    bool is_map = tangents->plain->is_discrete;
    size_t first_state = copy * (is_map ? states + outputs : states);
    size_t first_output =
        is_map ? first_state + states : problem->model->state_count + copy * outputs;
    double scale = 1;
    if (copy > 0 && tangents->are_controlled)
        scale /=
            seed_for(parts->inputs[part * problem->varying_count + part % tangents->input_count]);
    size_t time_count = parts->time_counts[part];
    copy_columns(problem, (columns){from + first_state, row, states}, time_count, scale);
    copy_columns(problem, (columns){from + first_output, row + states, outputs}, time_count, scale);
}

void fdi_parts_join(const fdi_parts *parts, const fdi_problem *problem, double *rows,
                    fdi_report *reports)
{
    const fdi_tangents *tangents = problem->tangents;
    size_t each = parts_per_member(tangents);
    size_t length = problem->time_count * tangents->plain_columns;
    for (size_t i = 0; i < parts->count; i++) {
        bool is_first = i % each == 0;
        for (size_t copy = !is_first; copy <= tangents->directions; copy++, rows += length)
            take_copy(parts, problem, i, copy, rows);
        if (reports && (is_first || (reports[i / each].status == FDDE_OK &&
                                     parts->reports[i].status != FDDE_OK)))
            reports[i / each] = parts->reports[i];
    }
}

void fdi_parts_keep_failed(fdi_parts *parts)
{
    for (size_t i = 0; i < parts->count; i++)
        if (parts->reports[i].status == FDDE_OK)
            parts->time_counts[i] = 0;
}

void fdi_parts_replace_failed(const fdi_parts *parts, const fdi_problem *problem, double *rows,
                              fdi_report *reports)
{
    size_t width = problem->tangents->plain_columns, length = problem->time_count * width;
    for (size_t i = 0; i < parts->count; i++) {
        memcpy(rows + i * problem->row_length, parts->rows + i * length,
               parts->time_counts[i] * width * sizeof *rows);
        if (reports && parts->time_counts[i] > 0)
            reports[i] = parts->reports[i];
    }
}
