#include "base/write.h"

#include "base/decimal.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    DRAFT_NAME_SIZE = 64,
    DRAFT_TRIES = 1000
};

/* These helpers return 0 or an errno value. */
static int put_on_disk(FILE *stream)
{
    if (fflush(stream) != 0)
        return errno;
    /* Pipes, terminals and some file systems have no such thing. */
    return fsync(fileno(stream)) == 0 || errno == EINVAL || errno == ENOTSUP ? 0 : errno;
}

static int write_and_close(FILE *stream, fdi_write_fn write, const void *context)
{
    errno = 0;
    write(stream, context);
    int error = ferror(stream) ? (errno ? errno : EIO) : put_on_disk(stream);
    return fclose(stream) != 0 && !error ? errno : error;
}

/* Makes a rename outlast a power cut. The file is in place by now, so a failure is no error. */
static void sync_directory(const char *path)
{
    int directory = open(*path ? path : ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (directory >= 0) {
        (void)fsync(directory);
        close(directory);
    }
}

/*
 * The draft lies in the same directory, because a rename cannot cross file systems. It reaches the
 * disk before the rename, or a power cut could leave an empty file in place of the old one.
 */
static int write_draft(const char *path, char *draft, const struct stat *old, fdi_write_fn write,
                       const void *context)
{
    const char *slash = strrchr(path, '/');
    size_t directory = slash ? (size_t)(slash - path) + 1 : 0;
    memcpy(draft, path, directory);
    FILE *stream = NULL;
    for (int tries = 0; !stream; tries++) {
        fdi_format(draft + directory, DRAFT_NAME_SIZE, ".fuzzydde-%ld-%d", (long)getpid(), tries);
        stream = fopen(draft, "wxe");
        if (!stream && (errno != EEXIST || tries == DRAFT_TRIES))
            return errno;
    }
    /* Some file systems have no permissions to keep, which is no reason to fail. */
    if (old)
        (void)fchmod(fileno(stream), old->st_mode & 0777);
    int error = write_and_close(stream, write, context);
    if (!error && rename(draft, path) != 0)
        error = errno;
    if (error) {
        unlink(draft);
        return error;
    }
    draft[directory] = '\0';
    sync_directory(draft);
    return 0;
}

static int replace(const char *path, fdi_write_fn write, const void *context)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        FILE *stream = fopen(path, "we");
        return stream ? write_and_close(stream, write, context) : errno;
    }
    char *resolved = exists && access(path, W_OK) == 0 ? realpath(path, NULL) : NULL;
    if (exists && !resolved)
        return errno;
    const char *target = resolved ? resolved : path;
    char *draft = fdi_allocate(strlen(target) + DRAFT_NAME_SIZE, 1);
    int error = draft ? write_draft(target, draft, exists ? &old : NULL, write, context) : ENOMEM;
    free(draft);
    free(resolved);
    return error;
}

fdde_status fdi_replace_file(const char *path, fdi_write_fn write, const void *context)
{
    int error = replace(path, write, context);
    if (!error)
        return FDDE_OK;
    return FDI_FAIL(error == ENOMEM ? FDDE_ERROR_MEMORY : FDDE_ERROR_IO, "cannot write '%s': %s",
                    path, strerror(error));
}

typedef struct text_sink {
    char *text;
    size_t length, capacity;
} text_sink;

/* Not open_memstream, which can drop text without an error when memory runs out. */
static ssize_t append(void *cookie, const char *bytes, size_t count)
{
    text_sink *sink = cookie;
    if (fdi_reserve(&sink->text, &sink->capacity, sink->length + count + 1, 1) != FDDE_OK)
        return 0;
    memcpy(sink->text + sink->length, bytes, count);
    sink->length += count;
    sink->text[sink->length] = '\0';
    return (ssize_t)count;
}

fdde_status fdi_write_to_memory(fdi_write_fn write, const void *context, char **text)
{
    text_sink sink = {0};
    FILE *stream = fopencookie(&sink, "w", (cookie_io_functions_t){.write = append});
    bool failed = !stream;
    if (stream) {
        write(stream, context);
        failed = ferror(stream) != 0;
        failed |= fclose(stream) != 0;
    }
    if (failed || !sink.text) {
        free(sink.text);
        return FDI_FAIL(FDDE_ERROR_MEMORY, "out of memory while writing text");
    }
    *text = sink.text;
    return FDDE_OK;
}

fdde_status fdi_write_to_buffer(fdi_write_fn write, const void *context, char *text, size_t length,
                                size_t *needed)
{
    if (length > 0)
        text[0] = '\0';
    FDI_AUTO_FREE char *whole = NULL;
    FDI_TRY(fdi_write_to_memory(write, context, &whole));
    size_t size = strlen(whole) + 1;
    if (needed)
        *needed = size;
    if (size <= length)
        memcpy(text, whole, size);
    return text ? fdi_check_buffer("the text buffer", length, size) : FDDE_OK;
}
