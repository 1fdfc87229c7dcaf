#include "dissect/capture/spool.h"

#include "base/tempfile.h"
#include "dissect/capture/format.h"
#include "dissect/capture/unpack.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

enum { MAX_SPOOL_GIB = 8, MAX_MEMBERS = 100000 };

static bool open_spool(Spool *spool)
{
    spool->descriptor = tempfile_open();
    spool->is_open = spool->descriptor >= 0;
    return spool->is_open;
}

bool spool_write(Spool *spool, Slice bytes, const char *name, Error *error)
{
    if (!spool->is_open && !open_spool(spool))
        return error_set(error, "%s: cannot make a temporary file for it (set TMPDIR): %s", name,
                         strerror(errno));
    if (spool->size >> 30 >= MAX_SPOOL_GIB)
        return error_set(error, "%s: holds more than %d GiB", name, MAX_SPOOL_GIB);
    while (bytes.len > 0) {
        ssize_t count = write(spool->descriptor, bytes.ptr, bytes.len);
        if (count <= 0)
            return error_set(error, "%s: cannot copy it to a temporary file (set TMPDIR): %s", name,
                             strerror(errno));
        bytes = slice_skip(bytes, (size_t)count);
        spool->size += (size_t)count;
    }
    return true;
}

static bool copy_member(Spool *spool, Input *member, const char *name, Error *error)
{
    for (Slice bytes = input_peek(member, 1); bytes.len; bytes = input_peek(member, 1)) {
        if (spool->size >> 30 >= MAX_SPOOL_GIB || spool->members.count == MAX_MEMBERS)
            return error_set(error, "%s: holds more than %d GiB or %d captures; unpack it first",
                             name, MAX_SPOOL_GIB, MAX_MEMBERS);
        if (!spool_write(spool, bytes, name, error))
            return false;
        input_consume(member, bytes.len);
    }
    return true;
}

/* Lets the layers of a member be closed without closing the archive. */
typedef struct {
    Input input;
    Input *archive;
} MemberInput;

static size_t produce_from_member(Input *input, char *out, size_t room)
{
    return input_read(((MemberInput *)input)->archive, out, room);
}

static bool add_member(Spool *spool, Input *archive, const char *name, const char *member_name,
                       Notices *notices, Error *error)
{
    MemberInput *packed = MEMORY_NEW(MemberInput);
    *packed = (MemberInput){{.produce = produce_from_member}, archive};
    Input *member = unpack_stream(&packed->input);
    uint64_t offset = spool->size;
    bool is_capture = format_detect(input_peek(member, FORMAT_PROBE_SIZE)) != FORMAT_FOREIGN;
    bool ok = !is_capture || copy_member(spool, member, name, error);
    if (is_capture && ok)
        ARRAY_PUSH(spool->members, (SpoolMember){memory_printf("%s:%s", name, member_name), offset,
                                                 spool->size - offset});
    if (input_problem(member))
        notices_add(notices, "capture-cut", NULL, "%s:%s is cut off or damaged (%s)", name,
                    member_name, input_problem(member));
    else if (!is_capture && !slice_starts_with(slice_of(member_name), SLICE("__MACOSX/")))
        notices_add(notices, "archive-member-skipped", NULL,
                    "%s:%s is no pcap or pcapng capture, and was skipped", name, member_name);
    input_close(member);
    return ok;
}

bool spool_add_archive(Spool *spool, Input *packed, const char *name, Notices *notices,
                       Error *error)
{
    Input *archive = unpack_archive(packed);
    uint32_t before = spool->members.count;
    bool ok = true;
    for (const char *member; ok && (member = unpack_next_member(archive));)
        ok = add_member(spool, archive, name, member, notices, error);
    const char *problem = input_problem(archive);
    if (ok && spool->members.count == before)
        ok = problem ? error_set(error, "%s: the archive cannot be read: %s", name, problem)
                     : error_set(error, "%s: the archive holds no pcap or pcapng capture", name);
    else if (ok && problem)
        notices_add(notices, "capture-cut", NULL,
                    "%s is cut off or damaged (%s); it was checked up to there", name, problem);
    input_close(archive);
    return ok;
}

void spool_free(Spool *spool)
{
    for (uint32_t i = 0; i < spool->members.count; i++)
        free(spool->members.items[i].name);
    free(spool->members.items);
    if (spool->is_open)
        close(spool->descriptor);
}
