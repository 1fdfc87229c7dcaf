/* `rules facts`: every name that an expression can use, in Markdown. */
#include "cli/rules/subcommands.h"
#include "cli/rules/writing.h"

#include <stdlib.h>

typedef ARRAY(const Type *) Types;

static bool needs_section(const Type *type)
{
    return type->fields || type->about || type->choices;
}

static void add_type(Types *types, const Type *type)
{
    if (type->element)
        add_type(types, type->element);
    for (uint32_t i = 0; i < types->count; i++)
        if (types->items[i] == type)
            return;
    if (needs_section(type))
        ARRAY_PUSH(*types, type);
}

static void write_row(FILE *out, const char *name, const char *type, const char *code,
                      const char *about)
{
    const char *cells[] = {name, type, code, about};
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        if (!cells[i])
            continue;
        fputs("| ", out);
        rules_write_cell(out, cells[i], i % 2 == 0);
        fputc(' ', out);
    }
    fputs("|\n", out);
}

static void write_fields(FILE *out, const Field *fields, Types *types)
{
    fputs("\n| Name | Type | Meaning |\n|---|---|---|\n", out);
    for (const Field *field = fields; field->name; field++) {
        char *name = field->parameter ? memory_printf("%s(%s)", field->name, field->parameter->name)
                                      : memory_text(slice_of(field->name));
        write_row(out, name, field->type->name, NULL, field->about ? field->about : "");
        free(name);
        add_type(types, field->type);
        if (field->parameter)
            add_type(types, field->parameter);
    }
}

static void write_type(FILE *out, const Type *type, Types *types)
{
    fprintf(out, "\n### %s\n", type->name);
    if (type->about) {
        fputc('\n', out);
        rules_write_cell(out, type->about, false);
        fputs(type->about[strlen(type->about) - 1] == '.' ? "\n" : ".\n", out);
    }
    for (const char *const *choice = type->choices; choice && *choice; choice++)
        fprintf(out, "%s`%s`%s", choice == type->choices ? "\nOne of " : "", *choice,
                choice[1] ? ", " : ".\n");
    if (type->fields)
        write_fields(out, type->fields, types);
}

static void write_shared_names(const Rulebook *rulebook, FILE *out)
{
    uint32_t count = 0;
    const NameInfo *names = rulebook_settings(rulebook, &count);
    fputs("\n## Settings\n\nRead as `config.NAME`, and set in the [config file](config.md). One "
          "with no value is unknown.\n\n| Name | Type | Default | Meaning |\n|---|---|---|---|\n",
          out);
    for (const NameInfo *name = names; name < names + count; name++)
        write_row(out, name->name, name->type, name->value ? name->value : "", name->about);
    names = rulebook_definitions(rulebook, &count);
    if (count)
        fputs("\n## Definitions\n\n| Name | Expression |\n|---|---|\n", out);
    for (uint32_t i = 0; i < count; i++)
        write_row(out, names[i].name, NULL, names[i].value, NULL);
}

void rules_facts(const Rulebook *rulebook, FILE *out)
{
    const Schema *schema = rulebook_schema(rulebook);
    fputs("# Triggers and facts\n\nWritten by `imscheck rules facts`. These are the names of the "
          "[rule language](rule-language.md).\n`imscheck rules facts WORD` searches them.\n\n## "
          "Triggers\n\nOne event can be several at once."
          "\n\n| Name | When |\n|---|---|\n",
          out);
    for (const TriggerInfo *trigger = schema->triggers; trigger->name; trigger++)
        write_row(out, trigger->name, NULL, NULL, trigger->about);
    Types types = {0};
    fputs("\n## Facts\n", out);
    write_fields(out, schema->root->fields, &types);
    fputs("\n## Types\n", out);
    for (uint32_t i = 0; i < types.count; i++)
        write_type(out, types.items[i], &types);
    free(types.items);
    write_shared_names(rulebook, out);
}
