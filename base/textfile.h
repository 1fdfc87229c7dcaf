/* The one place where text files come in: rules, config, keys and baselines. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

/* Appends the text as UTF-8 with LF line ends and no byte-order mark. It may come as UTF-8, UTF-16
 * or UTF-32, with LF, CRLF or CR. Bytes of other encodings pass unchanged. */
bool textfile_decode(Slice raw, const char *name, Buffer *text, Error *error);

/* Reads and decodes a file of at most `limit` bytes. It leaves no copy in freed memory, since the
 * file may hold keys. */
bool textfile_read(const char *path, size_t limit, Buffer *text, Error *error);

/* Whether a regular file has control bytes near its start, as every kind of capture has, packed or
 * not. UTF-16 with a byte-order mark is text. */
bool textfile_is_binary(const char *path);
/* Whether it holds a control character other than white space. */
bool text_has_controls(Slice bytes);
