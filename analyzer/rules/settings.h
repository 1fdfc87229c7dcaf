/* Values for settings, as a config file or a rule's example gives them. */
#pragma once

#include "analyzer/rules/config.h"
#include "analyzer/rules/document.h"

/* The items of a list are joined by line breaks. Returns an array of `*count`. */
const NamedValue *read_setting_values(Reading *reading, const Item *map, uint32_t *count);
