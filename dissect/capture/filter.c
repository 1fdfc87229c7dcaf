#include "dissect/capture/filter.h"

#include "dissect/link_type.h"

#include <pcap/pcap.h>
#include <stdlib.h>

enum { SNAP_LENGTH = 262144, MAX_PROGRAMS = 256 };

typedef struct {
    uint32_t link_type;
    bool usable;
    struct bpf_program code;
} Program;

struct Filter {
    const char *expression;
    ARRAY(Program) programs;
};

static const Program *compile(Filter *filter, uint32_t link_type, Error *error)
{
    pcap_t *pcap = pcap_open_dead(link_type == LINK_RAW ? DLT_RAW : (int)link_type, SNAP_LENGTH);
    if (!pcap)
        memory_exhausted();
    Program program = {.link_type = link_type};
    program.usable =
        pcap_compile(pcap, &program.code, filter->expression, 1, PCAP_NETMASK_UNKNOWN) == 0;
    if (!program.usable)
        error_set(error,
                  "--filter '%s': %s; it takes tcpdump's syntax, such as 'host 10.45.0.2', not a "
                  "Wireshark display filter",
                  filter->expression, pcap_geterr(pcap));
    pcap_close(pcap);
    ARRAY_PUSH(filter->programs, program);
    return &filter->programs.items[filter->programs.count - 1];
}

/* Some words, such as `inbound`, have a meaning only in a Linux cooked capture. */
Filter *filter_new(const char *expression, Error *error)
{
    Filter *filter = MEMORY_NEW(Filter);
    filter->expression = expression;
    if (compile(filter, LINK_LINUX_COOKED, error)->usable ||
        compile(filter, LINK_ETHERNET, error)->usable)
        return filter;
    filter_free(filter);
    return NULL;
}

static const Program *find_program(Filter *filter, uint32_t link_type)
{
    for (uint32_t i = 0; i < filter->programs.count; i++)
        if (filter->programs.items[i].link_type == link_type)
            return &filter->programs.items[i];
    Error ignored;
    return filter->programs.count < MAX_PROGRAMS ? compile(filter, link_type, &ignored) : NULL;
}

bool filter_passes(Filter *filter, const Frame *frame, Notices *notices)
{
    const Program *program = find_program(filter, frame->link_type);
    if (!program || !program->usable) {
        notices_add(notices, "filter-not-applied", &frame->place,
                    "the filter cannot be applied to link type %u, so all its frames were read",
                    frame->link_type);
        return true;
    }
    struct pcap_pkthdr header = {.caplen = (uint32_t)frame->data.len,
                                 .len = frame->original_length};
    return pcap_offline_filter(&program->code, &header, (const u_char *)frame->data.ptr) != 0;
}

void filter_free(Filter *filter)
{
    if (!filter)
        return;
    for (uint32_t i = 0; i < filter->programs.count; i++)
        pcap_freecode(&filter->programs.items[i].code);
    free(filter->programs.items);
    free(filter);
}
