#include "dissect/event.h"

const char *const transport_names[] = {"unknown", "udp", "tcp", "sctp", "websocket", NULL};
const char *const protection_names[] = {"unknown", "clear", "esp", "tls", NULL};
