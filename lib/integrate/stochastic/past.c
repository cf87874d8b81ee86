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
    return past->rows + (record & (past->capacity - 1)) * record_rows(sde) * past->stride;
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
        memcpy(rows_of(sde, &grown, record), rows_of(sde, past, record),
               record_rows(sde) * past->stride * sizeof(double));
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
    for (size_t slot = 0; slot < count; slot++) {
        copy_rows(frame, rows + 2 * slot * past->stride,
                  frame_row(frame, frame->states, problem->remembered.items[slot].state), 1);
        copy_rows(frame, rows + (2 * slot + 1) * past->stride,
                  frame_row(frame, sde->curvature, slot), 1);
    }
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

/* A copy on the stack, which need not be read again after each lookup. */
typedef struct past_reader {
    fdi_sde_past past;
    size_t record_length;
    const double *lags;
    double now, start; /* the time of the stage, and where the records take over from the history */
} past_reader;

FDI_INLINE past_reader reader_of(const fdi_sde *sde)
{
    return (past_reader){sde->past, record_rows(sde) * sde->past.stride, sde->plan.lags,
                         sde->stage_time,
                         sde->past.end ? sde->block.problem->model->start_time : INFINITY};
}

FDI_INLINE const double *rows_at(const past_reader *reader, size_t record, size_t slot)
{
    return reader->past.rows + (record & (reader->past.capacity - 1)) * reader->record_length +
           2 * reader->past.stride * slot;
}

/* The last record at or before a time. */
FDI_INLINE size_t find_record(const fdi_sde_past *past, size_t *cursor, double time)
{
    size_t record = *cursor - past->first < past->end - past->first ? *cursor : past->first;
    while (*time_of(past, record) > time && record > past->first)
        record--;
    while (record + 1 < past->end && *time_of(past, record + 1) <= time)
        record++;
    return *cursor = record;
}

/* The piece of a state's past that holds some time. */
typedef struct piece {
    const double *from, *to, *curvature; /* the last is NULL within the present step */
    double theta;
} piece;

/* A delay shorter than the step reads the chord from the last record to the present stage. */
FDI_INLINE piece present_piece(const fdi_sde *sde, const past_reader *reader, size_t slot,
                               double time)
{
    const fdi_frame *frame = &sde->block.frame;
    size_t record = reader->past.end - 1, state = sde->block.problem->remembered.items[slot].state;
    double start = *time_of(&reader->past, record);
    return (piece){rows_at(reader, record, slot), frame_row(frame, frame->states, state), NULL,
                   time < reader->now ? (time - start) / (reader->now - start) : 1};
}

FDI_INLINE piece piece_at(const fdi_sde *sde, const past_reader *reader, const fdi_lookup *lookup,
                          double time)
{
    const fdi_sde_past *past = &reader->past;
    size_t record = find_record(past, &past->cursors[lookup->delay], time);
    if (__builtin_expect(record + 1 == past->end, 0))
        return present_piece(sde, reader, lookup->slot, time);
    const double *to = rows_at(reader, record + 1, lookup->slot);
    double start = *time_of(past, record);
    return (piece){rows_at(reader, record, lookup->slot), to, to + past->stride,
                   (time - start) / (*time_of(past, record + 1) - start)};
}

FDI_INLINE vec on_chord(vec from, vec to, vec theta)
{
    return vec_fma(to, theta, from * (1 - theta));
}

FDI_INLINE vec on_curve(vec from, vec to, vec curvature, vec theta)
{
    return vec_fma(vec_fma(curvature, 1 - theta, to - from), theta, from);
}

FDI_INLINE vec value_in(const piece *found, size_t at)
{
    vec from = VEC(found->from, at), to = VEC(found->to, at), theta = vec_all(found->theta);
    if (!found->curvature)
        return on_chord(from, to, theta);
    return on_curve(from, to, VEC(found->curvature, at), theta);
}

void fdi_sde_look_up(fdi_frame *frame, uint32_t request, const double *times, double *values)
{
    (void)times;
    fdi_sde *sde = (fdi_sde *)frame;
    const past_reader reader = reader_of(sde);
    const fdi_lookup *lookup = &sde->block.problem->lookups.items[request / FDI_ASPECTS];
    double time = reader.now - reader.lags[lookup->delay];
    if (time < reader.start) {
        read_history(sde, lookup->slot, time, values);
        return;
    }
    const piece found = piece_at(sde, &reader, lookup, time);
    FDI_EACH_VECTOR (at, frame->width)
        VEC(values, at) = value_in(&found, at);
}

FDI_INLINE double lone_history(fdi_sde *sde, size_t slot, double time, size_t lane)
{
    const fdi_remembered *remembered = &sde->block.problem->remembered.items[slot];
    if (remembered->history == FDI_NONE)
        return frame_row(&sde->block.frame, sde->block.constants.outputs, remembered->state)[lane];
    read_history(sde, slot, time, sde->past.spare);
    return sde->past.spare[lane];
}

/* Reads the links that fall in one whole step, from the first on, and gives the next. */
FDI_INLINE const fdi_noisy_link *supply_from_step(const past_reader *reader, size_t record,
                                                  const fdi_noisy_link *link,
                                                  const fdi_noisy_link *end, size_t lane,
                                                  double *values)
{
    const double *from = rows_at(reader, record, 0), *to = rows_at(reader, record + 1, 0);
    double start = *time_of(&reader->past, record),
           length = *time_of(&reader->past, record + 1) - start;
    size_t stride = reader->past.stride;
    do {
        size_t at = 2 * stride * link->slot + lane;
        vec value = on_curve(vec_all(from[at]), vec_all(to[at]), vec_all(to[at + stride]),
                             vec_all((reader->now - link->lag - start) / length));
        values[link->lookup] = VEC_LANE(value, 0);
    } while (++link < end && reader->now - link->lag >= start);
    return link;
}

/* In the order of their lags, many links in a row read the same step, which is sought once. */
void fdi_sde_supply_lookups(fdi_frame *frame, size_t lane, double *values)
{
    fdi_sde *sde = (fdi_sde *)frame;
    const past_reader reader = reader_of(sde);
    const fdi_lookup *lookups = sde->block.problem->lookups.items;
    const fdi_noisy_link *link = sde->plan.links, *end = link + sde->plan.link_count;
    size_t record = reader.past.end - 1;
    while (link < end && reader.now - link->lag >= reader.start) {
        double time = reader.now - link->lag;
        record -= time < *time_of(&reader.past, record) && record > reader.past.first;
        if (time < *time_of(&reader.past, record))
            record =
                find_record(&reader.past, &reader.past.cursors[lookups[link->lookup].delay], time);
        if (record + 1 < reader.past.end) {
            link = supply_from_step(&reader, record, link, end, lane, values);
        } else {
            const piece found = present_piece(sde, &reader, link->slot, time);
            vec value =
                on_chord(vec_all(found.from[lane]), vec_all(found.to[lane]), vec_all(found.theta));
            values[link++->lookup] = VEC_LANE(value, 0);
        }
    }
    for (; link < end; link++)
        values[link->lookup] = lone_history(sde, link->slot, reader.now - link->lag, lane);
}
