/*
 * A discretisation proposes roots, but only a count proves that none is missing. So a line is drawn
 * just left of the last wanted root, and roots are sought until the count to its right agrees.
 */
#include "analyse/roots/delay_group.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_STALLS = 5,
    MOST_DOUBLINGS = 60
};

/* In units: how far the line is from the last wanted root. */
static const double FIRST_MARGIN = 1e-6;

static void list_entries(fdi_delay_group *group)
{
    const fdi_linear_system *system = group->system;
    size_t size = system->order * system->order, count = 0;
    for (size_t at = 0; at < system->term_count * size; at++)
        count += system->matrices[at] != 0;
    group->entries = fdi_arena_allocate(&group->arena, count, sizeof *group->entries);
    for (size_t at = 0; group->entries && at < system->term_count * size; at++)
        if (system->matrices[at] != 0)
            group->entries[group->entry_count++] =
                (fdi_delay_entry){at / size, at % size, system->matrices[at]};
}

static fdde_status prepare(fdi_delay_group *group)
{
    const fdi_linear_system *system = group->system;
    size_t n = system->order;
    if (n > FDI_MAX_COUPLED_STATES)
        return FDI_FAIL(FDDE_ERROR_LIMIT,
                        "%zu states are coupled through a delay, but the limit is %d", n,
                        FDI_MAX_COUPLED_STATES);
    double total_delay = 0;
    for (size_t row = 0; row < n; row++) {
        double sum = 0, longest = 0;
        for (size_t term = 0; term < system->term_count; term++)
            for (size_t column = 0; column < n; column++) {
                double entry = system->matrices[(term * n + row) * n + column];
                sum += fabs(entry);
                longest = fmax(longest, entry != 0 ? system->delays[term] : 0);
            }
        group->norm = fmax(group->norm, sum);
        group->longest_delay = fmax(group->longest_delay, longest);
        total_delay += longest;
    }
    group->longest_stride = fmin(1.5 / group->longest_delay, 4 / total_delay);
    group->matrix = fdi_arena_allocate(&group->arena, n * n, sizeof *group->matrix);
    group->comparison = fdi_arena_allocate(&group->arena, n * n, sizeof *group->comparison);
    group->columns = fdi_arena_allocate(&group->arena, n, sizeof *group->columns);
    list_entries(group);
    return group->arena.failed ? FDDE_ERROR_MEMORY : FDDE_OK;
}

/* Roots multiply exponentially to the left, so a line moves only as far as their bound allows. */
static double further_left(fdi_delay_group *group, double left)
{
    double step = 1 / group->longest_delay;
    double highest = 3 * fdi_group_height_bound(group, left) + 20 * step;
    for (int i = 0; i < MOST_DOUBLINGS; i++, step *= 2)
        if (!(fdi_group_height_bound(group, left - 2 * step) <= highest))
            break;
    return left - step;
}

static double choose_line(fdi_delay_group *group, size_t wanted, double complete, double margin)
{
    double nearest = further_left(group, complete);
    if (group->count == 0)
        return nearest - margin / group->longest_delay;
    double complex last = group->roots[fdi_size_min(wanted, group->count) - 1];
    double line = group->count >= wanted ? creal(last) : fmin(creal(last), nearest);
    return line - margin * fdi_group_unit(group, last) - 1e-14 * fabs(line);
}

/* Roots come in chains, about a full turn of the longest delay apart. */
static fdde_status follow_chain(fdi_delay_group *group, double complex root, size_t wanted,
                                double left)
{
    for (size_t k = 1; k <= wanted / 2 + 1; k++) {
        double complex offset = I * 2 * M_PI * (double)k / group->longest_delay;
        FDI_TRY(fdi_group_polish(group, root + offset, left));
        FDI_TRY(fdi_group_polish(group, root - offset, left));
    }
    return FDDE_OK;
}

static size_t count_right_of(const fdi_delay_group *group, double line)
{
    size_t count = 0;
    while (count < group->count && creal(group->roots[count]) > line)
        count++;
    return count;
}

/* Moves `complete`, to the right of which every root is known, until it is past the wanted ones. */
static fdde_status complete_roots(fdi_delay_group *group, size_t wanted, double right,
                                  double *complete)
{
    double margin = FIRST_MARGIN;
    for (int stalls = 0; count_right_of(group, *complete) < wanted;) {
        double left = choose_line(group, wanted, *complete, margin);
        double height = 1.1 * fdi_group_height_bound(group, left);
        /* The conjugates are below; the edge keeps clear of the real roots. */
        fdi_rectangle box = {left, right, -(0.137 + 0.05 * stalls) / group->longest_delay, height};
        long missing = 0;
        fdde_status status = fdi_group_count_missing(group, box, &missing);
        if (status == FDDE_OK && missing == 0)
            *complete = left;
        else if (status == FDDE_OK)
            status = fdi_group_find_missing(group, box, missing);
        if (status == FDDE_OK && missing > 2)
            status =
                follow_chain(group, group->latest, fdi_size_min(wanted, (size_t)missing), left);
        if (status == FDDE_ERROR_NOT_CONVERGED && stalls++ < MOST_STALLS)
            margin *= 9;
        else
            FDI_TRY(status);
    }
    return FDDE_OK;
}

static bool is_beyond_reach(fdde_status status)
{
    return status == FDDE_ERROR_LIMIT || status == FDDE_ERROR_NOT_CONVERGED;
}

static fdde_status search(fdi_delay_group *group, size_t wanted, size_t *count)
{
    FDI_TRY(prepare(group));
    double complete = fdi_group_right_bound(group);
    double right = complete + 0.5 / group->longest_delay + 1e-6 * fabs(complete);
    fdde_status status = fdi_group_seed(group, wanted);
    if (group->system->depth > 0) {
        double first = group->count ? fmin(creal(group->roots[0]), 0) : 0;
        size_t near = count_right_of(group, first - group->system->depth);
        wanted = fdi_size_min(wanted, fdi_size_max(near, 1));
    }
    /* If not all the wanted roots can be proved, a part of them may. */
    for (size_t goal = wanted; status == FDDE_OK || is_beyond_reach(status);
         goal = (goal + 3) / 4) {
        group->evaluations = 0;
        group->work = 0;
        status = complete_roots(group, goal, right, &complete);
        if (status == FDDE_OK || goal == 1)
            break;
    }
    *count = fdi_size_min(count_right_of(group, complete), wanted);
    if (!is_beyond_reach(status))
        return status;
    return FDI_FAIL(status,
                    "the rightmost root could not be told from the others, with a delay of %g and "
                    "rates up to %g: %s",
                    group->longest_delay, group->norm,
                    status == FDDE_ERROR_LIMIT ? "too many roots lie near it"
                                               : "rounding hides the roots near it");
}

fdde_status fdi_delay_group_roots(const fdi_linear_system *system, size_t wanted,
                                  double complex *roots, size_t *count, fdi_progress *progress)
{
    fdi_delay_group group = {.system = system, .progress = progress};
    fdde_status status = search(&group, wanted, count);
    for (size_t i = 0; status == FDDE_OK && i < *count; i++)
        roots[i] = group.roots[i];
    free(group.roots);
    fdi_arena_release(&group.arena);
    return status;
}
