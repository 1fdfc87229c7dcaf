/* The file that --config names, for every front end. See docs/config.md. */
#pragma once

#include "analyzer/result.h"
#include "base/arena.h"
#include "base/error.h"

typedef struct {
    const char *name;
    const char *value;
    const char *origin; /* "lab.yaml:3:1", to put before an error; or NULL */
} NamedValue;

/* A waiver, or another severity. */
typedef struct {
    const char *rules; /* a glob */
    bool waived;
    Severity severity; /* unless waived */
    const char *reason;
    const char *origin;
} Adjustment;

/* Zeroed, it is empty. */
typedef struct {
    /* Command-line options without their dashes, for the front end to apply. A list gives one entry
     * for each item; a switch has the value "true" or "false". */
    ARRAY(NamedValue) options;
    ARRAY(NamedValue) settings;
    ARRAY(NamedValue) passwords; /* by user name */
    ARRAY(Adjustment) adjustments;
    const char *path;
    Arena arena;
} Config;

/* `option_names` ends with NULL; any other option is an error with a suggestion. If it is NULL,
 * every name passes. The config must be freed even after a failure. */
bool config_load(Config *config, const char *path, const char *const *option_names, Error *error);
/* The same from decoded text. */
bool config_parse(Config *config, const char *path, Slice text, const char *const *option_names,
                  Error *error);
/* For an option that names a file: a relative path counts from the config file's folder. */
const char *config_resolve_path(Config *config, const char *path);
/* Wipes the passwords and option values, which may be keys. */
void config_free(Config *config);
