/* Run by the build: pack_rules OUTPUT.c FILE... parses the rule files into packed_rule_files. */
#include "analyzer/rules/document_pack.h"
#include "base/textfile.h"

#include <errno.h>
#include <stdio.h>

enum { BYTES_IN_A_LINE = 64 };

static bool pack_file(const char *path, Buffer *packed, Error *error)
{
    Buffer text = {0};
    Arena arena = {0};
    bool read = textfile_read(path, MAX_DOCUMENT_SIZE, &text, error);
    SourceFile file = {path, buffer_slice(&text), true};
    const Item *root = read ? document_parse(&(Reading){&arena, error, false}, &file) : NULL;
    if (root)
        document_pack(root, packed);
    arena_free(&arena);
    buffer_free(&text);
    return root != NULL;
}

/* As a string, which compiles much faster than a list of numbers. */
static bool write_source(const char *path, Slice packed, Error *error)
{
    FILE *out = fopen(path, "w");
    if (!out)
        return error_set(error, "%s: %s", path, strerror(errno));
    (void)fputs("const unsigned char packed_rule_files[] = \"", out);
    for (size_t i = 0; i < packed.len; i++)
        (void)fprintf(out, "%s\\%o", i % BYTES_IN_A_LINE ? "" : "\"\n\"", (uint8_t)packed.ptr[i]);
    (void)fputs("\";\n", out);
    bool failed = ferror(out);
    return (fclose(out) == 0 && !failed) || error_set(error, "%s: %s", path, strerror(errno));
}

int main(int count, char **arguments)
{
    Error error = {"usage: pack_rules OUTPUT.c FILE..."};
    Buffer packed = {0};
    bool good = count > 1;
    for (int i = 2; good && i < count; i++)
        good = pack_file(arguments[i], &packed, &error);
    good = good && write_source(arguments[1], buffer_slice(&packed), &error);
    if (!good)
        (void)fprintf(stderr, "%s\n", error.message);
    buffer_free(&packed);
    return !good;
}
