/* A parsed document as a block of bytes. The build packs the built-in rule files so, which spares
 * every run their YAML. The form is private to one build, and is never read from outside. */
#pragma once

#include "analyzer/rules/document.h"
#include "base/buffer.h"

/* Those of builtin_rule_files, one after the other. */
extern const unsigned char packed_rule_files[];

void document_pack(const Item *root, Buffer *out);
/* Moves `*packed` past the document, which the tree's texts point into. If `lean`, the ledger and
 * the examples are left out. */
const Item *document_unpack(const unsigned char **packed, const SourceFile *file, bool lean,
                            Arena *arena);
