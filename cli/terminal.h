/* The user's terminal: what it can show, and the complaints that go to it. */
#pragma once

#include "cli/options.h"
#include "report/text/text.h"

/* One line on standard error, with anything that looks like a key masked. */
void terminal_complain(const char *message, bool redact);

/* How the text report should look on standard output. */
TextOptions terminal_text_options(const Options *options);

/* Whether it is a terminal that understands escape sequences. */
bool terminal_is_capable(int descriptor);
unsigned terminal_columns(int descriptor);
