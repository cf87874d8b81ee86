/*
 * A share of a solver's batch as bytes for an executor, and its result as bytes. A task is a header
 * and then its parts, in the order of their enum. A result is a header and then the part of each
 * row that was solved. Numbers are as the machine stores them, since one that stores them otherwise
 * would also round otherwise.
 */
#include "propagate/solver.h"

#include "base/cpu.h"

#include <string.h>

enum {
    TIMES,
    INPUTS,
    VARYING,
    TIME_COUNTS,
    NAMES, /* of the outputs and then of the peaks; each ends in a zero byte */
    PART_COUNT
};

/* Neither header has padding. A checksum is of all that follows it. */
typedef struct task_header {
    uint64_t checksum, release, model;
    uint64_t sizes[PART_COUNT], member_count, output_count, has_sensitivities;
    /* Every option that the integrator reads. */
    uint64_t cpu, method, step_limit, rtol_is_set;
    double step, rtol, atol, max_step, stop_time;
} task_header;

typedef struct result_header {
    uint64_t checksum, ticket, evaluations, status;
    char message[FDI_MESSAGE_SIZE];
} result_header;

static uint64_t checksum(const char *bytes, size_t size)
{
    return fdi_hash_bytes(bytes + sizeof(uint64_t), size - sizeof(uint64_t));
}

static uint64_t seal(char *bytes, size_t size)
{
    uint64_t sum = checksum(bytes, size);
    memcpy(bytes, &sum, sizeof sum);
    return sum;
}

static uint64_t release_hash(void)
{
    return fdi_hash_bytes(fdde_version(), strlen(fdde_version())) + sizeof(task_header);
}

static uint64_t model_hash(const fdde_model *model)
{
    uint64_t hash = fdi_hash_bytes((const char *)&model->start_time, sizeof model->start_time);
    for (size_t i = 0; i < model->graph.count; i++) {
        const fdi_node *node = &model->graph.nodes[i];
        uint64_t words[] = {0,
                            hash,
                            node->op,
                            node->index,
                            node->operands[0],
                            node->operands[1],
                            node->operands[2]};
        memcpy(words, &node->value, sizeof node->value);
        hash = fdi_hash_bytes((const char *)words, sizeof words);
    }
    for (const fdi_state *state = model->states; state < model->states + model->state_count;
         state++) {
        uint64_t words[] = {hash, state->equation, state->initial, state->history};
        hash = fdi_hash_bytes((const char *)words, sizeof words);
    }
    for (const fdi_event *event = model->events; event < model->events + model->event_count;
         event++) {
        uint64_t words[] = {hash,        event->time,      event->period,
                            event->last, event->condition, event->first_jump};
        hash = fdi_hash_bytes((const char *)words, sizeof words);
    }
    for (const fdi_jump *jump = model->jumps; jump < model->jumps + model->jump_count; jump++) {
        uint64_t words[] = {hash, jump->state, jump->value};
        hash = fdi_hash_bytes((const char *)words, sizeof words);
    }
    return hash;
}

static size_t solved_size(const fdi_runner *runner, fdi_members members, size_t member)
{
    size_t whole = fdi_runner_row_length(runner);
    if (!members.time_counts || members.have_sensitivities)
        return whole * sizeof(double);
    size_t solved = fdi_size_product(members.time_counts[member], fdi_runner_column_count(runner));
    return fdi_size_min(solved, whole) * sizeof(double);
}

static size_t result_size(const fdi_runner *runner, fdi_members members)
{
    size_t size = sizeof(result_header);
    for (size_t i = 0; i < members.count; i++)
        size = fdi_size_sum(size, solved_size(runner, members, i));
    return size;
}

/* With no `bytes` it only counts. */
static size_t put_names(char *bytes, const fdde_options *options)
{
    size_t used = 0, outputs = options->outputs.count;
    for (size_t i = 0; i < outputs + options->peaks.count; i++) {
        const char *name =
            i < outputs ? options->outputs.items[i] : options->peaks.items[i - outputs];
        if (bytes)
            memcpy(bytes + used, name, strlen(name) + 1);
        used += strlen(name) + 1;
    }
    return used;
}

static task_header describe(const fdi_solver *solver, fdi_members members, fdde_cpu level)
{
    const fdde_options *options = &solver->options;
    return (task_header){
        .release = release_hash(),
        .model = model_hash(solver->model),
        .sizes = {[TIMES] = solver->time_count * sizeof(double),
                  [INPUTS] = members.count * solver->varying_count * sizeof(double),
                  [VARYING] = solver->varying_count * sizeof(fdi_ref),
                  [TIME_COUNTS] = members.time_counts ? members.count * sizeof(uint32_t) : 0,
                  [NAMES] = put_names(NULL, options)},
        .member_count = members.count,
        .output_count = options->outputs.count,
        .has_sensitivities = members.have_sensitivities,
        .cpu = level,
        .method = options->method,
        .step_limit = options->step_limit,
        .rtol_is_set = options->rtol_is_set,
        .step = options->step,
        .rtol = options->rtol,
        .atol = options->atol,
        .max_step = options->max_step,
        .stop_time = options->stop_time};
}

static size_t offset_of(const task_header *header, size_t part)
{
    size_t offset = sizeof *header;
    for (size_t i = 0; i < part; i++)
        offset = fdi_size_sum(offset, (size_t)header->sizes[i]);
    return offset;
}

fdde_status fdi_task_submit(const fdi_solver *solver, fdi_members members, uint64_t *ticket)
{
    const fdde_options *options = &solver->options;
    fdde_cpu level = FDDE_CPU_SCALAR;
    FDI_TRY(fdi_cpu_choose(options->cpu, &level));
    task_header header = describe(solver, members, level);
    size_t size = offset_of(&header, PART_COUNT);
    FDI_AUTO_FREE char *task = fdi_allocate(size, 1);
    if (!task)
        return FDDE_ERROR_MEMORY;
    memcpy(task, &header, sizeof header);
    const void *parts[] = {solver->times, members.inputs, solver->varying, members.time_counts};
    for (size_t part = 0; part < NAMES; part++)
        if (parts[part])
            memcpy(task + offset_of(&header, part), parts[part], (size_t)header.sizes[part]);
    put_names(task + offset_of(&header, NAMES), options);
    *ticket = seal(task, size);
    int answer =
        options->submit(task, size, result_size(solver->runner, members), options->executor_data);
    return fdi_check_callback("the executor", answer);
}

fdde_status fdi_task_collect(const fdi_solver *solver, fdi_members members, uint64_t ticket,
                             fdi_task_outcome *outcome)
{
    const fdi_runner *runner = solver->runner;
    size_t length = result_size(runner, members);
    FDI_AUTO_FREE char *bytes = fdi_allocate(length, 1);
    if (!bytes)
        return FDDE_ERROR_MEMORY;
    int answer = solver->options.collect(bytes, length, solver->options.executor_data);
    FDI_TRY(fdi_check_callback("the executor", answer));
    result_header header;
    memcpy(&header, bytes, sizeof header);
    if (header.ticket != ticket || header.checksum != checksum(bytes, length))
        return FDI_FAIL(FDDE_ERROR_CALLBACK, "the executor gave a result that is damaged, or is "
                                             "not that of its oldest task");
    const char *result = bytes + sizeof header;
    for (size_t i = 0; i < members.count; i++) {
        size_t size = solved_size(runner, members, i);
        memcpy(members.rows + i * fdi_runner_row_length(runner), result, size);
        result += size;
    }
    outcome->evaluations += header.evaluations;
    if (outcome->status == FDDE_OK) {
        outcome->status = (fdde_status)header.status;
        memcpy(outcome->message, header.message, sizeof header.message - 1);
    }
    return FDDE_OK;
}

typedef struct worker {
    const fdde_model *model;
    task_header header;
    void *parts[PART_COUNT]; /* aligned copies */
    fdde_options options;
    fdi_runner *runner;
    fdi_arena arena;
} worker;

static fdde_status damaged(void)
{
    return FDI_FAIL(FDDE_ERROR_PARSE, "the bytes are no task, or were damaged on the way");
}

static fdde_status read_header(worker *w, const char *task, size_t size)
{
    task_header *header = &w->header;
    if (size < offsetof(task_header, model))
        return damaged();
    memcpy(header, task, fdi_size_min(size, sizeof *header));
    if (header->checksum != checksum(task, size))
        return damaged();
    if (header->release != release_hash())
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "a worker has release %s of the library, but the task is from another",
                        fdde_version());
    if (offset_of(header, PART_COUNT) != size || header->cpu > FDDE_CPU_AVX512)
        return damaged();
    if (header->model != model_hash(w->model))
        return FDI_FAIL(FDDE_ERROR_ARGUMENT,
                        "a worker's model is not the one that the task is for");
    fdde_cpu wanted = (fdde_cpu)header->cpu, level = FDDE_CPU_SCALAR;
    FDI_TRY(fdi_cpu_choose(wanted, &level));
    if (level != wanted)
        return FDI_FAIL(FDDE_ERROR_UNSUPPORTED,
                        "a worker lacks %s, and would round differently: pass cpu='%s', or set "
                        "FUZZYDDE_CPU to that",
                        fdde_cpu_name(wanted), fdde_cpu_name(level));
    return FDDE_OK;
}

static fdde_status read_parts(worker *w, const char *task)
{
    const task_header *header = &w->header;
    for (size_t part = 0; part < PART_COUNT; part++)
        w->parts[part] = fdi_arena_duplicate(&w->arena, task + offset_of(header, part),
                                             (size_t)header->sizes[part], 1);
    if (w->arena.failed)
        return FDDE_ERROR_MEMORY;
    size_t members = (size_t)header->member_count, width = header->sizes[VARYING] / sizeof(fdi_ref);
    const fdi_ref *varying = w->parts[VARYING];
    for (size_t i = 0; i < width; i++)
        if (varying[i] >= w->model->graph.count)
            return damaged();
    bool fits = header->sizes[INPUTS] == fdi_size_product(members, width * sizeof(double)) &&
                (header->sizes[TIME_COUNTS] == 0 ||
                 header->sizes[TIME_COUNTS] == fdi_size_product(members, sizeof(uint32_t)));
    return fits ? FDDE_OK : damaged();
}

static fdde_status read_options(worker *w, const fdde_options *own)
{
    const task_header *header = &w->header;
    fdde_options *options = &w->options;
    *options = *fdi_options_or_defaults(NULL);
    options->threads = own->threads;
    options->cpu = (fdde_cpu)header->cpu;
    options->step_limit = (size_t)header->step_limit;
    options->rtol_is_set = header->rtol_is_set;
    options->step = header->step;
    options->rtol = header->rtol;
    options->atol = header->atol;
    options->max_step = header->max_step;
    options->stop_time = header->stop_time;
    FDI_TRY(fdde_options_set_method(options, (fdde_method)header->method));

    size_t size = (size_t)header->sizes[NAMES], outputs = (size_t)header->output_count, count = 0;
    char *text = w->parts[NAMES], **names = fdi_arena_allocate(&w->arena, size, sizeof *names);
    if (!names)
        return FDDE_ERROR_MEMORY;
    for (size_t end = 0, start = 0; end < size; end++)
        if (text[end] == '\0') {
            names[count++] = text + start;
            start = end + 1;
        }
    if (count < outputs)
        return damaged();
    options->outputs = (fdi_names){names, outputs, 0};
    options->peaks = (fdi_names){names + outputs, count - outputs, 0};
    return FDDE_OK;
}

static fdde_status run(worker *w, fdi_progress *progress, char *result, size_t length)
{
    const uint64_t *sizes = w->header.sizes;
    bool has_sensitivities = w->header.has_sensitivities;
    FDI_TRY((has_sensitivities ? fdi_runner_new_with_sensitivities : fdi_runner_new)(
        w->model, w->parts[VARYING], sizes[VARYING] / sizeof(fdi_ref), w->parts[TIMES],
        sizes[TIMES] / sizeof(double), &w->options, &w->runner));
    size_t count = (size_t)w->header.member_count, row_length = fdi_runner_row_length(w->runner);
    fdi_members members = {w->parts[INPUTS], sizes[TIME_COUNTS] ? w->parts[TIME_COUNTS] : NULL,
                           count, fdi_arena_allocate(&w->arena, count, row_length * sizeof(double)),
                           has_sensitivities};
    if (!members.rows)
        return FDDE_ERROR_MEMORY;
    FDI_TRY(fdi_check_buffer("the result", length, result_size(w->runner, members)));
    fdde_status status = fdi_runner_run_until(w->runner, members.inputs, members.time_counts, count,
                                              members.rows, NULL, progress);
    if (!fdi_runner_completed(w->runner))
        return status;

    result_header header = {0, w->header.checksum, fdi_runner_evaluations(w->runner), status, ""};
    if (status != FDDE_OK)
        memcpy(header.message, fdde_last_error(), strlen(fdde_last_error()));
    memcpy(result, &header, sizeof header);
    size_t used = sizeof header;
    for (size_t i = 0; i < count; i++) {
        size_t size = solved_size(w->runner, members, i);
        memcpy(result + used, members.rows + i * row_length, size);
        used += size;
    }
    seal(result, used);
    return FDDE_OK;
}

fdde_status fdde_task_run(const fdde_model *model, const void *task, size_t count,
                          const fdde_options *options, void *result, size_t length)
{
    FDI_USUAL_FLOAT_MODE();
    FDI_REQUIRE(model);
    FDI_REQUIRE(task);
    FDI_REQUIRE(result);
    worker w = {.model = model};
    fdi_progress progress = fdi_progress_begin(options);
    FDI_TRY(read_header(&w, task, count));
    fdde_status status = read_parts(&w, task);
    if (status == FDDE_OK)
        status = read_options(&w, fdi_options_or_defaults(options));
    if (status == FDDE_OK)
        status = run(&w, &progress, result, length);
    fdi_runner_free(w.runner);
    fdi_arena_release(&w.arena);
    return status;
}
