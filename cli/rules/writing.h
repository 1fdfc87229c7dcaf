/* Ways to write what rule files say, which are untrusted like any input. */
#pragma once

#include "analyzer/rules/rulebook.h"

#include <stdio.h>

/* On one line, safe for a terminal. */
void rules_write_text(FILE *out, const char *text);
/* The same, safe for a cell of a Markdown table. As `code` it stands in backquotes. */
void rules_write_cell(FILE *out, const char *text, bool code);
/* "5-7, 10+", or "all". */
void rules_write_releases(FILE *out, uint32_t releases);
