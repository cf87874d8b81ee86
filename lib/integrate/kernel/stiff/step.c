/*
 * A stiff step by either method, and its error. The end of a long step can be right while the
 * polynomial inside it is far off. Its defect, damped by the step's own matrix, measures that.
 */
#include "integrate/kernel/stiff/steppers.h"
#include "integrate/sensitivity/tangents.h"

void fdi_stiff_step(fdi_block *block)
{
    block->stiff->not_finite = 0;
    if (block->problem->stiff_method->id == FDDE_METHOD_RADAU)
        fdi_radau_step(block);
    else
        fdi_rosenbrock_step(block);
}

double fdi_stiff_cost(const fdi_block *block)
{
    return block->stiff->cost;
}

const double *fdi_stiff_diagonal(const fdi_block *block, size_t state)
{
    const fdi_sparsity *sparsity = &block->stiff->sparsity;
    return row_of(block, block->stiff->jacobian, sparsity->rows[sparsity->ranks[state]].diagonal);
}

void fdi_discard_prediction(fdi_block *block, fdi_lanes lanes)
{
    if (block->stiff)
        block->stiff->predicted &= ~lanes;
}

void fdi_mix_prediction(fdi_block *block, size_t lane, fdi_mixing mixing)
{
    const fdi_problem *problem = block->problem;
    const fdi_stiff *self = block->stiff;
    if (!fdi_has_lane(self->predicted, lane))
        return;
    size_t within = lane % FDI_WIDTH, length = self->parts * block->frame.stride;
    double *powers = (double *)bundle_at(self->last_powers, lane - within, self->parts) + within;
    for (size_t i = 0; i < problem->own_states; i++)
        fdi_mix(mixing, powers + fdi_tangent_state(problem, mixing.to, i) * length,
                powers + fdi_tangent_state(problem, mixing.from, i) * length, self->parts,
                FDI_WIDTH);
}

const fdi_program *fdi_history_derivative(const fdi_block *block, size_t slot)
{
    return &block->stiff->history_derivatives[slot];
}

double fdi_stiff_bad_rhs(const fdi_block *block, size_t state, size_t lane)
{
    const fdi_stiff *self = block->stiff;
    return fdi_has_lane(self->not_finite, lane) ? row_of(block, self->bad_rhs, state)[lane] : 0;
}

void fdi_keep_bad_rhs(fdi_block *block, const double *rhs)
{
    fdi_stiff *workspace = block->stiff;
    fdi_lanes not_finite = 0;
    FDI_EACH_LANE (at, active_vectors(block)) {
        vec sum = vec_all(0);
        FDI_EACH_STATE (place, block, at)
            sum += VEC(rhs, place);
        not_finite |= vec_lanes(vec_is_nan(0 * sum), at);
    }
    if (!(not_finite &= block->frame.active & ~workspace->not_finite))
        return;
    workspace->not_finite |= not_finite;
    vec_copy_lanes(workspace->bad_rhs, rhs, block->states, block->frame.stride, block->frame.width,
                   not_finite);
}

void fdi_raise_error(fdi_block *block, const double *rows, double weight)
{
    FDI_EACH_LANE (at, active_vectors(block)) {
        vec largest = vec_all(0), sum = vec_all(0);
        FDI_EACH_STATE (place, block, at) {
            vec error = vec_abs(VEC(rows, place)) * VEC(block->stiff->weights, place);
            largest = vec_max(error, largest);
            sum += error + VEC(block->new_state, place);
        }
        store_where(vec_mask_of(block->frame.active, at), block->error + at,
                    vec_max(weight * largest, VEC(block->error, at)) + 0 * sum);
    }
}

void fdi_check_defect(fdi_block *block, double *rows)
{
    fdi_evaluate(&block->equations.body, &block->frame);
    block->evaluations += fdi_lane_count(block->frame.active);
    fdi_solve_rows(block, rows, block->equations.outputs);
    fdi_raise_error(block, rows, 1);
}
