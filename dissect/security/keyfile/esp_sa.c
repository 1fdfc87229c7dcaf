/* Wireshark's table of SAs, with 8 columns or 10. */
#include "dissect/security/keyfile/cells.h"
#include "dissect/security/keyfile/readers.h"
#include "dissect/security/keyfile/sa_key.h"

enum { FAMILY, SOURCE, DESTINATION, SPI, CIPHER, CIPHER_KEY, INTEGRITY, INTEGRITY_KEY, SEQUENCE };

/* A spreadsheet may have saved it with another delimiter, or without quotes. */
static char delimiter_of(Slice line)
{
    static const char *const families[] = {"IPv4", "IPv6", "Any"};
    line = slice_trim(slice_skip(line, slice_starts_with(line, SLICE("\""))));
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        if (!slice_starts_with_nocase(line, slice_of(families[i])))
            continue;
        Slice rest = slice_skip(line, strlen(families[i]));
        while (rest.len && (rest.ptr[0] == ' ' || rest.ptr[0] == '"'))
            rest = slice_skip(rest, 1);
        if (rest.len && rest.ptr[0] && strchr(",;\t", rest.ptr[0]))
            return rest.ptr[0];
    }
    return 0;
}

bool esp_sa_recognise(Slice line)
{
    return delimiter_of(line) != 0;
}

/* The last number before the RFC's, as in "HMAC-SHA-1-96 [RFC2404]"; or 0. */
static uint64_t last_number(Slice name)
{
    name = slice_split(&name, '[');
    while (name.len && !ascii_is_digit(name.ptr[name.len - 1]))
        name.len--;
    size_t start = name.len;
    while (start && ascii_is_digit(name.ptr[start - 1]))
        start--;
    uint64_t number = 0;
    return slice_to_number(slice_skip(name, start), &number) ? number : 0;
}

static uint8_t cipher_of(Slice name)
{
    if (name.len == 0 || slice_equal_nocase(name, SLICE("NULL")))
        return ESP_CIPHER_NULL;
    if (slice_starts_with_nocase(name, SLICE("TripleDES-CBC")))
        return ESP_3DES_CBC;
    if (slice_starts_with_nocase(name, SLICE("AES-CBC")))
        return ESP_AES_CBC;
    bool gcm =
        slice_starts_with_nocase(name, SLICE("AES-GCM")) && !slice_find(name, SLICE("IIV")).ptr;
    return gcm ? ESP_AES_GCM : ESP_CIPHER_UNKNOWN;
}

static uint8_t integrity_of(Slice name)
{
    if (slice_starts_with_nocase(name, SLICE("HMAC-MD5")))
        return ESP_HMAC_MD5_96;
    if (slice_starts_with_nocase(name, SLICE("HMAC-SHA-1")))
        return ESP_HMAC_SHA1_96;
    if (slice_starts_with_nocase(name, SLICE("HMAC-SHA-256")))
        return ESP_HMAC_SHA256_128;
    return last_number(name) ? ESP_INTEGRITY_UNKNOWN : ESP_INTEGRITY_NULL;
}

static bool read_integrity(const Row *row, SaKey *sa, RawKey *key, Error *error)
{
    Slice name = row->cells[INTEGRITY];
    if (sa->transform.cipher == ESP_AES_GCM) {
        uint64_t stated = last_number(row->cells[CIPHER]);
        uint64_t octets = stated ? stated : last_number(name) / 8;
        sa->transform.icv_size = octets == 8 || octets == 12 ? (uint8_t)octets : 16;
        return true;
    }
    /* The ICV of an extended sequence number covers bits that are not sent. */
    bool extended = slice_starts_with(row_cell(row, SEQUENCE), SLICE("64"));
    return sa_key_parse(extended ? SLICE("") : row->cells[INTEGRITY_KEY], key, error) &&
           sa_key_set_hmac(sa, integrity_of(name), key, last_number(name), error);
}

static bool read_row(const Row *row, SaKey *sa, RawKey *key, Error *error)
{
    if (row->unclosed)
        return error_set(error, "a quote is not closed");
    if (row->count <= INTEGRITY_KEY)
        return error_set(error, "a row of esp_sa has 8 or 10 columns, and this has %zu",
                         row->count);
    if (!address_parse(row->cells[DESTINATION], &sa->target.destination))
        sa->target.destination = (Address){{0}};
    bool any_spi = slice_find(row->cells[SPI], SLICE("*")).ptr;
    if (!any_spi && !sa_key_parse_spi(row->cells[SPI], &sa->target.spi, error))
        return false;
    uint8_t cipher = cipher_of(row->cells[CIPHER]);
    if (cipher == ESP_CIPHER_UNKNOWN) {
        sa_key_set_unsupported(sa, row->cells[CIPHER]);
        return true;
    }
    return sa_key_parse(row->cells[CIPHER_KEY], key, error) &&
           sa_key_set_cipher(sa, cipher, key, error) && read_integrity(row, sa, key, error);
}

bool esp_sa_read(Keyring *keyring, Slice text, Error *error)
{
    bool begun = false;
    for (keyring->line = 1; text.ptr; keyring->line++) {
        Slice line = slice_trim(slice_split(&text, '\n'));
        char delimiter = delimiter_of(line);
        if (!delimiter && begun && line.len > 1 && line.ptr[0] == '"' &&
            ascii_is_alphanumeric(line.ptr[1]))
            return error_set(error, "a row of esp_sa starts with IPv4, IPv6 or Any");
        if (!delimiter)
            continue;
        begun = true;
        Row row;
        SaKey sa = {0};
        RawKey key;
        row_take(&line, delimiter, &row);
        /* Trimming the line takes away a tab before an empty last cell. */
        if (delimiter == '\t' && row.count == INTEGRITY_KEY)
            row.cells[row.count++] = SLICE("");
        for (size_t i = 0; i < row.count; i++)
            row.cells[i] = slice_trim(row.cells[i]);
        bool ok = read_row(&row, &sa, &key, error);
        if (ok)
            store_sa(keyring, &sa);
        explicit_bzero(&sa, sizeof sa);
        explicit_bzero(&key, sizeof key);
        if (!ok)
            return false;
    }
    return true;
}
