/*
 * Solves in a parent and then in its child, with a LAPACK that starts GNU OpenMP's threads as
 * OpenBLAS does. Prints the routines that the child called.
 */
#include <dlfcn.h>
#include <fuzzydde/fuzzydde.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

void GOMP_parallel(void (*work)(void *), void *data, unsigned threads, unsigned flags);
int omp_get_max_threads(void);
void omp_set_num_threads(int count);

static int is_child;

static void idle(void *data)
{
    (void)data;
}

/* Every argument is an address or a length. */
#define TYPES_4(x) void *x##1, void *x##2, void *x##3, void *x##4
#define TYPES_16 TYPES_4(a), TYPES_4(b), TYPES_4(c), TYPES_4(d)
#define TYPES_25 TYPES_16, TYPES_4(e), TYPES_4(f), void *g
#define NAMES_4(x) x##1, x##2, x##3, x##4
#define NAMES_16 NAMES_4(a), NAMES_4(b), NAMES_4(c), NAMES_4(d)
#define NAMES_25 NAMES_16, NAMES_4(e), NAMES_4(f), g
#define THREADED(name, count)                    \
    void name(TYPES_##count);                    \
    void name(TYPES_##count)                     \
    {                                            \
        void *address = dlsym(RTLD_NEXT, #name); \
        void (*real)(TYPES_##count);             \
        memcpy(&real, &address, sizeof real);    \
        GOMP_parallel(idle, NULL, 0, 0);         \
        if (is_child)                            \
            puts(#name);                         \
        real(NAMES_##count);                     \
    }

THREADED(dgeev_, 16)
THREADED(dgesvd_, 16)
THREADED(dgesvx_, 25)

static void analyse(const char *text)
{
    fdde_model *model = NULL;
    fdde_equilibrium *equilibrium = NULL;
    if (fdde_model_parse(text, &model) || fdde_equilibrium_find(model, NULL, 0, &equilibrium) ||
        fdde_equilibrium_classify(equilibrium, NULL, NULL) || omp_get_max_threads() != 3)
        exit(1);
    fdde_equilibrium_free(equilibrium);
    fdde_model_free(model);
}

static void analyse_both(void)
{
    analyse("x' = 1 - x*y(t - 1); y' = x - y; x(0) = 2; y(0) = 2");
    analyse("x' = y - x; y' = x - y; x(0) = 2; y(0) = 0");
}

int main(void)
{
    omp_set_num_threads(3);
    GOMP_parallel(idle, NULL, 0, 0); /* another package's work */
    analyse_both();
    if (fork() == 0) {
        is_child = 1;
        alarm(30);
        analyse_both();
        _exit(fflush(stdout));
    }
    int outcome = 1;
    wait(&outcome);
    return outcome != 0;
}
