/* Ensembles, single trajectories and paths with noise. Making the model is not timed. */
#include "ours.h"

#include <stdlib.h>

typedef struct {
    fdde_model *model;
    fdde_options *options;
    array times, members, values; /* members are [parameter][member] */
    size_t count, evaluations, steps;
    bool counts_steps;
    const char *names[3];
} crisp_job;

static void run(crisp_job *job, void (*work)(void *))
{
    job->model =
        has_setting("callback") ? callback_model(&job->evaluations) : model_from_settings();
    job->options = options_from_settings();
    job->times = read_array("times");
    job->values = new_array(job->count * job->times.count * fdde_model_state_count(job->model));
    time_work(work, job);
    hand_over(job->values);
    free(job->times.items);
    fdde_options_free(job->options);
    fdde_model_free(job->model);
}

static void simulate_ensemble(void *data)
{
    crisp_job *job = data;
    fdde_ensemble *ensemble = NULL;
    job->evaluations = job->steps = 0;
    check(fdde_ensemble_new(job->model, job->count, &ensemble));
    for (size_t i = 0; i < 3 && job->names[i]; i++)
        check(fdde_ensemble_set_values(ensemble, job->names[i], job->members.items + i * job->count,
                                       job->count));
    check(fdde_ensemble_simulate(ensemble, job->times.items, job->times.count, job->options,
                                 job->values.items, job->values.count));
    for (size_t i = 0; job->counts_steps && i < job->count; i++) {
        size_t steps = 0;
        check(fdde_ensemble_member_progress(ensemble, i, NULL, &steps));
        job->steps += steps;
    }
    fdde_ensemble_free(ensemble);
}

void job_ensemble(void)
{
    crisp_job job = {.members = read_array("members"),
                     .names = {text_setting("first")},
                     .counts_steps = has_setting("count_steps")};
    if (has_setting("second"))
        job.names[1] = text_setting("second");
    if (has_setting("third"))
        job.names[2] = text_setting("third");
    job.count = job.members.count / (job.names[2] ? 3 : job.names[1] ? 2 : 1);
    run(&job, simulate_ensemble);
    if (has_setting("callback"))
        answer("evaluations", (double)job.evaluations);
    if (job.counts_steps)
        answer("steps", (double)job.steps);
    free(job.members.items);
}

static void simulate_single(void *data)
{
    const crisp_job *job = data;
    check(fdde_simulate(job->model, job->times.items, job->times.count, job->options,
                        job->values.items, job->values.count));
}

void job_single(void)
{
    crisp_job job = {.count = 1};
    run(&job, simulate_single);
}

static void simulate_paths(void *data)
{
    const crisp_job *job = data;
    check(fdde_simulate_paths(job->model, job->times.items, job->times.count, 0, job->count,
                              job->options, job->values.items, job->values.count));
}

void job_paths(void)
{
    crisp_job job = {.count = count_setting("paths")};
    run(&job, simulate_paths);
}
