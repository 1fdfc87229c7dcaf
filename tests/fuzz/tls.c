/* The input is a series of steps: a byte of flags, a length of two bytes, and that much of one
 * direction of a connection, or of a key log. */
#include "base/reader.h"
#include "dissect/security/keyring.h"
#include "dissect/security/security.h"
#include "tests/fuzz/common/ignore_event.h"

enum { SIDE = 1, HOLE = 2, KEY_LOG = 4 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Notices notices = {0};
    Buffer plain = {0};
    Keyring *keyring = keyring_new();
    Security *security =
        security_new(&(DissectorOptions){.keyring = keyring}, (EventSink){ignore_event}, &notices);
    TlsConnection *connection = security_tls_new();
    for (Reader reader = reader_of(slice_make(data, size)); reader.rest.len > 3;) {
        uint8_t flags = reader_u8(&reader);
        size_t length = reader_u16(&reader);
        Slice bytes = reader_bytes(&reader, slice_take(reader.rest, length).len);
        if (flags & HOLE)
            security_tls_hole(connection, flags & SIDE);
        if (flags & KEY_LOG)
            keyring_add_tls_secrets(keyring, bytes);
        else
            security_tls_feed(security, connection, flags & SIDE, &(Place){0},
                              &(Carriage){.source.port = 5061}, bytes, &plain);
    }
    security_tls_free(connection);
    security_finish(security);
    security_free(security);
    keyring_free(keyring);
    buffer_free(&plain);
    notices_free(&notices);
    return 0;
}
