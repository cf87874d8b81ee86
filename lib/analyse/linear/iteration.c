/* One state of a recurrence, iterated in double-double arithmetic. */
#include "analyse/linear/recurrence.h"

static const double step_error = 1e-27, largest_value = 1e290;

/* `modes` is a copy of the forcing. Each step multiplies its coefficients by their ratios. */
static fdi_iterate take_forcing(fdi_mode *modes, size_t count, size_t step)
{
    fdi_iterate sum = {0};
    for (size_t i = 0; i < count; i++) {
        fdi_dd term = modes[i].coefficient.real;
        for (unsigned k = 0; k < modes[i].power; k++)
            term = dd_multiply(term, dd_of((double)step));
        sum.value = dd_add(sum.value, term);
        sum.size += dd_complex_size(modes[i].coefficient) * pow((double)step, modes[i].power);
        modes[i].coefficient = dd_complex_multiply(modes[i].coefficient, modes[i].ratio);
    }
    return sum;
}

static fdi_iterate add_row(fdi_iterate sum, const fdi_dd *row, const fdi_iterate *states,
                           size_t size)
{
    for (size_t k = 0; k < size; k++) {
        if (row[k].high == 0)
            continue;
        sum.value = dd_add_product(sum.value, row[k], states[k].value);
        sum.size += fabs(row[k].high * states[k].value.high);
        sum.noise += row[k].high * states[k].noise;
    }
    return sum;
}

fdde_status fdi_recurrence_iterate(const fdde_recurrence *recurrence, size_t state,
                                   fdi_arena *arena, fdi_iterate *iterates, size_t *count)
{
    size_t size = recurrence->size;
    fdi_iterate *states = fdi_arena_allocate(arena, 2 * size, sizeof *states);
    fdi_mode **modes = fdi_arena_allocate(arena, size, sizeof(fdi_mode *));
    for (size_t i = 0; !arena->failed && i < size; i++) {
        fdi_forcing forcing = recurrence->forcings[i];
        if (forcing.count > 0)
            modes[i] = fdi_arena_duplicate(arena, forcing.modes, forcing.count, sizeof(fdi_mode));
        states[i] = (fdi_iterate){recurrence->initial[i], fabs(recurrence->initial[i].high), 0};
    }
    if (arena->failed)
        return FDDE_ERROR_MEMORY;
    for (size_t step = 0; step < *count; step++) {
        fdi_iterate *now = states + step % 2 * size, *next = states + (step + 1) % 2 * size;
        for (size_t i = 0; i < size; i++)
            now[i].noise += step_error * now[i].size * fdi_perturbation(step * size + i);
        iterates[step] = now[state];
        if (!(now[state].size < largest_value))
            *count = step;
        for (size_t i = 0; i < size; i++)
            next[i] = add_row(take_forcing(modes[i], recurrence->forcings[i].count, step),
                              recurrence->matrix + i * size, now, size);
    }
    return FDDE_OK;
}
