/* The names that rules start from, and the events that they can be triggered by. */
#pragma once

#include "analyzer/language/schema.h"

extern const Schema facts_schema;
