/* The input as a key file; then a packet meets whatever SAs it described. */
#include "dissect/security/security.h"
#include "dissect/security/store.h"
#include "tests/fuzz/common/ignore_event.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Keyring *keyring = keyring_new();
    Error error;
    if (keyring_add_text(keyring, "keys", slice_make(data, size), &error) && !keyring->all.count)
        abort();
    Notices notices = {0};
    Arena arena = {0};
    Security *security =
        security_new(&(DissectorOptions){keyring}, (EventSink){ignore_event}, &notices);
    static const char packet[8 + 16 + 64 + 12] = {0, 0, 0, 1, 0, 0, 0, 1};
    EspPayload payload;
    security_open_esp(security, &(Place){0}, &(Carriage){0}, slice_make(packet, sizeof packet), 0,
                      &arena, &payload);
    security_finish(security);
    security_free(security);
    arena_free(&arena);
    notices_free(&notices);
    keyring_free(keyring);
    return 0;
}
