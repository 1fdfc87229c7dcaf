#include "cli/output.h"

#include "base/textfile.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 16 };

struct Output {
    const char *path; /* as the user gave it */
    char *target;     /* what the temporary file will replace; NULL if there is none */
    char *temporary;
    FILE *stream;
    Output *next;
};

/* Global, because a signal handler has to find the temporary files. */
static Output *_Atomic open_outputs;

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool path_is(const char *path, const struct stat *file)
{
    struct stat other;
    return path && stat(path, &other) == 0 && same_file(&other, file);
}

static bool descriptor_is(int descriptor, const struct stat *file)
{
    struct stat other;
    return fstat(descriptor, &other) == 0 && same_file(&other, file);
}

static bool list_holds(const TextList *paths, const struct stat *file)
{
    for (uint32_t i = 0; i < paths->count; i++) {
        const char *path = paths->items[i];
        if (strcmp(path, "-") == 0 ? descriptor_is(STDIN_FILENO, file) : path_is(path, file))
            return true;
    }
    return false;
}

static bool is_input(const Options *options, const struct stat *file)
{
    return list_holds(&options->operands, file) || list_holds(&options->setup.key_files, file) ||
           list_holds(&options->setup.rule_paths, file) ||
           path_is(options->setup.config_path, file) || path_is(options->baseline, file);
}

static size_t folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash + 1 - path) : 0;
}

/* Follows links by hand, since the last may point to a file that does not exist yet. */
static char *follow_links(const char *path)
{
    char *current = memory_text(slice_of(path));
    char link[PATH_MAX];
    for (int i = 0; i < MAX_LINKS; i++) {
        ssize_t length = readlink(current, link, sizeof link);
        if (length <= 0)
            break;
        int kept = link[0] == '/' ? 0 : (int)folder_length(current);
        char *next = memory_printf("%.*s%.*s", kept, current, (int)length, link);
        free(current);
        current = next;
    }
    return current;
}

/* One spelling for each file, whether or not it exists. NULL if its folder does not. */
static char *canonical_path(const char *path)
{
    char *followed = follow_links(path);
    size_t length = folder_length(followed);
    char *folder = memory_printf("%.*s.", (int)length, followed);
    char resolved[PATH_MAX];
    bool found = realpath(folder, resolved) != NULL;
    char *canonical = found ? memory_printf("%s/%s", resolved, followed + length) : NULL;
    free(folder);
    free(followed);
    return canonical;
}

static bool cannot_write(const Output *output, int cause, Error *error)
{
    return error_set(error, "%s: cannot write: %s", output->path, strerror(cause));
}

static bool is_taken(const Output *output)
{
    for (const Output *other = output->next; other; other = other->next) {
        if (output->stream == stdout && other->stream == stdout)
            return true;
        if (output->target && other->target && strcmp(output->target, other->target) == 0)
            return true;
    }
    return false;
}

static mode_t mode_for(OutputMode mode, const struct stat *existing)
{
    if (mode & OUTPUT_PRIVATE)
        return 0600;
    if (existing)
        return existing->st_mode & 0777;
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

static int create_temporary(Output *output)
{
    char *name =
        memory_printf("%.*s.imscheck-XXXXXX", (int)folder_length(output->target), output->target);
    /* No signal may come between creating the file and noting its name. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    int descriptor = mkostemp(name, O_CLOEXEC);
    if (descriptor >= 0)
        output->temporary = name;
    else
        free(name);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return descriptor;
}

static bool open_temporary(Output *output, mode_t mode, Error *error)
{
    output->target = canonical_path(output->path);
    if (!output->target && errno == ENOENT)
        return error_set(error, "%s: cannot write: its folder does not exist; create that first",
                         output->path);
    if (!output->target)
        return cannot_write(output, errno, error);
    if (is_taken(output))
        return error_set(error, "%s is named for two outputs", output->path);
    int descriptor = create_temporary(output);
    if (descriptor < 0)
        return cannot_write(output, errno, error);
    /* A file system without modes refuses this, and is still good to write to. */
    (void)fchmod(descriptor, mode);
    output->stream = fdopen(descriptor, "w");
    if (!output->stream)
        memory_exhausted();
    return true;
}

static bool open_standard_output(Output *output, Error *error)
{
    output->stream = stdout;
    return !is_taken(output) || error_set(error, "only one output can go to standard output");
}

/* Renaming over the file behind such a name would cut it off from whoever holds it open. */
static bool names_descriptor(const char *path)
{
    Slice name = slice_of(path);
    return slice_starts_with(name, SLICE("/dev/fd/")) || slice_equal(name, SLICE("/dev/stderr")) ||
           slice_starts_with(name, SLICE("/proc/self/fd/"));
}

static bool open_replacement(Output *output, OutputMode mode, const struct stat *file, Error *error)
{
    /* `imscheck --json *.pcap` would otherwise destroy the first capture. */
    if (!(mode & OUTPUT_CAPTURE) && textfile_is_binary(output->path))
        return error_set(error,
                         "%s looks like a capture, and was not overwritten; name the file to write "
                         "after the option, or - for standard output",
                         output->path);
    if (access(output->path, W_OK) != 0)
        return cannot_write(output, errno, error);
    return open_temporary(output, mode_for(mode, file), error);
}

static bool open_stream(Output *output, const Options *options, OutputMode mode, Error *error)
{
    const char *path = output->path;
    if (strcmp(path, "-") == 0)
        return open_standard_output(output, error);
    struct stat file;
    if (stat(path, &file) != 0)
        return errno == ENOENT ? open_temporary(output, mode_for(mode, NULL), error)
                               : cannot_write(output, errno, error);
    if (!S_ISCHR(file.st_mode) && is_input(options, &file))
        return error_set(error, "%s is also an input: write to another file", path);
    if (strcmp(path, "/dev/stdout") == 0 ||
        (!S_ISCHR(file.st_mode) && descriptor_is(STDOUT_FILENO, &file)))
        return open_standard_output(output, error);
    if (S_ISREG(file.st_mode) && !names_descriptor(path))
        return open_replacement(output, mode, &file, error);
    output->stream = fopen(path, "ae");
    return output->stream || cannot_write(output, errno, error);
}

static void discard_newest(void)
{
    Output *output = open_outputs;
    if (output->stream && output->stream != stdout)
        fclose(output->stream);
    if (output->temporary)
        unlink(output->temporary);
    open_outputs = output->next;
    free(output->temporary);
    free(output->target);
    free(output);
}

Output *output_open(const Options *options, const char *path, OutputMode mode, Error *error)
{
    Output *output = MEMORY_NEW(Output);
    *output = (Output){.path = path, .next = open_outputs};
    open_outputs = output;
    if (open_stream(output, options, mode, error))
        return output;
    discard_newest();
    return NULL;
}

FILE *output_stream(const Output *output)
{
    return output->stream;
}

int output_flush(FILE *stream)
{
    if (fflush(stream) != 0)
        return errno;
    if (!ferror(stream))
        return 0;
    /* The stream keeps no cause for an earlier failure, but another write meets it again. */
    return fputc('\n', stream) == EOF || fflush(stream) != 0 ? errno : EIO;
}

static bool close_stream(Output *output, Error *error)
{
    if (output->stream == stdout)
        return true;
    int cause = output_flush(output->stream);
    if (fclose(output->stream) != 0 && !cause)
        cause = errno;
    output->stream = NULL;
    return !cause || cannot_write(output, cause, error);
}

bool output_commit_all(Error *error)
{
    bool written = true;
    for (Output *output = open_outputs; written && output; output = output->next)
        written = close_stream(output, error);
    for (Output *output = open_outputs; written && output; output = output->next)
        if (output->temporary && rename(output->temporary, output->target) != 0)
            written = cannot_write(output, errno, error);
    output_discard_all();
    return written;
}

void output_discard_all(void)
{
    while (open_outputs)
        discard_newest();
}

void output_abandon_all(void)
{
    for (const Output *output = open_outputs; output; output = output->next)
        if (output->temporary)
            unlink(output->temporary);
}
