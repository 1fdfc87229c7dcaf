/* What to tell a user whose command line is a well-known slip. */
#pragma once

#include "cli/options.h"

/* For an option that other tools have, given without its dashes. NULL if it is none of those. */
const char *advice_on_option(Slice name);
/* For a value that a shell or a web page has mangled, or that belongs to another option. Looks
 * only at files that do not exist. */
bool advice_check_words(const Options *options, Error *error);
/* Rewords the error for a file that is no capture, if it is another of our inputs. */
void advice_on_bad_capture(const Options *options, Error *error);
