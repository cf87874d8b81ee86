#include "base/threads.h"
#include "support/support.h"

#include <ftw.h>
#include <fuzzydde/fuzzydde.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#define V2 "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
#define V1(top)                                                 \
    "34 32 0:31 " top " /cg/set rw - cgroup cgroup rw,cpuset\n" \
    "33 32 0:30 " top " /cg/cpu rw master:9 - cgroup cgroup rw,cpu,cpuacct\n" V2
#define PERIOD(folder) folder "/cpu.cfs_period_us", "100000\n"
#define QUOTA(folder, time) folder "/cpu.cfs_quota_us", time "\n", PERIOD(folder)

/* The files are paths and contents in turn. */
static const struct {
    size_t cores;
    const char *groups, *mounts, *files[12];
} SYSTEMS[] = {
    {2, "0::/\n", V2, {"sys/fs/cgroup/cpu.max", "150000 100000\n"}},
    {1, "0::/\n", V2, {"sys/fs/cgroup/cpu.max", "1000 100000\n"}},
    {SIZE_MAX, "0::/\n", V2, {"sys/fs/cgroup/cpu.max", "max 100000\n"}},
    {3,
     "0::/jobs/a:1/step\n",
     V2,
     {"sys/fs/cgroup/jobs/a:1/step/cpu.max", "max 100000\n", "sys/fs/cgroup/jobs/a:1/cpu.max",
      "400000 50000\n", "sys/fs/cgroup/jobs/cpu.max", "300000 100000\n", "sys/fs/cpu.max", "1 1"}},
    {4,
     "4:cpu,cpuacct:/job\n3:cpuset:/other\n0::/\n",
     V1("/"),
     {QUOTA("cg/cpu/job", "400000"), QUOTA("cg/cpu", "-1"), QUOTA("cg/set/job", "100000")}},
    {SIZE_MAX, "4:cpu,cpuacct:/\n", V1("/"), {QUOTA("cg/cpu", "-1")}},
    /* A container that shares the host's names for groups. */
    {5, "4:cpuacct,cpu:/a\\x2db/c\n", V1("/a\\134x2db"), {QUOTA("cg/cpu/c", "450000")}},
    {6, "4:cpu,cpuacct:/docker/1f\n", V1("/docker/1f"), {QUOTA("cg/cpu", "600000")}},
    /* The quota is another group's. */
    {SIZE_MAX, "4:cpu,cpuacct:/docker/1f2\n", V1("/docker/1f"), {QUOTA("cg/cpu", "600000")}},
    {SIZE_MAX, "0::/../other\n", V2, {"sys/fs/cgroup/cpu.max", "100000 100000\n"}},
    {SIZE_MAX, "0::/\n", V2, {"sys/fs/cgroup/cpu.max", "100000 0\n"}},
    {SIZE_MAX, "\n:\n0::/", " - cgroup\n1 2 3 / - cgroup2\n", {NULL}},
};

static void put(const char *root, const char *name, const char *content)
{
    char path[256];
    (void)snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    ck_assert(file && fputs(content, file) >= 0 && fclose(file) == 0);
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place)
{
    (void)about, (void)kind, (void)place;
    return remove(path);
}

START_TEST(the_tightest_quota_of_a_group_and_its_ancestors_counts)
{
    char root[] = "/tmp/fuzzydde-XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(root));
    size_t without_files = fdi_cpu_quota(root);
    put(root, "proc/self/cgroup", SYSTEMS[_i].groups);
    put(root, "proc/self/mountinfo", SYSTEMS[_i].mounts);
    for (size_t k = 0; k < COUNT(SYSTEMS[_i].files) && SYSTEMS[_i].files[k]; k += 2)
        put(root, SYSTEMS[_i].files[k], SYSTEMS[_i].files[k + 1]);
    size_t cores = fdi_cpu_quota(root);
    ck_assert_int_eq(nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
    ck_assert_uint_eq(without_files, SIZE_MAX);
    ck_assert_uint_eq(cores, SYSTEMS[_i].cores);
}
END_TEST

static size_t default_with(const char *ours, const char *openmps)
{
    setenv("FUZZYDDE_THREADS", ours, 1);
    setenv("OMP_NUM_THREADS", openmps, 1);
    return fdi_thread_count(0);
}

START_TEST(the_environment_caps_only_the_default)
{
    size_t cores = default_with("", "");
    ck_assert_uint_eq(default_with("99999999999999999999999", "1"), cores);
    ck_assert_uint_eq(default_with("", "1x"), cores);
    ck_assert_uint_eq(default_with("", "0"), cores);
    ck_assert_uint_eq(default_with("", "1,4"), 1);
    ck_assert_uint_eq(default_with("1", "8"), 1);
    ck_assert_uint_eq(fdi_thread_count(7), 7);
}
END_TEST

START_TEST(a_cap_that_is_no_count_is_refused)
{
    fdde_model *model = NULL;
    double time = 1, value = 0;
    assert_ok(fdde_model_parse("x' = 1; x(0) = 0", &model));
    setenv("FUZZYDDE_THREADS", (const char *[]){"two", "0", "-1", "1.5"}[_i], 1);
    assert_fails(fdde_simulate(model, &time, 1, NULL, &value, 1), FDDE_ERROR_ARGUMENT,
                 "FUZZYDDE_THREADS is '");
    unsetenv("FUZZYDDE_THREADS");
    fdde_model_free(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_tightest_quota_of_a_group_and_its_ancestors_counts, 0,
                        COUNT(SYSTEMS));
    tcase_add_test(tests, the_environment_caps_only_the_default);
    tcase_add_loop_test(tests, a_cap_that_is_no_count_is_refused, 0, 4);
}
