#include "dissect/capture/format.h"

#include "base/reader.h"
#include "base/textfile.h"
#include "dissect/sip/framing.h"

CaptureFormat format_detect(Slice start)
{
    Reader reader = reader_of(start);
    uint32_t magic = reader_u32(&reader);
    static const uint32_t pcap_magics[] = {0xa1b2c3d4, 0xa1b23c4d, 0xa1b2cd34};
    for (size_t i = 0; i < COUNT_OF(pcap_magics); i++)
        if (magic == pcap_magics[i] || magic == __builtin_bswap32(pcap_magics[i]))
            return FORMAT_PCAP;
    return magic == 0x0a0d0d0a ? FORMAT_PCAPNG : FORMAT_FOREIGN;
}

typedef struct {
    const char *magic;
    const char *name;
} Signature;

/* Formats that Wireshark reads. */
static const Signature convertible[] = {
    {"snoop", "a Sun snoop capture"},
    {"GMBU", "a Microsoft Network Monitor capture"},
    {"RTSS", "a Microsoft Network Monitor capture"},
    {"XCP", "a NetXray or Windows Sniffer capture"},
    {"TRSNIFF data", "a Sniffer capture"},
    {"ObserverPktBuffer", "a Viavi Observer capture"},
    {"\177ver", "an OmniPeek capture"},
    {"iptrace ", "an AIX iptrace capture"},
    {"\005VNF", "a Visual Networks capture"},
    {"\xaa\xaa\xaa\xaa", "an InfoVista 5View capture"},
    {"Session Transcript", "a Catapult DCT2000 trace"},
    {"+---------+", "a K12 text trace"},
    {"btsnoop", "a Bluetooth snoop log"},
};

static const Signature archives[] = {
    {"7z\xbc\xaf", "a 7-Zip archive"},
    {"Rar!", "a RAR archive"},
    {"PK\3\4", "an archive inside an archive"},
};

static const char *identify(Slice start, const Signature *signatures, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (slice_starts_with(start, slice_of(signatures[i].magic)))
            return signatures[i].name;
    return NULL;
}

bool format_refuse(Slice start, const char *name, Error *error)
{
    start = slice_take(start, FORMAT_PROBE_SIZE);
    if (start.len == 0)
        return error_set(error, "%s: the file is empty", name);
    const char *kind = identify(start, archives, COUNT_OF(archives));
    if (kind)
        return error_set(error, "%s: this is %s; unpack it first", name, kind);
    if (sip_start(start) == SIP_START_YES)
        return error_set(error,
                         "%s: this is SIP as text, not a pcap or pcapng capture; wrap it with: "
                         "od -Ax -tx1 -v '%s' | text2pcap -u 5060,5060 - out.pcapng",
                         name, name);
    kind = identify(start, convertible, COUNT_OF(convertible));
    if (kind)
        return error_set(error,
                         "%s: this is %s, not pcap or pcapng; convert it with: "
                         "editcap -F pcapng '%s' out.pcapng",
                         name, kind, name);
    return error_set(error,
                     "%s: this is %snot a pcap or pcapng capture; if Wireshark opens it, convert "
                     "it with: editcap -F pcapng '%s' out.pcapng",
                     name, text_has_controls(start) ? "" : "text, ", name);
}
