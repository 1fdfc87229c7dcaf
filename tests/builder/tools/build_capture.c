/* Writes a flow as a capture file on any stack of carriers, with its keys beside it. */
#include "base/textfile.h"
#include "tests/builder/builder.h"

#include <stdio.h>
#include <stdlib.h>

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
                build_write(&build, argv[2], &error);
    if (!done)
        (void)fprintf(stderr, "build_capture: %s\n", error.message);
    build_free(&build);
    buffer_free(&text);
    return done ? 0 : 2;
}
