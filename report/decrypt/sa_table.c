#include "report/decrypt/sa_table.h"

#include "base/encoding.h"

#include <stdlib.h>

struct SaRow {
    struct {
        Address source, destination;
        uint32_t spi;
    } sa;
    EspTransform transform;
};

static bool has_keys(const EspTransform *transform)
{
    return transform->cipher_key_size || transform->integrity_key_size;
}

static const char *obstacle(const EspTransform *transform)
{
    if (!transform)
        return "clear text behind an IV (AES-GMAC, or ESP that a probe decrypted)";
    return esp_is_gmac(transform->integrity) ? "AES-GMAC" : NULL;
}

void sa_table_add(SaTable *table, const Carriage *carriage, const EspTransform *transform,
                  const Place *place, Notices *notices)
{
    if (obstacle(transform)) {
        notices_add(notices, "esp-sa-incomplete", place,
                    "Wireshark's table has no entry for %s; the decrypted capture shows it",
                    obstacle(transform));
        return;
    }
    SaRow wanted = {.sa = {carriage->source.address, carriage->destination.address, carriage->spi}};
    SaRow *row = table_get(&table->by_sa, TABLE_KEY(wanted.sa));
    if (!row) {
        row = MEMORY_NEW(SaRow);
        row->sa = wanted.sa;
        table_put(&table->by_sa, TABLE_KEY(row->sa), row);
        ARRAY_PUSH(table->rows, row);
    }
    if (!has_keys(&row->transform))
        row->transform = *transform;
    else if (memcmp(row->transform.cipher_key, transform->cipher_key, AKA_KEY_SIZE) != 0)
        notices_add(notices, "esp-sa-incomplete", place,
                    "SPI 0x%08x is used again with other keys, and Wireshark's table holds only "
                    "the first; the decrypted capture shows both",
                    carriage->spi);
    if (transform->cipher == ESP_3DES_CBC &&
        memcmp(transform->cipher_key + 16, "\0\0\0\0\0\0\0\0", 8) == 0)
        notices_add(notices, "esp-sa-incomplete", place,
                    "Wireshark refuses a 3DES key that ends in 8 zero bytes as weak; the decrypted "
                    "capture shows those packets");
}

static void write_key(FILE *stream, const uint8_t *key, size_t size, const uint8_t *salt)
{
    char text[2 * sizeof((EspTransform){0}.integrity_key) + 1];
    hex_encode(slice_make(key, size), text);
    if (salt)
        hex_encode(slice_make(salt, 4), text + 2 * size);
    (void)fprintf(stream, ",\"%s%s\"", size ? "0x" : "", text);
    explicit_bzero(text, sizeof text);
}

static void write_cipher(FILE *stream, const EspTransform *transform)
{
    static const char *const names[] = {"NULL", "TripleDES-CBC [RFC2451]", "AES-CBC [RFC3602]"};
    bool gcm = esp_is_gcm(transform->cipher);
    if (gcm)
        (void)fprintf(stream, ",\"AES-GCM with %u octet ICV [RFC4106]\"", transform->icv_size);
    else
        (void)fprintf(stream, ",\"%s\"", names[transform->cipher]);
    write_key(stream, transform->cipher_key, transform->cipher_key_size,
              gcm ? transform->salt : NULL);
}

static const char *hmac_name(const EspTransform *transform)
{
    if (transform->integrity_key_size == 0)
        return NULL;
    if (transform->integrity == ESP_HMAC_SHA256_128 && transform->icv_size == 16)
        return "HMAC-SHA-256-128 [RFC4868]";
    if (transform->icv_size != 12)
        return NULL;
    if (transform->integrity == ESP_HMAC_SHA256_128)
        return "HMAC-SHA-256-96 [draft-ietf-ipsec-ciph-sha-256-00]";
    return transform->integrity == ESP_HMAC_MD5_96 ? "HMAC-MD5-96 [RFC2403]"
                                                   : "HMAC-SHA-1-96 [RFC2404]";
}

static void write_integrity(FILE *stream, const EspTransform *transform)
{
    const char *name = hmac_name(transform);
    if (name) {
        (void)fprintf(stream, ",\"%s\"", name);
        write_key(stream, transform->integrity_key, transform->integrity_key_size, NULL);
    } else if (transform->icv_size == 0 || esp_is_gcm(transform->cipher)) {
        (void)fputs(",\"NULL\",\"\"", stream);
    } else {
        (void)fprintf(stream, ",\"ANY %u bit authentication [no checking]\",\"\"",
                      8U * transform->icv_size);
    }
}

void sa_table_write(const SaTable *table, FILE *stream)
{
    (void)fputs("# Copy this file to esp_sa in a Wireshark profile. It holds keys.\n", stream);
    for (uint32_t i = 0; i < table->rows.count; i++) {
        const SaRow *row = table->rows.items[i];
        (void)fprintf(stream, "\"%s\",\"%s\",\"%s\",\"0x%08x\"",
                      address_is_ipv4(&row->sa.source) ? "IPv4" : "IPv6",
                      address_text(&row->sa.source).text, address_text(&row->sa.destination).text,
                      row->sa.spi);
        write_cipher(stream, &row->transform);
        write_integrity(stream, &row->transform);
        (void)fputc('\n', stream);
    }
}

void sa_table_free(SaTable *table)
{
    for (uint32_t i = 0; i < table->rows.count; i++) {
        explicit_bzero(table->rows.items[i], sizeof(SaRow));
        free(table->rows.items[i]);
    }
    free((void *)table->rows.items);
    table_free(&table->by_sa, NULL);
}
