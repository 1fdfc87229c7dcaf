#include "wireshark/preferences.h"

#include "dissect/security/keyring.h"
#include "wireshark/compat.h"

typedef enum { TAKES_SWITCH, TAKES_TEXT, TAKES_LIST, TAKES_FILE, TAKES_PATH } Takes;

typedef struct {
    const char *name; /* in a config file; as a preference it has _ for - */
    Takes takes;
    size_t offset;     /* in Setup */
    const char *title; /* NULL if only a config file can give it */
    const char *description;
} Option;

#define OPTION(name, takes, member) (name), (takes), offsetof(Setup, member)

static const Option options[] = {
    {OPTION("ik", TAKES_LIST, ik), "IK", "Integrity keys in hex, with commas between them"},
    {OPTION("ck", TAKES_LIST, ck), "CK", "Their cipher keys, in the same order"},
    {OPTION("k", TAKES_LIST, k), "K", "The SIMs' secrets in hex, with commas between them"},
    {OPTION("opc", TAKES_LIST, opc), "OPc", "One for each K, or one for all"},
    {OPTION("op", TAKES_LIST, op), "OP", "Instead of OPc"},
    {OPTION("keys", TAKES_FILE, key_files), "Key file",
     "esp_sa, ip xfrm state, a P-CSCF log, a CSV of SIMs or a TLS key log"},
    {OPTION("rules", TAKES_PATH, rule_paths), "Rule file or folder", "Added to the built-in rules"},
    {OPTION("release", TAKES_TEXT, release), "3GPP release", "Empty for the current text"},
    {OPTION("tolerance", TAKES_TEXT, tolerance), "Tolerance in seconds",
     "How far a deadline may be missed; empty for the default"},
    {OPTION("assume-ims", TAKES_SWITCH, assume_ims), "Apply the IMS rules to plain SIP clients",
     "Without this, a client with no sign of IMS is judged by RFC 3261 alone"},
    {OPTION("no-learn-keys", TAKES_SWITCH, no_learn_keys), NULL, NULL},
    {OPTION("no-default-rules", TAKES_SWITCH, no_default_rules), NULL, NULL},
    {OPTION("select", TAKES_LIST, select), NULL, NULL},
    {OPTION("ignore", TAKES_LIST, ignore), NULL, NULL},
};

/* Wireshark keeps the values here. */
static struct {
    const char *text;
    PreferenceSwitch on;
} values[COUNT_OF(options)];
static const char *config_path;

static void register_option(module_t *module, size_t index)
{
    const Option *option = &options[index];
    char *name = g_strdelimit(wmem_strdup(wmem_epan_scope(), option->name), "-", '_');
    if (option->takes == TAKES_SWITCH)
        prefs_register_bool_preference(module, name, option->title, option->description,
                                       &values[index].on);
    else if (option->takes == TAKES_FILE || option->takes == TAKES_PATH)
        prefs_register_filename_preference(module, name, option->title, option->description,
                                           &values[index].text, false);
    else
        prefs_register_string_preference(module, name, option->title, option->description,
                                         &values[index].text);
}

void preferences_register(int protocol, void (*on_change)(void))
{
    module_t *module = prefs_register_protocol(protocol, on_change);
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (options[i].title)
            register_option(module, i);
    prefs_register_filename_preference(module, "config", "Config file",
                                       "As for --config; the preferences above win", &config_path,
                                       false);
}

static void set_option(Setup *setup, const Option *option, const char *value)
{
    void *member = (char *)setup + option->offset;
    if (option->takes == TAKES_SWITCH)
        *(bool *)member = strcmp(value, "true") == 0;
    else if (option->takes == TAKES_TEXT)
        *(const char **)member = value;
    else
        ARRAY_PUSH(*(TextList *)member, value);
}

static bool apply_config_entry(Setup *setup, const NamedValue *entry, Notices *notices,
                               Error *error)
{
    const Option *option = options;
    while (option < options + COUNT_OF(options) && strcmp(option->name, entry->name) != 0)
        option++;
    if (option == options + COUNT_OF(options)) {
        notices_add(notices, "option-unused", NULL, "%s: the plugin has no use for '%s'",
                    entry->origin, entry->name);
        return true;
    }
    const char *value = entry->value;
    if (option->takes == TAKES_SWITCH && strcmp(value, "true") != 0 && strcmp(value, "false") != 0)
        return error_set(error, "%s: %s takes true or false", entry->origin, entry->name);
    if (option->takes == TAKES_FILE || option->takes == TAKES_PATH)
        value = config_resolve_path(&setup->config, value);
    set_option(setup, option, value);
    return true;
}

static bool apply_config(Setup *setup, Notices *notices, Error *error)
{
    if (!config_path || !*config_path)
        return true;
    setup->config_path = config_path;
    if (!config_load(&setup->config, config_path, NULL, error))
        return false;
    for (uint32_t i = 0; i < setup->config.options.count; i++)
        if (!apply_config_entry(setup, &setup->config.options.items[i], notices, error))
            return false;
    return true;
}

static void apply_preference(Setup *setup, size_t index, Arena *arena)
{
    const Option *option = &options[index];
    if (values[index].on)
        set_option(setup, option, "true");
    for (Slice rest = slice_of(values[index].text); rest.len;) {
        Slice item = slice_trim(slice_split(&rest, option->takes == TAKES_LIST ? ',' : '\0'));
        if (item.len)
            set_option(setup, option, arena_copy(arena, item).ptr);
    }
}

static bool check_numbers(const Setup *setup, Error *error)
{
    if (setup->release && !setup_is_release(setup->release))
        return error_set(error, "imscheck.release takes %s", setup_release_wanted);
    if (setup->tolerance && !setup_is_tolerance(setup->tolerance))
        return error_set(error, "imscheck.tolerance takes %s", setup_tolerance_wanted);
    return true;
}

/* The key log that Wireshark itself has been given. Its faults are Wireshark's to report. */
static void add_tls_key_log(Keyring *keyring)
{
    pref_t *preference = prefs_find_preference(prefs_find_module("tls"), "keylog_file");
    const char *path = preference ? prefs_get_string_value(preference, pref_current) : NULL;
    Error ignored;
    if (path && *path)
        keyring_add_file(keyring, path, &ignored);
}

static bool load_from(Equipment *equipment, const Setup *setup, Error *error)
{
    equipment->assume_ims = setup->assume_ims;
    equipment->no_learn_keys = setup->no_learn_keys;
    equipment->keyring = setup_load_keys(setup, error);
    if (!equipment->keyring)
        return false;
    add_tls_key_log(equipment->keyring);
    equipment->rulebook = setup_load_rules(setup, &equipment->notices, error);
    return equipment->rulebook != NULL;
}

bool equipment_load(Equipment *equipment, Error *error)
{
    Setup setup = {0};
    Arena arena = {0};
    bool loaded = apply_config(&setup, &equipment->notices, error);
    for (size_t i = 0; i < COUNT_OF(options); i++)
        apply_preference(&setup, i, &arena);
    loaded = loaded && check_numbers(&setup, error) && load_from(equipment, &setup, error);
    setup_free(&setup);
    arena_free(&arena);
    return loaded;
}

void equipment_free(Equipment *equipment)
{
    if (equipment->rulebook)
        rulebook_free(equipment->rulebook);
    if (equipment->keyring)
        keyring_free(equipment->keyring);
    notices_free(&equipment->notices);
    *equipment = (Equipment){0};
}
