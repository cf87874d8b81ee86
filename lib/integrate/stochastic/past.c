/* The past of a block of paths, for delays. */
#include "integrate/stochastic/kernel.h"

enum {
    FIRST_CAPACITY = 16,
    MOST_ROWS = 1 << 21 /* 1 GiB */
};

static size_t record_rows(const fdi_sde *sde)
{
    return 2 * sde->block.problem->remembered.count;
}

static double *time_of(const fdi_sde_past *past, size_t record)
{
    return &past->times[record & (past->capacity - 1)];
}

static double *rows_of(const fdi_sde *sde, const fdi_sde_past *past, size_t record)
{
    return past->rows + (record & (past->capacity - 1)) * record_rows(sde) * FDI_SDE_LANES;
}

static fdde_status grow(fdi_sde *sde)
{
    fdi_sde_past *past = &sde->past, grown = *past;
    grown.capacity = fdi_size_max(2 * past->capacity, FIRST_CAPACITY);
    if (grown.capacity * record_rows(sde) > MOST_ROWS)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "the delay of %g spans more than %zu steps, whose past would take over 1 "
                        "GiB: use longer steps",
                        sde->plan.longest_lag, past->capacity);
    grown.times = fdi_arena_allocate(&sde->block.arena, grown.capacity, sizeof(double));
    grown.rows = fdi_lockstep_rows(&sde->block, grown.capacity * record_rows(sde));
    if (sde->block.arena.failed)
        return FDDE_ERROR_MEMORY;
    for (size_t record = past->first; record < past->end; record++) {
        *time_of(&grown, record) = *time_of(past, record);
        copy_rows(&sde->block.frame, rows_of(sde, &grown, record), rows_of(sde, past, record),
                  record_rows(sde));
    }
    *past = grown;
    return FDDE_OK;
}

void fdi_sde_remember(fdi_sde *sde, double time)
{
    const fdi_problem *problem = sde->block.problem;
    const fdi_frame *frame = &sde->block.frame;
    fdi_sde_past *past = &sde->past;
    size_t count = problem->remembered.count;
    if (count == 0)
        return;
    while (past->first + 1 < past->end &&
           *time_of(past, past->first + 1) < sde->now.time - sde->plan.longest_lag)
        past->first++;
    if (past->end - past->first == past->capacity && !sde_succeeds(sde, grow(sde)))
        return;
    double *rows = rows_of(sde, past, past->end);
    *time_of(past, past->end++) = time;
    for (size_t slot = 0; slot < count; slot++)
        copy_rows(frame, frame_row(frame, rows, slot),
                  frame_row(frame, frame->states, problem->remembered.items[slot].state), 1);
    copy_rows(frame, frame_row(frame, rows, count), sde->curvature, count);
}

static void read_history(fdi_sde *sde, size_t slot, double time, double *values)
{
    const fdi_remembered *remembered = &sde->block.problem->remembered.items[slot];
    fdi_frame *frame = &sde->block.frame;
    if (remembered->history == FDI_NONE) {
        copy_rows(frame, values, frame_row(frame, sde->block.constants.outputs, remembered->state),
                  1);
        return;
    }
    fill_row(frame, frame_row(frame, frame->variables, FDI_ROW_HISTORY_TIME), time);
    fill_row(frame, frame_row(frame, frame->variables, FDI_ROW_HISTORY_SIDE), time);
    fdi_evaluate(&sde->histories[slot].body, frame);
    copy_rows(frame, values, sde->histories[slot].outputs, 1);
}

/* The last record at or before a time. */
static size_t find_record(const fdi_sde_past *past, size_t *cursor, double time)
{
    size_t record = *cursor < past->first || *cursor >= past->end ? past->first : *cursor;
    while (record > past->first && *time_of(past, record) > time)
        record--;
    while (record + 1 < past->end && *time_of(past, record + 1) <= time)
        record++;
    return *cursor = record;
}

static void read_past(fdi_sde *sde, fdi_lookup lookup, double time, double *values)
{
    const fdi_problem *problem = sde->block.problem;
    const fdi_frame *frame = &sde->block.frame;
    const fdi_sde_past *past = &sde->past;
    size_t record = find_record(past, &past->cursors[lookup.delay], time);
    const double *from = frame_row(frame, rows_of(sde, past, record), lookup.slot);
    double start = *time_of(past, record);
    if (record + 1 == past->end) {
        /* A delay shorter than the step reads the chord to the present stage. */
        const double *to =
            frame_row(frame, frame->states, problem->remembered.items[lookup.slot].state);
        vec theta =
            vec_all(time < sde->stage_time ? (time - start) / (sde->stage_time - start) : 1);
        FDI_EACH_VECTOR (at, frame->width)
            VEC(values, at) = vec_fma(VEC(to, at), theta, VEC(from, at) * (1 - theta));
        return;
    }
    double *to = frame_row(frame, rows_of(sde, past, record + 1), lookup.slot);
    const double *curvature = frame_row(frame, to, problem->remembered.count);
    vec theta = vec_all((time - start) / (*time_of(past, record + 1) - start));
    FDI_EACH_VECTOR (at, frame->width)
        VEC(values, at) =
            vec_fma(vec_fma(VEC(curvature, at), 1 - theta, VEC(to, at) - VEC(from, at)), theta,
                    VEC(from, at));
}

void fdi_sde_look_up(fdi_frame *frame, uint32_t request, const double *times, double *values)
{
    (void)times;
    fdi_sde *sde = (fdi_sde *)frame;
    const fdi_problem *problem = sde->block.problem;
    fdi_lookup lookup = problem->lookups.items[request / FDI_ASPECTS];
    double time = sde->stage_time - sde->plan.lags[lookup.delay];
    if (time < problem->model->start_time || sde->past.end == 0)
        read_history(sde, lookup.slot, time, values);
    else
        read_past(sde, lookup, time, values);
}
