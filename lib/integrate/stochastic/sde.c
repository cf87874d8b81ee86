/* The driver of equations with noise, and its workspace. */
#include "integrate/stochastic/sde.h"

#include <stdlib.h>

static void allocate(fdi_sde *sde)
{
    fdi_lockstep *block = &sde->block;
    const fdi_problem *problem = block->problem;
    fdi_arena *arena = &block->arena;
    size_t states = block->states, noises = sde->noises->count, slots = problem->remembered.count;
    const struct {
        double **rows;
        size_t count;
    } layout[] = {
        {&sde->state, states},
        {&sde->sum, states},
        {&sde->spare, states},
        {&sde->halves, states},
        {&sde->curvature, slots},
        {&sde->spare_curvature, slots},
        {&sde->w_now, noises},
        {&sde->w_next, noises},
        {&sde->w_from, noises},
        {&sde->w_to, noises},
        {&sde->brownian.ends, 2 * noises},
        {&sde->brownian.middles, FDI_BROWNIAN_DEPTH * noises},
    };
    for (size_t i = 0; i < FDI_COUNT(layout); i++)
        *layout[i].rows = fdi_lockstep_rows(block, layout[i].count);
    sde->gap_sizes =
        fdi_arena_allocate(arena, problem->triggers->comparisons.count, sizeof(double));
    sde->sizes = fdi_arena_allocate(arena, 2 * states, sizeof *sde->sizes);
    sde->histories = fdi_arena_allocate(arena, slots, sizeof *sde->histories);
    sde->plan.lags = fdi_arena_allocate(arena, problem->delays.count, sizeof(double));
    if (sde->noises->packed_increments)
        sde->plan.links = fdi_arena_allocate(arena, problem->lookups.count, sizeof(fdi_noisy_link));
    sde->past.spare = fdi_lockstep_rows(block, 1);
    sde->past.cursors = fdi_arena_allocate(arena, problem->delays.count, sizeof(size_t));
}

static fdde_status compile(fdi_frame *frame, const fdi_graph *graph, const fdi_ref *roots,
                           size_t count, fdi_program *program)
{
    return fdi_program_compile(graph, roots, count, frame, &((fdi_lockstep *)frame)->arena,
                               program);
}

static fdde_status compile_programs(fdi_sde *sde)
{
    fdi_lockstep *block = &sde->block;
    const fdi_problem *problem = block->problem;
    FDI_TRY(fdi_agenda_open(&sde->agenda, problem, &block->frame, block->constants.outputs, compile,
                            &block->arena));
    for (size_t i = 0; i < problem->remembered.count; i++) {
        const fdi_ref *history = &problem->remembered.items[i].history;
        FDI_TRY(fdi_lockstep_compile(block, history, *history != FDI_NONE, &sde->histories[i]));
    }
    FDI_TRY(fdi_lockstep_compile(block, sde->noises->derivatives, sde->noises->term_count,
                                 &sde->derivatives));
    FDI_TRY(fdi_lockstep_compile(block, problem->rhs + block->states,
                                 sde->noises->holds_terms ? sde->noises->term_count : 0,
                                 &sde->held_terms));
    if (sde->noises->packed_increments)
        FDI_TRY(fdi_program_pack(
            &problem->graph, sde->noises->packed_increments, block->states,
            (fdi_supplied){(uint32_t)problem->row_count, (uint32_t)problem->lookups.count},
            &block->frame, &block->arena, &sde->packed_increments));
    return fdi_lockstep_compile(block, sde->noises->increments, block->states, &sde->increments);
}

/* The stride is fixed, for a trial run must be the same however the work is shared. */
static fdde_status open_sde(const fdi_problem *problem, size_t stride, void **workspace)
{
    (void)stride;
    fdi_sde *sde = *workspace = fdi_allocate(1, sizeof *sde);
    if (!sde)
        return FDDE_ERROR_MEMORY;
    sde->noises = problem->noises;
    sde->brownian.noises = sde->noises->count;
    sde->brownian.unit = sde->noises->unit;
    FDI_TRY(fdi_lockstep_open(&sde->block, problem, FDI_SDE_LANES));
    allocate(sde);
    return sde->block.arena.failed ? FDDE_ERROR_MEMORY : compile_programs(sde);
}

static void close_sde(void *workspace)
{
    fdi_sde *sde = workspace;
    free(sde->plan.breaks.items);
    free(sde->plan.levels.items);
    free(sde->doses.items);
    fdi_arena_release(&sde->block.arena);
    free(sde);
}

static fdde_status drive(void *workspace, fdde_cpu level, fdi_batch *batch, size_t worker,
                         fdi_team *team)
{
    static fdi_sde_drive_fn *const KERNELS[] = {FDI_EACH_LEVEL(fdi_sde_drive)};
    fdi_sde *sde = workspace;
    fdi_lockstep_join(&sde->block, batch, worker, team);
    KERNELS[level](sde);
    FDI_TRY(sde->status);
    return fdi_lockstep_status(&sde->block);
}

const fdi_driver fdi_noise_driver = {fdi_sde_prepare, open_sde, close_sde, drive, .most_lanes = 1};
