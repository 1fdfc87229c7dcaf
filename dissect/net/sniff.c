#include "dissect/net/sniff.h"

bool sniff_is_text(Slice bytes)
{
    enum { SAMPLE_SIZE = 16 };
    bytes = slice_take(bytes, SAMPLE_SIZE);
    for (size_t i = 0; i < bytes.len; i++)
        if ((bytes.ptr[i] < ' ' || bytes.ptr[i] > '~') && !ascii_is_space(bytes.ptr[i]))
            return false;
    return bytes.len > 0;
}

bool sniff_has_sip_headers(Slice bytes)
{
    static const char *const marks[] = {"SIP/2.0/", "\nCall-ID:", "\nMax-Forwards:", "<sip:",
                                        " sip:",    "\"sip:",     "ipsec-3gpp",      "</reginfo>"};
    bytes = slice_take(bytes, 2048);
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (slice_find(bytes, slice_of(marks[i])).ptr)
            return true;
    return false;
}
