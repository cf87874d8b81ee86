/* Each output takes its values in the order of the paths, so the threads make no difference. */
#include "integrate/stochastic/statistics.h"

#include "base/decimal.h"
#include "base/lanes.h"
#include "base/status.h"
#include "base/threads.h"

#include <math.h>

enum {
    CHUNK_VALUES = 1 << 21,
    LARGEST_CHUNK = 1 << 15,
    MOST_WINDOW_VALUES = 1 << 28,
    VALUES_PER_THREAD = 1 << 16,
    TILE_OUTPUTS = 8, /* a cache line */
    TILE_PATHS = 256
};

static fdde_status check_request(size_t path_count, const double *probabilities, size_t count)
{
    if (path_count < 2)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "statistics need at least 2 paths, not %zu",
                        path_count);
    if (count > 0 && !probabilities)
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "probabilities is NULL, but its count is %zu", count);
    FDI_TRY(fdi_check_count("probabilities", count));
    for (size_t i = 0; i < count; i++)
        FDI_TRY(fdi_check_within("a quantile's probability", probabilities[i], 0, 1));
    return fdi_check_paths((fdi_paths){0, path_count});
}

fdde_status fdi_statistics_open(fdi_statistics *statistics, fdi_runner *runner, size_t threads,
                                size_t path_count, const double *probabilities,
                                size_t probability_count)
{
    size_t outputs = fdi_runner_row_length(runner), window_values = 0;
    *statistics = (fdi_statistics){
        runner,
        threads,
        path_count,
        probabilities,
        probability_count,
        outputs,
        .length = fdi_size_product(outputs, FDI_FIRST_QUANTILE + probability_count)};
    FDI_TRY(check_request(path_count, probabilities, probability_count));
    for (size_t i = 0; i < probability_count; i++)
        window_values = fdi_size_sum(
            window_values,
            fdi_size_product(outputs, fdi_quantile_capacity(probabilities[i], path_count)));
    if (window_values > MOST_WINDOW_VALUES)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "%zu quantiles of %zu values over %zu paths would take more than 2 GiB: "
                        "ask for fewer times or quantiles in one call",
                        probability_count, outputs, path_count);
    FDI_TRY(fdi_check_count("the statistics", statistics->length));
    size_t chunk =
        fdi_size_min(CHUNK_VALUES / outputs, LARGEST_CHUNK) / FDI_MAX_LANES * FDI_MAX_LANES;
    statistics->chunk = fdi_size_min(fdi_size_max(chunk, TILE_PATHS), path_count);
    fdi_arena *arena = &statistics->arena;
    statistics->rows = fdi_arena_allocate(arena, outputs, statistics->chunk * sizeof(double));
    statistics->windows = fdi_arena_allocate(arena, window_values, sizeof(double));
    statistics->moments = fdi_arena_allocate(arena, outputs, sizeof(fdi_path_moments));
    statistics->quantiles =
        fdi_arena_allocate(arena, outputs * probability_count, sizeof(fdi_quantile));
    return arena->failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

/* Two passes over the new values, then the pairwise update of Chan, Golub and LeVeque. */
static void add_moments(fdi_path_moments *moments, size_t before, const double *values,
                        size_t count)
{
    double offset = 0, squares = 0;
    for (size_t i = 0; i < count; i++)
        offset += values[i] - values[0];
    double mean = values[0] + offset / (double)count;
    for (size_t i = 0; i < count; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    double shift = mean - moments->mean, share = (double)count / (double)(before + count);
    moments->mean += shift * share;
    moments->squares += squares + (double)before * share * shift * shift;
}

static void add_tile(const fdi_statistics *statistics, size_t first_output, size_t first_path)
{
    double columns[TILE_OUTPUTS][TILE_PATHS];
    size_t outputs = fdi_size_min(TILE_OUTPUTS, statistics->outputs - first_output);
    size_t paths = fdi_size_min(TILE_PATHS, statistics->fresh - first_path);
    const double *row = statistics->rows + first_path * statistics->outputs + first_output;
    for (size_t path = 0; path < paths; path++, row += statistics->outputs)
        for (size_t i = 0; i < outputs; i++)
            columns[i][path] = row[i];
    for (size_t i = 0; i < outputs && paths > 0; i++) {
        size_t output = first_output + i;
        add_moments(&statistics->moments[output], statistics->done + first_path, columns[i], paths);
        for (size_t k = 0; k < statistics->probability_count; k++)
            fdi_quantile_add(&statistics->quantiles[output * statistics->probability_count + k],
                             columns[i], paths);
    }
}

static fdde_status add_chunk(void *context, size_t worker, fdi_team *team)
{
    (void)worker, (void)team;
    fdi_statistics *statistics = context;
    for (;;) {
        size_t output = atomic_fetch_add(&statistics->next_output, TILE_OUTPUTS);
        if (output >= statistics->outputs)
            return FDDE_OK;
        for (size_t path = 0; path < statistics->fresh; path += TILE_PATHS)
            add_tile(statistics, output, path);
    }
}

static void begin(fdi_statistics *statistics)
{
    double *room = statistics->windows;
    fdi_quantile *quantile = statistics->quantiles;
    for (size_t output = 0; output < statistics->outputs; output++) {
        statistics->moments[output] = (fdi_path_moments){0};
        for (size_t k = 0; k < statistics->probability_count; k++, quantile++) {
            *quantile =
                fdi_quantile_begin(statistics->probabilities[k], statistics->path_count, room);
            room += quantile->capacity;
        }
    }
}

static fdde_status finish(const fdi_statistics *statistics, double *result)
{
    fdi_quantile *quantile = statistics->quantiles;
    for (size_t output = 0; output < statistics->outputs; output++) {
        result[FDI_MEAN] = statistics->moments[output].mean;
        result[FDI_VARIANCE] =
            statistics->moments[output].squares / (double)(statistics->path_count - 1);
        if (!isfinite(result[FDI_VARIANCE]))
            return FDI_FAIL(FDDE_ERROR_NOT_FINITE, "the variance at times[%zu] overflows",
                            output / fdi_runner_column_count(statistics->runner));
        result += FDI_FIRST_QUANTILE;
        for (size_t k = 0; k < statistics->probability_count; k++, quantile++)
            if (!fdi_quantile_finish(quantile, result++))
                return FDI_FAIL(FDDE_ERROR_NOT_CONVERGED,
                                "by a very rare chance, the quantile for %s was not among the "
                                "values kept: use another seed",
                                fdi_decimal_of(quantile->probability).text);
    }
    return FDDE_OK;
}

fdde_status fdi_statistics_compute(fdi_statistics *statistics, const double *inputs, double *result,
                                   fdi_progress *progress)
{
    const fdi_progress whole = *progress;
    double total = (double)statistics->path_count;
    begin(statistics);
    for (statistics->done = 0; statistics->done < statistics->path_count;
         statistics->done += statistics->fresh) {
        statistics->fresh =
            fdi_size_min(statistics->chunk, statistics->path_count - statistics->done);
        fdi_progress_narrow(progress, &whole, (double)statistics->done / total,
                            (double)(statistics->done + statistics->fresh) / total);
        FDI_TRY(fdi_runner_run_paths(statistics->runner, inputs, 1,
                                     (fdi_paths){statistics->done, statistics->fresh},
                                     statistics->rows, NULL, progress));
        size_t useful = fdi_size_min(statistics->fresh * statistics->outputs / VALUES_PER_THREAD,
                                     statistics->outputs / TILE_OUTPUTS) +
                        1;
        atomic_store(&statistics->next_output, 0);
        FDI_TRY(fdi_team_run(fdi_size_min(useful, fdi_thread_count(statistics->threads)), add_chunk,
                             statistics, NULL));
    }
    fdi_progress_narrow(progress, &whole, 0, 1);
    return finish(statistics, result);
}
