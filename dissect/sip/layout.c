#include "dissect/sip/layout.h"

#include "base/number.h"
#include "dissect/sip/scan.h"

/* Bit n is set if the byte at `offset` + n is an LF. */
SCAN_INLINE uint64_t find_line_ends(Slice text, size_t offset)
{
    uint64_t mask = 0;
#ifdef __SSE2__
    if (text.len >= LAYOUT_BLOCK_SIZE) {
        /* The last block overlaps the one before. */
        size_t start = size_min(offset, text.len - LAYOUT_BLOCK_SIZE);
#pragma GCC unroll 4
        for (size_t at = 0; at < LAYOUT_BLOCK_SIZE; at += 16)
            mask |= (uint64_t)block_find(block_at(text.ptr + start + at), '\n', '\n', '\n') << at;
        return mask >> (offset - start);
    }
#endif
    for (size_t at = 0; at < LAYOUT_BLOCK_SIZE && offset + at < text.len; at++)
        mask |= (uint64_t)(text.ptr[offset + at] == '\n') << at;
    return mask;
}

/* The length of the empty line at `at`, or 0 if another line starts there. */
static inline size_t empty_line_length(Slice text, size_t at)
{
    if (text.ptr[at] == '\n')
        return 1;
    return at + 1 < text.len && text.ptr[at] == '\r' && text.ptr[at + 1] == '\n' ? 2 : 0;
}

/* Finds the lines that something follows, and returns their number with the start line. */
static size_t find_lines(Slice text, SipLayout *layout)
{
    uint32_t *next = layout->ends;
    unsigned not_cr = 0;
    Slice followed = slice_make(text.ptr, text.len - 1);
    for (size_t block = 0; block < followed.len && next <= layout->ends + 1 + SIP_MAX_HEADERS;
         block += LAYOUT_BLOCK_SIZE) {
        for (uint64_t ends = find_line_ends(followed, block); ends; ends &= ends - 1) {
            size_t end = block + (size_t)__builtin_ctzll(ends);
            not_cr |= (uint8_t)text.ptr[end - 1] ^ (unsigned)'\r';
            *next++ = (uint32_t)end;
            char after = text.ptr[end + 1];
            if (__builtin_expect(after > ' ', true))
                continue;
            size_t empty = empty_line_length(text, end + 1);
            if (empty) {
                layout->body = end + 1 + empty;
                layout->crlf_only = !not_cr && empty == 2;
                return (size_t)(next - layout->ends);
            }
            next -= (after == ' ' || after == '\t') && next > layout->ends + 1;
        }
    }
    return (size_t)(next - layout->ends);
}

void sip_lay_out(Slice text, bool cut, SipLayout *layout)
{
    layout->body = 0;
    layout->crlf_only = false;
    size_t lines = find_lines(text, layout);
    if (lines == 0)
        layout->ends[lines++] = (uint32_t)(text.len - (text.ptr[text.len - 1] == '\n'));
    else if (!layout->body && !cut && lines <= 1 + SIP_MAX_HEADERS &&
             slice_trim(slice_skip(text, layout->ends[lines - 1])).len)
        layout->ends[lines++] = (uint32_t)text.len;
    layout->count = lines - 1;
}
