#include "analyzer/setup.h"

#include "dissect/security/keyring.h"

#include <stdlib.h>

enum { LARGEST_TOLERANCE = 1000000 };

_Static_assert(RELEASE_FIRST == 5 && RELEASE_CURRENT == 19, "the next line names these");
const char setup_release_wanted[] = "a 3GPP release from 5 to 19";
const char setup_tolerance_wanted[] = "seconds from 0 to 1000000, such as 2 or 0.5";

/* Negative if it is no number of seconds. Not strtod: Wireshark sets the user's locale. */
static Nanos parse_seconds(const char *text)
{
    Nanos whole = 0, fraction = 0;
    size_t digits = 0;
    for (; ascii_is_digit(*text) && whole <= LARGEST_TOLERANCE; text++, digits++)
        whole = whole * 10 + (*text - '0');
    if (*text == '.')
        for (Nanos unit = SECOND / 10; ascii_is_digit(*++text); unit /= 10, digits++)
            fraction += unit * (*text - '0');
    Nanos time = whole * SECOND + fraction;
    bool in_milliseconds = strcmp(text, "ms") == 0;
    bool ends = !*text || strcmp(text, "s") == 0 || in_milliseconds;
    time /= in_milliseconds ? 1000 : 1;
    return digits && ends && time <= LARGEST_TOLERANCE * SECOND ? time : -1;
}

/* 0 if there is no such release. */
static uint32_t parse_release(const char *text)
{
    Slice digits = slice_of(text);
    if (slice_starts_with_nocase(digits, SLICE("rel-")))
        digits = slice_skip(digits, strlen("rel-"));
    uint64_t number;
    if (!slice_to_number(digits, &number) || number < RELEASE_FIRST || number > RELEASE_CURRENT)
        return 0;
    return (uint32_t)number;
}

bool setup_is_release(const char *text)
{
    return parse_release(text) != 0;
}

bool setup_is_tolerance(const char *text)
{
    return parse_seconds(text) >= 0;
}

/* One OP or OPc may serve all SIMs. */
static const char *item_for(const TextList *list, uint32_t index)
{
    return list->count ? list->items[list->count == 1 ? 0 : index] : NULL;
}

static bool add_pairs(Keyring *keyring, const Setup *setup, Error *error)
{
    const TextList *ik = &setup->ik, *ck = &setup->ck;
    if (ik->count && ck->count && ik->count != ck->count)
        return error_set(error, "%u --ik but %u --ck: give them in pairs", ik->count, ck->count);
    for (uint32_t i = 0; i < ik->count || i < ck->count; i++)
        if (!keyring_add_pair(keyring, item_for(ik, i), item_for(ck, i), error))
            return false;
    return true;
}

static bool add_sims(Keyring *keyring, const Setup *setup, Error *error)
{
    if (setup->op.count && setup->opc.count)
        return error_set(error, "give --opc or --op, not both; a --keys file can mix them");
    const char *name = setup->op.count ? "--op" : "--opc";
    uint32_t count = setup->op.count + setup->opc.count;
    if (count && !setup->k.count)
        return error_set(error, "%s needs the SIM's --k as well", name);
    if (count > 1 && count != setup->k.count)
        return error_set(error, "%u --k but %u %s: give one for each SIM, or one for all",
                         setup->k.count, count, name);
    for (uint32_t i = 0; i < setup->k.count; i++)
        if (!keyring_add_sim(keyring, setup->k.items[i], item_for(&setup->opc, i),
                             item_for(&setup->op, i), error))
            return false;
    return true;
}

Keyring *setup_load_keys(const Setup *setup, Error *error)
{
    Keyring *keyring = keyring_new();
    bool loaded = add_pairs(keyring, setup, error) && add_sims(keyring, setup, error);
    for (uint32_t i = 0; loaded && i < setup->key_files.count; i++)
        loaded = keyring_add_file(keyring, setup->key_files.items[i], error);
    if (!loaded) {
        keyring_free(keyring);
        return NULL;
    }
    for (uint32_t i = 0; i < setup->config.passwords.count; i++) {
        const NamedValue *password = &setup->config.passwords.items[i];
        keyring_add_password(keyring, slice_of(password->name), slice_of(password->value));
    }
    return keyring;
}

bool setup_rulebook_options(const Setup *setup, Arena *arena, RulebookOptions *rules, Error *error)
{
    NamedValue *settings = ARENA_ARRAY(arena, NamedValue, setup->settings.count);
    for (uint32_t i = 0; i < setup->settings.count; i++) {
        Slice value = slice_of(setup->settings.items[i]);
        Slice name = slice_split(&value, '=');
        if (!value.ptr)
            return error_set(error, "--set takes NAME=VALUE, such as patience=30s");
        settings[i] = (NamedValue){arena_copy(arena, name).ptr, value.ptr, "--set"};
    }
    *rules = (RulebookOptions){
        .schema = engine_schema(),
        .builtin = builtin_rule_files,
        .no_default_rules = setup->no_default_rules,
        .paths = setup->rule_paths.items,
        .path_count = setup->rule_paths.count,
        .select = setup->select.items,
        .select_count = setup->select.count,
        .ignore = setup->ignore.items,
        .ignore_count = setup->ignore.count,
        .release = setup->release ? parse_release(setup->release) : 0,
        .has_tolerance = setup->tolerance != NULL,
        .tolerance = setup->tolerance ? parse_seconds(setup->tolerance) : 0,
        .config = setup->config_path ? &setup->config : NULL,
        .settings = settings,
        .setting_count = setup->settings.count,
    };
    return true;
}

static Rulebook *load_rules(const Setup *setup, bool lean, Notices *notices, Error *error)
{
    Arena arena = {0};
    RulebookOptions rules;
    Rulebook *rulebook = NULL;
    if (setup_rulebook_options(setup, &arena, &rules, error)) {
        rules.lean = lean;
        rules.notices = notices;
        rulebook = rulebook_load(&rules, error);
    }
    arena_free(&arena);
    return rulebook;
}

Rulebook *setup_load_rules(const Setup *setup, Notices *notices, Error *error)
{
    return load_rules(setup, true, notices, error);
}

Rulebook *setup_load_whole_rules(const Setup *setup, Notices *notices, Error *error)
{
    return load_rules(setup, false, notices, error);
}

void setup_free(Setup *setup)
{
    TextList *lists[] = {&setup->ik,     &setup->ck,        &setup->k,          &setup->op,
                         &setup->opc,    &setup->key_files, &setup->rule_paths, &setup->select,
                         &setup->ignore, &setup->settings};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        free((void *)lists[i]->items);
    config_free(&setup->config);
}
