#include "analyse/linear/forcing.h"

#include <float.h>

enum {
    MAX_STORED_MODES = 2000000
};

static const fdi_dd_complex one = {{1, 0}, {0, 0}};

typedef struct sum {
    fdi_mode modes[FDI_MAX_FORCING_TERMS];
    size_t count;
} sum;

bool fdi_ratios_agree(const fdi_forcing_store *store, fdi_dd_complex a, fdi_dd_complex b)
{
    double tolerance = store->is_rounded ? 8 * DBL_EPSILON : 1e-28;
    return dd_distance(a, b) <= tolerance * dd_complex_size(a);
}

static void collect(fdi_forcing_store *store, sum *total, fdi_mode mode)
{
    if (store->status != FDDE_OK || dd_complex_size(mode.coefficient) == 0)
        return;
    if (fdi_ratios_agree(store, mode.ratio, dd_conjugate(mode.ratio)))
        mode.ratio.imaginary = dd_of(0);
    if (fdi_ratios_agree(store, mode.ratio, one))
        mode.ratio = one;
    for (fdi_mode *like = total->modes; like < total->modes + total->count; like++) {
        if (like->power != mode.power || !fdi_ratios_agree(store, like->ratio, mode.ratio))
            continue;
        like->coefficient = dd_complex_add(like->coefficient, mode.coefficient);
        if (dd_complex_size(like->coefficient) < 1e-30 * dd_complex_size(mode.coefficient))
            *like = total->modes[--total->count];
        return;
    }
    if (mode.power > FDI_MAX_FORCING_DEGREE || total->count == FDI_MAX_FORCING_TERMS)
        store->status =
            FDI_FAIL(FDDE_ERROR_LIMIT, "a forcing may have the degree %d and %d terms at most",
                     FDI_MAX_FORCING_DEGREE, FDI_MAX_FORCING_TERMS);
    else
        total->modes[total->count++] = mode;
}

static fdi_forcing keep(fdi_forcing_store *store, const sum *total)
{
    store->mode_count += total->count;
    if (store->status == FDDE_OK && store->mode_count > MAX_STORED_MODES)
        store->status = FDI_FAIL(FDDE_ERROR_LIMIT, "the equations expand to more than %d terms",
                                 MAX_STORED_MODES);
    if (store->status != FDDE_OK || total->count == 0)
        return (fdi_forcing){0};
    fdi_mode *modes = fdi_arena_duplicate(&store->arena, total->modes, total->count, sizeof *modes);
    if (!modes)
        store->status = FDDE_ERROR_MEMORY;
    return (fdi_forcing){modes, modes ? total->count : 0};
}

/* Leaves the modes unwritten: a model can need a sum for each of a million nodes. */
static void begin(fdi_forcing_store *store, sum *total, const fdi_mode *modes, size_t count)
{
    total->count = 0;
    for (size_t i = 0; i < count; i++)
        collect(store, total, modes[i]);
}

fdi_forcing fdi_forcing_of(fdi_forcing_store *store, const fdi_mode *modes, size_t count)
{
    sum total;
    begin(store, &total, modes, count);
    return keep(store, &total);
}

fdi_forcing fdi_forcing_geometric(fdi_forcing_store *store, fdi_dd coefficient, fdi_dd ratio)
{
    return fdi_forcing_of(store, &(fdi_mode){dd_complex(coefficient), dd_complex(ratio), 0}, 1);
}

fdi_forcing fdi_forcing_line(fdi_forcing_store *store, fdi_dd slope, fdi_dd offset)
{
    fdi_mode modes[] = {{dd_complex(slope), one, 1}, {dd_complex(offset), one, 0}};
    return fdi_forcing_of(store, modes, FDI_COUNT(modes));
}

fdi_forcing fdi_forcing_constant(fdi_forcing_store *store, fdi_dd value)
{
    return fdi_forcing_geometric(store, value, one.real);
}

fdi_forcing fdi_forcing_add(fdi_forcing_store *store, fdi_forcing a, fdi_dd weight, fdi_forcing b)
{
    if (b.count == 0)
        return a;
    sum total;
    begin(store, &total, a.modes, a.count);
    for (size_t i = 0; i < b.count; i++) {
        fdi_mode mode = b.modes[i];
        mode.coefficient = dd_complex_scale(mode.coefficient, weight);
        collect(store, &total, mode);
    }
    return keep(store, &total);
}

fdi_forcing fdi_forcing_multiply(fdi_forcing_store *store, fdi_forcing a, fdi_forcing b)
{
    sum total;
    begin(store, &total, NULL, 0);
    for (size_t i = 0; i < a.count; i++)
        for (size_t k = 0; k < b.count; k++) {
            const fdi_mode *x = &a.modes[i], *y = &b.modes[k];
            collect(store, &total,
                    (fdi_mode){dd_complex_multiply(x->coefficient, y->coefficient),
                               dd_complex_multiply(x->ratio, y->ratio), x->power + y->power});
        }
    return keep(store, &total);
}

bool fdi_forcing_is_line(fdi_forcing forcing, fdi_dd *slope, fdi_dd *offset)
{
    *slope = *offset = dd_of(0);
    for (size_t i = 0; i < forcing.count; i++) {
        const fdi_mode *mode = &forcing.modes[i];
        if (mode->power > 1 || dd_distance(mode->ratio, one) != 0)
            return false;
        *(mode->power ? slope : offset) = mode->coefficient.real;
    }
    return true;
}

bool fdi_forcing_is_constant(fdi_forcing forcing, fdi_dd *value)
{
    fdi_dd slope;
    return fdi_forcing_is_line(forcing, &slope, value) && slope.high == 0;
}

bool fdi_forcing_is_finite(fdi_forcing forcing)
{
    for (size_t i = 0; i < forcing.count; i++)
        if (!isfinite(dd_complex_size(forcing.modes[i].coefficient)) ||
            !isnormal(dd_complex_size(forcing.modes[i].ratio)))
            return false;
    return true;
}
