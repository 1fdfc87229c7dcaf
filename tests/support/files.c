#include "tests/support/files.h"

#include "base/tempfile.h"
#include "tests/support/text.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Criterion gives each test a process, so these last for one test. */
static const char *folder;
static pid_t folder_owner;

void test_skip(const char *reason)
{
    /* Not cr_log_warn: Criterion fails a run that logged a warning. */
    fprintf(stderr, "%s::%s is skipped: %s\n", criterion_current_test->category,
            criterion_current_test->name, reason);
    cr_skip_test("%s", reason);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void remove_folder(void)
{
    if (getpid() == folder_owner)
        nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *temp_folder(void)
{
    if (folder)
        return folder;
    folder = mkdtemp((char *)test_printf("%s/imscheck-test-XXXXXX", tempfile_folder()));
    cr_assert_not_null(folder, "mkdtemp: %s", strerror(errno));
    folder_owner = getpid();
    atexit(remove_folder);
    return folder;
}

const char *temp_path(const char *name)
{
    return test_printf("%s/%s", temp_folder(), name);
}

const char *temp_file(const char *name, Slice content)
{
    for (const char *slash = strchr(name, '/'); slash; slash = strchr(slash + 1, '/'))
        mkdir(temp_path(test_printf("%.*s", (int)(slash - name), name)), 0700);
    const char *path = temp_path(name);
    FILE *file = fopen(path, "wb");
    cr_assert_not_null(file, "%s: %s", path, strerror(errno));
    if (content.len)
        cr_assert_eq(fwrite(content.ptr, 1, content.len, file), content.len);
    cr_assert_eq(fclose(file), 0, "%s: %s", path, strerror(errno));
    return path;
}

Slice file_content(const char *path)
{
    struct stat status = {0};
    cr_assert_eq(stat(path, &status), 0, "%s: %s", path, strerror(errno));
    size_t len = (size_t)status.st_size;
    char *content = arena_zeroed(test_arena(), len + 1);
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file, "%s: %s", path, strerror(errno));
    cr_assert_eq(fread(content, 1, len, file), len);
    fclose(file);
    return slice_make(content, len);
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

const char *outside_capture(const char *name)
{
    const char *captures = getenv("IMSCHECK_CAPTURES");
    if (!captures || !*captures)
        test_skip("IMSCHECK_CAPTURES is not set");
    const char *path = test_printf("%s/%s", captures, name);
    cr_assert(file_exists(path), "%s does not exist: is IMSCHECK_CAPTURES right?", path);
    return path;
}
