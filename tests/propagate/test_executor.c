/* Batches that travel as tasks, against the same batches run in place. */
#include "propagate/solver.h"
#include "solving.h"

#include <string.h>

enum {
    MEMBERS = 43,
    MOST_TASKS = 256,
    ROW = 3 * 3 + 2
};

static const char *const TEXT = "x' = k*x(t - 0.5)*x; y' = sin(x); z = x*y; x(0) = 1; y(0) = 0;"
                                "k = triangular(-2, -1, 0.1)";
static const double TIMES[] = {1, 2, 3};

/* It runs a task when that is collected. */
typedef struct queue {
    fdde_model *model;
    void *tasks[MOST_TASKS];
    size_t sizes[MOST_TASKS], submitted, collected;
    bool is_out_of_order;
} queue;

static int submit(const void *task, size_t count, size_t result_length, void *data)
{
    queue *q = data;
    (void)result_length;
    size_t slot = q->submitted++ % MOST_TASKS;
    free(q->tasks[slot]);
    q->tasks[slot] = fdi_duplicate(task, count, 1);
    q->sizes[slot] = count;
    return FDDE_CALLBACK_OK;
}

static int collect(void *result, size_t length, void *data)
{
    queue *q = data;
    size_t slot = (q->collected++ + q->is_out_of_order) % MOST_TASKS;
    assert_ok(fdde_task_run(q->model, q->tasks[slot], q->sizes[slot], NULL, result, length));
    return FDDE_CALLBACK_OK;
}

static fdde_options *open_queue(queue *q)
{
    *q = (queue){0};
    assert_ok(fdde_model_parse(TEXT, &q->model));
    fdde_options *options = new_options();
    assert_ok(fdde_options_add_output(options, "z"));
    assert_ok(fdde_options_set_executor(options, submit, collect, q));
    return options;
}

static void close_queue(queue *q, fdde_options *options)
{
    for (size_t i = 0; i < MOST_TASKS; i++)
        free(q->tasks[i]);
    fdde_model_free(q->model);
    fdde_options_free(options);
}

typedef struct batch {
    fdde_status status;
    char message[FDI_MESSAGE_SIZE];
    uint64_t evaluations;
    double rows[MEMBERS * ROW];
} batch;

/* k runs from -1 to `last`, and members stop after 1, 2 or 3 times. */
static batch run(const queue *q, const fdde_options *options, double last)
{
    double inputs[MEMBERS];
    uint32_t time_counts[MEMBERS];
    for (uint32_t i = 0; i < MEMBERS; i++) {
        inputs[i] = -1 + (last + 1) * i / (MEMBERS - 1);
        time_counts[i] = 1 + i % 3;
    }
    batch b = {0};
    memset(b.rows, 0x40, sizeof b.rows);
    fdi_solver solver;
    assert_ok(fdi_solver_open(&solver, q->model, &q->model->fuzzy_inputs[0].node, 1, TIMES,
                              COUNT(TIMES), options));
    b.status = fdi_solver_run(&solver, inputs, time_counts, MEMBERS, b.rows, NULL);
    if (b.status != FDDE_OK)
        memcpy(b.message, fdde_last_error(), strlen(fdde_last_error()));
    b.evaluations = solver.evaluations;
    fdi_solver_close(&solver);
    return b;
}

static fdde_status vary(fdde_options *options, int variant)
{
    switch (variant) {
    case 0: return fdde_options_set_rtol(options, 1e-3);
    case 1: return fdde_options_set_atol(options, 1e-2);
    case 2: return fdde_options_set_max_step(options, 0.01);
    case 3: return fdde_options_set_stop_time(options, 3);
    case 4: return fdde_options_set_cpu(options, FDDE_CPU_SCALAR);
    case 5: return fdde_options_add_peak(options, "y");
    case 6: return fdde_options_set_step_limit(options, 12);
    default:
        assert_ok(fdde_options_set_method(options, FDDE_METHOD_RK4));
        return fdde_options_set_step(options, 0.125);
    }
}

START_TEST(every_setting_travels)
{
    queue q;
    fdde_options *options = open_queue(&q);
    assert_ok(vary(options, _i));
    batch remote = run(&q, options, 0);
    ck_assert_uint_gt(q.submitted, 1);
    assert_ok(fdde_options_set_executor(options, NULL, NULL, NULL));
    batch local = run(&q, options, 0);
    ck_assert_int_eq(remote.status, local.status);
    ck_assert_str_eq(remote.message, local.message);
    ck_assert_uint_eq(remote.evaluations, local.evaluations);
    if (local.status == FDDE_OK)
        ck_assert_mem_eq(remote.rows, local.rows, sizeof local.rows);
    close_queue(&q, options);
}
END_TEST

START_TEST(the_first_member_to_fail_is_reported)
{
    queue q;
    fdde_options *options = open_queue(&q);
    assert_ok(fdde_options_set_step_limit(options, 2000));
    batch remote = run(&q, options, 30);
    ck_assert_uint_eq(q.collected, q.submitted);
    assert_ok(fdde_options_set_executor(options, NULL, NULL, NULL));
    batch local = run(&q, options, 30);
    ck_assert_int_ne(local.status, FDDE_OK);
    ck_assert_int_eq(remote.status, local.status);
    ck_assert_str_eq(remote.message, local.message);
    close_queue(&q, options);
}
END_TEST

START_TEST(what_would_change_a_result_is_refused)
{
    queue q;
    fdde_options *options = open_queue(&q);
    q.is_out_of_order = true;
    assert_ok(fdde_options_add_peak(options, "y"));
    batch swapped = run(&q, options, 0);
    ck_assert_int_eq(swapped.status, FDDE_ERROR_CALLBACK);
    ck_assert_ptr_nonnull(strstr(swapped.message, "oldest task"));

    char *task = q.tasks[0], result[4096];
    size_t size = q.sizes[0];
    for (size_t i = 0; i < size; i++) {
        assert_fails(fdde_task_run(q.model, task, i, NULL, result, sizeof result), FDDE_ERROR_PARSE,
                     "damaged");
        task[i] ^= 0x10;
        assert_fails(fdde_task_run(q.model, task, size, NULL, result, sizeof result),
                     FDDE_ERROR_PARSE, "damaged");
        task[i] ^= 0x10;
    }
    assert_fails(fdde_task_run(q.model, task, size, NULL, result, 9), FDDE_ERROR_ARGUMENT, "room");
    fdde_model *other = NULL;
    assert_ok(fdde_model_with_value(q.model, "y", 2, &other));
    assert_fails(fdde_task_run(other, task, size, NULL, result, sizeof result), FDDE_ERROR_ARGUMENT,
                 "model");
    assert_fails(fdde_options_set_executor(options, submit, NULL, NULL), FDDE_ERROR_ARGUMENT,
                 "both");
    fdde_model_free(other);
    close_queue(&q, options);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_setting_travels, 0, 8);
    tcase_add_test(tests, the_first_member_to_fail_is_reported);
    tcase_add_test(tests, what_would_change_a_result_is_refused);
}
