/* Makes any bytes safe to show. Invalid UTF-8 never passes, and neither does a character that
 * could steer a terminal or reorder the text around it. */
#pragma once

#include "base/buffer.h"

/* One line for a terminal or for XML: folded white space becomes a space, and what is unsafe
 * reads \x1b or \u202e. */
void escape_plain(Buffer *out, Slice text);

/* A JSON string with its quotes. Invalid UTF-8 becomes U+FFFD. */
void escape_json(Buffer *out, Slice text);
/* The same with < and & escaped too, so that it can stand inside an HTML script element. */
void escape_json_for_html(Buffer *out, Slice text);

/* Whether both of these leave the character as it is. */
static inline bool escape_is_needless(char c)
{
    return c > '<' ? c <= '~' && c != '\\' : c >= ' ' && c != '"' && c != '&' && c != '<';
}
