#include "propagate/interactive/covering.h"

#include "propagate/interactive/patch.h"
#include "propagate/search/search.h"

static const size_t NO_AXIS = SIZE_MAX;

static size_t head_of(const fdi_covering *covering, size_t input)
{
    while (covering->inputs[input].leader != input)
        input = covering->inputs[input].leader;
    return input;
}

static fdde_status add_follower(fdi_covering *covering, const fdi_link *link)
{
    fdi_covering_input *leader = &covering->inputs[link->inputs[0]];
    fdi_covering_input *follower = &covering->inputs[link->inputs[1]];
    if (follower->leader != link->inputs[1])
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "'%s' follows both '%s' and '%s' linearly",
                        follower->name, covering->inputs[follower->leader].name, leader->name);
    if (head_of(covering, link->inputs[0]) == link->inputs[1])
        return FDI_FAIL(FDDE_ERROR_ARGUMENT, "the linear pairs lead from '%s' back to itself",
                        follower->name);
    fdde_status status = fdi_joint_check_marginals(link->joint, leader->number, follower->number);
    if (status != FDDE_OK)
        return FDI_FAIL(status, "for '%s' and '%s', %s", leader->name, follower->name,
                        fdde_last_error());
    follower->leader = link->inputs[0];
    follower->q = link->joint->q;
    follower->r = link->joint->r;
    return FDDE_OK;
}

/* Makes every follower follow the head of its group directly. */
static void shorten_chains(fdi_covering *covering)
{
    fdi_covering_input *inputs = covering->inputs;
    for (fdi_covering_input *input = inputs; input < inputs + covering->input_count; input++) {
        while (inputs[input->leader].leader != input->leader) {
            const fdi_covering_input *leader = &inputs[input->leader];
            input->r += input->q * leader->r;
            input->q *= leader->q;
            input->leader = leader->leader;
        }
        inputs[input->leader].is_used |= input->is_used;
    }
}

static fdde_status add_pair(fdi_covering *covering, const fdi_link *link)
{
    bool are_both_used = true;
    for (int i = 0; i < 2; i++) {
        fdi_covering_input *input = &covering->inputs[link->inputs[i]];
        if (input->leader != link->inputs[i])
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "'%s' follows '%s' linearly, so it cannot be in another kind of pair: "
                            "pair '%s' instead",
                            input->name, covering->inputs[input->leader].name,
                            covering->inputs[input->leader].name);
        if (input->is_paired)
            return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                            "'%s' is in two pairs, but only linear pairs may share an input",
                            input->name);
        input->is_paired = true;
        are_both_used &= input->is_used;
    }
    /* Alone, an input has its marginal under every joint. */
    if (!are_both_used || fdi_joint_is_minimum(link->joint))
        return FDDE_OK;
    if (covering->pair_count == FDI_MAX_PATCHED_PAIRS)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "more than %d pairs are neither linear nor independent",
                        FDI_MAX_PATCHED_PAIRS);
    covering->pairs[covering->pair_count++] = *link;
    covering->mapping_count *= fdi_patch_count(link->joint);
    return FDDE_OK;
}

static bool needs_own_axis(const fdi_covering *covering, size_t input)
{
    for (const fdi_link *pair = covering->pairs; pair < covering->pairs + covering->pair_count;
         pair++)
        if (pair->inputs[0] == input || pair->inputs[1] == input)
            return false;
    return covering->inputs[input].is_used && covering->inputs[input].leader == input;
}

/* The axes of the patches come first. */
static void place(const void *context, const double *point, double *values)
{
    const fdi_covering *covering = context;
    const fdi_covering_input *inputs = covering->inputs;
    for (size_t i = 0; i < covering->input_count; i++)
        values[i] =
            inputs[i].axis != NO_AXIS ? point[inputs[i].axis] : fdi_number_centre(inputs[i].number);
    for (size_t i = 0; i < covering->pair_count; point += covering->patches[i++].axis_count) {
        double pair[2];
        fdi_patch_place(&covering->patches[i], point, pair);
        values[covering->pairs[i].inputs[0]] = pair[0];
        values[covering->pairs[i].inputs[1]] = pair[1];
    }
    for (size_t i = 0; i < covering->input_count; i++) {
        const double *support = fdi_number_support(inputs[i].number);
        if (inputs[i].leader != i)
            values[i] = fdi_clamp(inputs[i].q * values[inputs[i].leader] + inputs[i].r,
                                  support[FDI_LOW], support[FDI_HIGH]);
    }
}

static int report_progress(double fraction, void *data)
{
    const fdi_covering *covering = data;
    return covering->given->progress(((double)covering->index + fraction) /
                                         (double)covering->mapping_count,
                                     covering->given->progress_data);
}

static fdde_status share_options(fdi_covering *covering)
{
    const fdde_options *given = covering->given;
    if (given->budget && given->budget < covering->mapping_count)
        return FDI_FAIL(FDDE_ERROR_LIMIT, "the budget is %zu, but the joints need %zu searches",
                        given->budget, covering->mapping_count);
    covering->options = *given;
    covering->options.budget /= covering->mapping_count;
    covering->options.progress = given->progress ? report_progress : NULL;
    covering->options.progress_data = covering;
    return FDDE_OK;
}

fdde_status fdi_covering_open(fdi_covering *covering, fdi_covering_input *inputs,
                              size_t input_count, const fdi_link *links, size_t link_count,
                              const fdde_options *options)
{
    *covering = (fdi_covering){.inputs = inputs,
                               .input_count = input_count,
                               .mapping_count = 1,
                               .mapping = {.place = place, .context = covering},
                               .given = options};
    for (size_t i = 0; i < input_count; i++)
        inputs[i].leader = i;
    for (const fdi_link *link = links; link < links + link_count; link++) {
        if (link->inputs[0] == link->inputs[1])
            return FDI_FAIL(FDDE_ERROR_ARGUMENT, "'%s' is paired with itself",
                            inputs[link->inputs[0]].name);
        if (link->joint->kind == FDDE_JOINT_LINEAR)
            FDI_TRY(add_follower(covering, link));
    }
    shorten_chains(covering);
    for (const fdi_link *link = links; link < links + link_count; link++)
        if (link->joint->kind != FDDE_JOINT_LINEAR)
            FDI_TRY(add_pair(covering, link));
    covering->mapping.axes = fdi_arena_allocate(
        &covering->arena, input_count + covering->pair_count * FDI_MAX_PATCH_AXES,
        sizeof(fdde_number *));
    covering->patches =
        fdi_arena_allocate(&covering->arena, covering->pair_count, sizeof(fdi_patch));
    return covering->arena.failed ? FDDE_ERROR_MEMORY : share_options(covering);
}

void fdi_covering_close(fdi_covering *covering)
{
    for (size_t i = 0; covering->patches && i < covering->pair_count; i++)
        fdi_patch_close(&covering->patches[i]);
    fdi_arena_release(&covering->arena);
}

fdde_status fdi_covering_select(fdi_covering *covering, size_t index)
{
    fdi_mapping *mapping = &covering->mapping;
    covering->index = index;
    mapping->dimension = 0;
    for (size_t i = 0; i < covering->pair_count; i++) {
        const fdi_link *pair = &covering->pairs[i];
        fdi_patch *patch = &covering->patches[i];
        fdi_patch_close(patch);
        FDI_TRY(fdi_patch_open(patch, pair->joint, covering->inputs[pair->inputs[0]].number,
                               covering->inputs[pair->inputs[1]].number,
                               index % fdi_patch_count(pair->joint)));
        index /= fdi_patch_count(pair->joint);
        for (size_t axis = 0; axis < patch->axis_count; axis++)
            mapping->axes[mapping->dimension++] = patch->axes[axis];
    }
    for (size_t i = 0; i < covering->input_count; i++) {
        covering->inputs[i].axis = needs_own_axis(covering, i) ? mapping->dimension : NO_AXIS;
        if (covering->inputs[i].axis != NO_AXIS)
            mapping->axes[mapping->dimension++] = covering->inputs[i].number;
    }
    return fdi_search_check_dimension(mapping->dimension);
}

void fdi_covering_scale_point(const fdi_covering *covering, double *inputs)
{
    double point[FDI_SEARCH_MAX_DIMENSION] = {0};
    for (size_t axis = 0; axis < covering->mapping.dimension; axis++)
        point[axis] = fdi_number_support(covering->mapping.axes[axis])[FDI_HIGH];
    place(covering, point, inputs);
}
