/* Writes a flow as a capture file on any stack of carriers, with its keys beside it. */
#include "base/textfile.h"
#include "tests/builder/builder.h"

#include <stdio.h>
#include <stdlib.h>

static bool save(const char *path, Slice content, Error *error)
{
    FILE *file = fopen(path, "wb");
    bool written = file && fwrite(content.ptr, 1, content.len, file) == content.len;
    return (file && fclose(file) == 0 && written) || error_set(error, "cannot write %s", path);
}

static bool save_all(Build *build, const char *path, Error *error)
{
    Buffer file = {0};
    if (strstr(path, ".pcapng"))
        build_append_pcapng(build, &file);
    else
        flow_append_pcap(build->frames.items, build->frames.count, &file);
    bool saved = save(path, buffer_slice(&file), error);
    buffer_free(&file);
    const char *dot = strrchr(path, '.');
    int stem = (int)(dot ? (size_t)(dot - path) : strlen(path));
    unsigned count = 0;
    for (size_t i = 0; saved && i < BUILD_KEY_FILES; i++) {
        if (!build_key_file(build, i).len)
            continue;
        const char *name = count++
                               ? arena_printf(&build->flow.arena, "%.*s.%u.keys", stem, path, count)
                               : arena_printf(&build->flow.arena, "%.*s.keys", stem, path);
        saved = save(name, build_key_file(build, i), error);
    }
    return saved;
}

int main(int argc, char **argv)
{
    Buffer text = {0};
    if (argc < 3 || argc > 5) {
        build_list_layers(&text);
        (void)fprintf(stderr,
                      "usage: build_capture FLOW OUT.pcap[ng] ['LAYER...' [SEED]]\n"
                      "layers, innermost first: %s\n",
                      buffer_text(&text));
        buffer_free(&text);
        return 2;
    }
    Error error;
    Build build = {0};
    bool done = textfile_read(argv[1], 1 << 20, &text, &error) &&
                build_start(&build, buffer_slice(&text), &(FlowOptions){.name = argv[1]},
                            argc > 4 ? strtoull(argv[4], NULL, 10) : 1, &error) &&
                build_wrap(&build, argc > 3 ? argv[3] : "", &error) &&
                save_all(&build, argv[2], &error);
    if (!done)
        (void)fprintf(stderr, "build_capture: %s\n", error.message);
    build_free(&build);
    buffer_free(&text);
    return done ? 0 : 2;
}
