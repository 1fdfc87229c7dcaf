#include "base/tempfile.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

const char *tempfile_folder(void)
{
    const char *folder = secure_getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

int tempfile_open(void)
{
    char *path = memory_printf("%s/imscheck-XXXXXX", tempfile_folder());
    int file = mkostemp(path, O_CLOEXEC);
    int failure = errno;
    if (file >= 0)
        unlink(path);
    free(path);
    errno = failure;
    return file;
}
