/* The test's own fsync notes what a power cut at that moment would have left. */
#include "base/write.h"
#include "support/support.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static char path[64], events[64];
static int disk_error;

static long size_at_path(void)
{
    struct stat about;
    return stat(path, &about) == 0 ? (long)about.st_size : -1;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int fsync(int descriptor)
{
    struct stat about;
    ck_assert_int_eq(fstat(descriptor, &about), 0);
    size_t used = strlen(events);
    if (S_ISDIR(about.st_mode))
        (void)snprintf(events + used, sizeof events - used, "folder with %ld", size_at_path());
    else
        (void)snprintf(events + used, sizeof events - used, "%ld beside %ld, ", (long)about.st_size,
                       size_at_path());
    errno = disk_error;
    return disk_error ? -1 : 0;
}

static void write_text(FILE *stream, const void *text)
{
    (void)fputs(text, stream);
}

START_TEST(the_new_file_is_on_disk_before_it_replaces_the_old)
{
    char folder[] = "/tmp/fuzzydde-XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(folder));
    (void)snprintf(path, sizeof path, "%s/file", folder);
    assert_ok(fdi_replace_file(path, write_text, "old"));
    events[0] = '\0';
    assert_ok(fdi_replace_file(path, write_text, "newer"));
    ck_assert_str_eq(events, "5 beside 3, folder with 5");

    disk_error = EIO;
    assert_fails(fdi_replace_file(path, write_text, "lost"), FDDE_ERROR_IO, strerror(EIO));
    ck_assert_int_eq(size_at_path(), 5);

    disk_error = EINVAL; /* the file system has no fsync */
    assert_ok(fdi_replace_file(path, write_text, "newest"));
    ck_assert_int_eq(size_at_path(), 6);
    ck_assert(unlink(path) == 0 && rmdir(folder) == 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_new_file_is_on_disk_before_it_replaces_the_old);
}
