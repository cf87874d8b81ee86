/*
 * Times the bands of one model of the suite in CPU seconds, and saves them as the file `solution`.
 * It is built with this library and with release 1.0.0, so it may call only what that has.
 */
#include "../harness.h"
#include "../options.h"
#include "read_times.h"

#ifdef WITH_EVALUATIONS
#include "propagate/solution.h"
#endif

#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

/* All work is on this thread. Under a CPU limit, the process's clock moves only in whole ticks. */
static double cpu_seconds(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void give_up(int number)
{
    static const char words[] = "unfinished=yes";
    (void)number;
    _exit(write(STDOUT_FILENO, words, sizeof words - 1) < 0);
}

static void limit_time(size_t seconds)
{
    if (signal(SIGXCPU, give_up) == SIG_ERR ||
        setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds + 5}) != 0)
        fail("cannot limit the CPU time");
}

static void save(const fdde_solution *solution)
{
    size_t size = 0;
    check(fdde_solution_to_bytes(solution, NULL, 0, &size));
    array bytes = new_array(size / sizeof(double) + 1);
    check(fdde_solution_to_bytes(solution, bytes.items, size, NULL));
    FILE *file = fopen("solution", "wb");
    if (!file || fwrite(bytes.items, 1, size, file) != size || fclose(file) != 0)
        fail("cannot write the solution");
    free(bytes.items);
}

static void set_even_levels(fdde_options *options, size_t count)
{
    array levels = new_array(count);
    for (size_t i = 0; i < count; i++)
        levels.items[i] = (double)i / (double)(count - 1);
    check(fdde_options_set_levels(options, levels.items, count));
    free(levels.items);
}

int main(int argc, char **argv)
{
    (void)argc;
    take_settings(argv);
    fdde_model *model = NULL;
    fdde_options *options = options_from_settings();
    check(fdde_model_load(text_setting("model"), &model));
    if (has_setting("levels"))
        set_even_levels(options, count_setting("levels"));
    double times[MOST_TIMES];
    size_t count = read_times(fdde_model_text(model), times);
    if (count == 0)
        fail("the model has no comment that gives its times");
    if (has_setting("most_times") && count_setting("most_times") < count)
        count = count_setting("most_times");
    limit_time(count_setting("limit"));

    fdde_solution *solution = NULL;
    fdde_status status = FDDE_OK;
    double best = INFINITY, deadline = cpu_seconds() + number_setting("duration");
    do {
        fdde_solution_free(solution);
        double start = cpu_seconds();
        status = fdde_solve(model, times, count, options, &solution);
        best = fmin(best, cpu_seconds() - start);
    } while (status == FDDE_OK && cpu_seconds() < deadline);

    answer("seconds", best);
    if (status == FDDE_OK) {
        answer("solves", (double)fdde_solution_solve_count(solution));
#ifdef WITH_EVALUATIONS
        answer("evaluations", (double)solution->evaluation_count);
#endif
        save(solution);
    } else {
        printf("refused=%s\t", fdde_last_error());
    }
    fdde_solution_free(solution);
    fdde_options_free(options);
    fdde_model_free(model);
    return EXIT_SUCCESS;
}
