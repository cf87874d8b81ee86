/* A model's solution under joints of its inputs: the union of its solutions over their mappings. */
#include "base/status.h"
#include "propagate/interactive/covering.h"
#include "propagate/response.h"
#include "propagate/solution.h"

#include <fuzzydde/interactive.h>
#include <math.h>
#include <string.h>

typedef struct joint_job {
    const fdde_model *model;
    const double *times;
    size_t time_count;
    const fdde_options *options;
    fdi_arena arena;
    fdi_covering covering;
    fdde_solution *whole;
} joint_job;

static const size_t CRISP = SIZE_MAX;

static fdde_status find_input(const fdde_model *model, const char *name, bool may_be_crisp,
                              size_t *input)
{
    FDI_REQUIRE(name);
    for (*input = 0; *input < model->fuzzy_input_count; ++*input)
        if (strcmp(model->fuzzy_inputs[*input].name, name) == 0)
            return FDDE_OK;
    const fdi_symbol *symbol = NULL;
    FDI_TRY(fdi_model_find_symbol(model, name, &symbol));
    const fdi_node *node = &model->graph.nodes[symbol->node];
    while (node->op == FDI_OP_NAMED)
        node = &model->graph.nodes[node->operands[0]];
    bool is_crisp = !(node->uses & (FDI_USES_FUZZY | FDI_CHANGES_IN_TIME));
    *input = is_crisp ? CRISP : node->index;
    if (node->op != FDI_OP_FUZZY && !(is_crisp && may_be_crisp))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "'%s' cannot be in a pair, because it is %s", name,
                        is_crisp ? "crisp and the joint is linear"
                                 : "a formula and not a fuzzy number");
    return FDDE_OK;
}

/* Leaves out pairs with a crisp member: every joint that allows one gives the other its marginal.
 */
static fdde_status find_links(const fdde_model *model, const fdde_joint *const *joints,
                              const char *const *names, size_t count, fdi_link *links,
                              size_t *link_count)
{
    if (!names && count > 0 && (count > 1 || model->fuzzy_input_count != 2))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "name the inputs of each pair: without names there must be one joint and "
                        "exactly two fuzzy inputs, not %zu and %zu",
                        count, model->fuzzy_input_count);
    for (size_t i = 0; i < count; i++) {
        if (!joints[i])
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "joints[%zu] is NULL", i);
        fdi_link link = {joints[i], {0, 1}};
        for (size_t k = 0; names && k < 2; k++)
            FDI_TRY(find_input(model, names[2 * i + k], joints[i]->kind != FDDE_JOINT_LINEAR,
                               &link.inputs[k]));
        if (link.inputs[0] != CRISP && link.inputs[1] != CRISP)
            links[(*link_count)++] = link;
    }
    return FDDE_OK;
}

static fdde_status open_covering(joint_job *j, const fdde_joint *const *joints,
                                 const char *const *names, size_t pair_count)
{
    const fdde_model *model = j->model;
    FDI_TRY(fdi_check_count("joints", pair_count));
    fdi_link *links = fdi_arena_allocate(&j->arena, pair_count, sizeof *links);
    bool *marks = fdi_arena_allocate(&j->arena, model->graph.count, sizeof *marks);
    fdi_covering_input *inputs =
        fdi_arena_allocate(&j->arena, model->fuzzy_input_count, sizeof *inputs);
    if (j->arena.failed)
        return FDDE_ERROR_MEMORY;
    size_t link_count = 0;
    FDI_TRY(find_links(model, joints, names, pair_count, links, &link_count));
    FDI_TRY(fdi_response_mark_used(model, j->options, marks));
    for (size_t i = 0; i < model->fuzzy_input_count; i++) {
        const fdi_fuzzy_input *input = &model->fuzzy_inputs[i];
        inputs[i] = (fdi_covering_input){
            .name = input->name, .number = input->number, .is_used = marks[input->node]};
    }
    return fdi_covering_open(&j->covering, inputs, model->fuzzy_input_count, links, link_count,
                             j->options);
}

/* Keeps the outer of each two ends, and only those points of `part` that attain one. */
static fdde_status unite_ranges(fdi_ranges *whole, const fdi_ranges *part)
{
    FDI_AUTO_FREE uint32_t *renumbered = fdi_allocate(part->point_count, sizeof *renumbered);
    if (!renumbered)
        return FDDE_ERROR_MEMORY;
    size_t width = whole->dimension, capacity = whole->point_count;
    for (size_t i = 0; i < 2 * whole->level_count * whole->output_count; i++) {
        bool is_high = i / whole->output_count % 2 == FDI_HIGH;
        if (is_high ? part->ends[i] <= whole->ends[i] : part->ends[i] >= whole->ends[i])
            continue;
        uint32_t point = part->attained_at[i];
        if (!renumbered[point]) {
            if (whole->point_count == UINT32_MAX)
                return FDI_FAIL(FDDE_ERROR_LIMIT, "more than %u points attain the bands",
                                UINT32_MAX);
            FDI_TRY(fdi_reserve(&whole->points, &capacity, whole->point_count + 1,
                                width * sizeof(double)));
            memcpy(whole->points + whole->point_count * width, part->points + point * width,
                   width * sizeof(double));
            renumbered[point] = (uint32_t)whole->point_count++;
        }
        whole->ends[i] = part->ends[i];
        whole->attained_at[i] = renumbered[point];
    }
    return FDDE_OK;
}

static fdde_status unite(fdde_solution *whole, const fdde_solution *part)
{
    whole->error = fmax(whole->error, part->error);
    whole->converged &= part->converged;
    whole->solve_count += part->solve_count;
    whole->evaluation_count += part->evaluation_count;
    for (size_t peak = 0; peak < whole->layout.peak_count; peak++)
        whole->is_peak_time_unknown[peak] |= part->is_peak_time_unknown[peak];
    return unite_ranges(&whole->ranges, &part->ranges);
}

static fdde_status add_scale_points(joint_job *j)
{
    size_t count = j->covering.mapping_count, width = j->model->fuzzy_input_count;
    double *scale_points = fdi_arena_allocate(&j->arena, count, width * sizeof *scale_points);
    if (!scale_points)
        return FDDE_ERROR_MEMORY;
    for (size_t index = 0; index < count; index++) {
        FDI_TRY(fdi_covering_select(&j->covering, index));
        fdi_covering_scale_point(&j->covering, scale_points + index * width);
    }
    j->covering.mapping.scale_points = scale_points;
    j->covering.mapping.scale_point_count = count;
    return FDDE_OK;
}

static fdde_status solve_mapping(joint_job *j, size_t index, fdde_solution **out)
{
    FDI_TRY(fdi_covering_select(&j->covering, index));
    return fdi_solve(j->model, j->times, j->time_count, &j->covering.options, &j->covering.mapping,
                     out);
}

/* The first mapping chooses the levels for all. */
static fdde_status solve_mappings(joint_job *j)
{
    if (j->covering.mapping_count > 1)
        FDI_TRY(add_scale_points(j));
    FDI_TRY(solve_mapping(j, 0, &j->whole));
    j->covering.options.levels = (double *)j->whole->layout.levels;
    j->covering.options.level_count = j->whole->layout.level_count;
    for (size_t index = 1; index < j->covering.mapping_count; index++) {
        fdde_solution *part = NULL;
        FDI_TRY(solve_mapping(j, index, &part));
        fdde_status status = unite(j->whole, part);
        fdde_solution_free(part);
        FDI_TRY(status);
    }
    return FDDE_OK;
}

fdde_status fdde_solve_joint(const fdde_model *model, const double *times, size_t time_count,
                             const char *const *names, const fdde_joint *const *joints,
                             size_t pair_count, const fdde_options *options, fdde_solution **out)
{
    FDI_REQUIRE_OUT(out);
    FDI_REQUIRE(model);
    FDI_REQUIRE(times);
    if (pair_count > 0)
        FDI_REQUIRE(joints);
    joint_job j = {model, times, time_count, .options = fdi_options_or_defaults(options)};
    fdde_status status = open_covering(&j, joints, names, pair_count);
    if (status == FDDE_OK)
        status = solve_mappings(&j);
    fdi_covering_close(&j.covering);
    fdi_arena_release(&j.arena);
    return FDI_HAND_OVER(status, j.whole, fdde_solution_free, out);
}
