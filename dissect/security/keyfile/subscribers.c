/* A table of subscribers, as a spreadsheet saves it. */
#include "base/encoding.h"
#include "dissect/security/keyfile/cells.h"
#include "dissect/security/keyfile/readers.h"

#include <stdlib.h>

/* The first three name the subscriber, the most exact first. */
typedef enum {
    COLUMN_IMPI,
    COLUMN_IMSI,
    COLUMN_USER,
    COLUMN_K,
    COLUMN_OPC,
    COLUMN_OP,
    COLUMN_OP_TYPE,
    COLUMN_ALGORITHM,
    COLUMN_IK,
    COLUMN_CK,
    COLUMN_NONCE,
    COLUMN_PASSWORD,
    COLUMN_COUNT,
} Column;

enum { NO_COLUMN = MOST_CELLS, LONGEST_HEADING = 48, LONGEST_HEADER = 4096 };

static const char *const spellings[COLUMN_COUNT] = {
    [COLUMN_IMPI] = "impi username privateid privateidentity privateuseridentity authuser",
    [COLUMN_IMSI] = "imsi supi",
    [COLUMN_USER] = "user userid subscriber subscriberid identity login",
    [COLUMN_K] = "k ki key kki kik secretkey subscriberkey authkey authenticationkey permanentkey",
    [COLUMN_OPC] = "opc opckey opopc opcop",
    [COLUMN_OP] = "op opkey operatorkey operatorcode",
    [COLUMN_OP_TYPE] = "optype opctype",
    [COLUMN_ALGORITHM] = "auth algo algorithm",
    [COLUMN_IK] = "ik integritykey",
    [COLUMN_CK] = "ck cipherkey cipheringkey confidentialitykey encryptionkey",
    [COLUMN_NONCE] = "nonce",
    [COLUMN_PASSWORD] = "password passwd pass pwd secret",
};

typedef struct {
    char delimiter; /* 0 until the header has been found */
    size_t columns[COLUMN_COUNT];
} Header;

static bool is_among(Slice word, const char *words)
{
    for (Slice rest = slice_of(words); word.len && rest.len;)
        if (slice_equal_nocase(word, word_take(&rest)))
            return true;
    return false;
}

/* By its letters and digits, less the words that say nothing. */
static Column column_spelt(Slice heading)
{
    char joined[LONGEST_HEADING];
    size_t len = 0;
    while (heading.len && heading.len <= LONGEST_HEADING) {
        size_t run = 0;
        while (run < heading.len && ascii_is_alphanumeric(heading.ptr[run]))
            run++;
        if (!is_among(slice_take(heading, run), "hex value number no sim usim sip digest")) {
            memcpy(joined + len, heading.ptr, run);
            len += run;
        }
        heading = slice_skip(heading, run + 1);
    }
    Column column = 0;
    while (column < COLUMN_COUNT && !is_among(slice_make(joined, len), spellings[column]))
        column++;
    return column;
}

/* In "Key (OPc)" the brackets say more, and in "Ki (128 bit)" less. */
static Column column_of(Slice heading)
{
    Slice inside = heading;
    Slice before = slice_split(&inside, slice_find(heading, SLICE("[")).ptr ? '[' : '(');
    Column column = inside.ptr ? column_spelt(inside) : COLUMN_COUNT;
    return column < COLUMN_COUNT ? column : column_spelt(before);
}

static bool has(const Header *header, Column column)
{
    return header->columns[column] != NO_COLUMN;
}

static bool read_headings(const Row *row, Header *header)
{
    size_t known = 0;
    for (size_t i = 0; i < row->count; i++) {
        Column column = column_of(row->cells[i]);
        if (column < COLUMN_COUNT && !has(header, column)) {
            header->columns[column] = i;
            known++;
        }
    }
    return known >= 2 && (has(header, COLUMN_K) || has(header, COLUMN_IK) ||
                          has(header, COLUMN_CK) || has(header, COLUMN_PASSWORD));
}

static bool is_key(Slice cell)
{
    uint8_t key[AKA_KEY_SIZE];
    bool fits = hex_decode(cell, key, sizeof key) == AKA_KEY_SIZE;
    explicit_bzero(key, sizeof key);
    return fits;
}

/* Three columns without headings are taken for IMSI, K and OPc. */
static bool assume_headings(const Row *row, Header *header)
{
    header->columns[COLUMN_IMSI] = 0;
    header->columns[COLUMN_K] = 1;
    header->columns[COLUMN_OPC] = 2;
    return row->count == 3 && row->cells[0].len && ascii_is_digit(row->cells[0].ptr[0]) &&
           row->cells[0].len < 20 && is_key(row->cells[1]) && is_key(row->cells[2]);
}

static bool find_header(Slice line, bool (*read)(const Row *, Header *), Header *found)
{
    for (const char *delimiter = ",;\t| "; *delimiter && line.len <= LONGEST_HEADER; delimiter++) {
        if (!line.len || !memchr(line.ptr, *delimiter, line.len))
            continue;
        Header header = {.delimiter = *delimiter};
        for (size_t i = 0; i < COLUMN_COUNT; i++)
            header.columns[i] = NO_COLUMN;
        Row row;
        Slice rest = line;
        row_take(&rest, *delimiter, &row);
        /* Blanks part the words of any sentence, so only a short line counts with them. */
        bool prose = *delimiter == ' ' && (row.count > 8 || slice_find(line, SLICE("=")).ptr ||
                                           slice_starts_with(line, SLICE("#")));
        if (!prose && read(&row, &header)) {
            *found = header;
            return true;
        }
    }
    return false;
}

bool subscribers_recognise(Slice line)
{
    Header header;
    return find_header(line, read_headings, &header) || find_header(line, assume_headings, &header);
}

typedef struct {
    Keyring *keyring;
    const Header *header;
    Row row;
    Slice user;
    Error *error;
} Record;

/* Without the ="..." or the apostrophe that makes a spreadsheet keep digits as text. */
static Slice cell_of(const Record *record, Column column)
{
    Slice cell = slice_trim(row_cell(&record->row, record->header->columns[column]));
    while (cell.len && (cell.ptr[0] == '=' || cell.ptr[0] == '"' || cell.ptr[0] == '\''))
        cell = slice_skip(cell, 1);
    while (cell.len && (cell.ptr[cell.len - 1] == '"' || cell.ptr[cell.len - 1] == '\''))
        cell.len--;
    return is_among(cell, "- null none n/a") ? slice_take(cell, 0) : cell;
}

static bool is_rounded(Slice cell)
{
    return cell.len && ascii_is_digit(cell.ptr[0]) && cell.len < 24 &&
           (slice_find(cell, SLICE("E+")).ptr || slice_find(cell, SLICE("e+")).ptr);
}

static bool refuse_rounded(const char *what, Error *error)
{
    return error_set(error,
                     "a spreadsheet has turned %s into scientific notation, such as 1.01E+12, and "
                     "digits are lost; format the column as text and enter it again",
                     what);
}

static bool read_key(const Record *record, Column column, const char *what, uint8_t *key)
{
    Slice cell = cell_of(record, column);
    if (is_rounded(cell))
        return refuse_rounded(what, record->error);
    return cell.len == 0 || store_parse_key(cell, what, key, record->error);
}

/* K alone would silently stand for the XOR algorithm, where a heading was only not understood. */
static bool check_for_stray_key(const Record *record)
{
    for (size_t i = 0; i < record->row.count; i++) {
        bool known = false;
        for (size_t column = 0; column < COLUMN_COUNT; column++)
            known |= record->header->columns[column] == i;
        if (!known && is_key(record->row.cells[i]))
            return error_set(record->error,
                             "column %zu holds a key, but its heading is not OPc or OP", i + 1);
    }
    return true;
}

static bool read_sim(const Record *record)
{
    bool has_opc = cell_of(record, COLUMN_OPC).len;
    bool has_op = cell_of(record, COLUMN_OP).len;
    if (!cell_of(record, COLUMN_K).len)
        return !(has_op || has_opc) || error_set(record->error, "K is empty");
    bool is_xor = is_among(cell_of(record, COLUMN_ALGORITHM), "xor");
    if (!is_xor && !has_op && has(record->header, COLUMN_OPC) && !cell_of(record, COLUMN_OPC).ptr)
        return error_set(record->error, "the row ends before its OPc");
    if (!is_xor && !has(record->header, COLUMN_OPC) && !has(record->header, COLUMN_OP) &&
        !check_for_stray_key(record))
        return false;
    uint8_t keys[3][AKA_KEY_SIZE];
    bool ok = read_key(record, COLUMN_K, "K", keys[0]) &&
              read_key(record, COLUMN_OPC, "OPc", keys[1]) &&
              read_key(record, COLUMN_OP, "OP", keys[2]);
    const uint8_t *opc = has_opc && !is_xor ? keys[1] : NULL;
    const uint8_t *op = has_op && !is_xor ? keys[2] : NULL;
    bool typed_op = opc && is_among(cell_of(record, COLUMN_OP_TYPE), "op");
    if (ok)
        store_sim(record->keyring, keys[0], typed_op ? NULL : opc, typed_op ? opc : op,
                  record->user);
    explicit_bzero(keys, sizeof keys);
    return ok;
}

static bool read_pair(const Record *record)
{
    KeyPair pair = {.has_ik = cell_of(record, COLUMN_IK).len,
                    .has_ck = cell_of(record, COLUMN_CK).len};
    bool ok = read_key(record, COLUMN_IK, "IK", pair.keys.ik) &&
              read_key(record, COLUMN_CK, "CK", pair.keys.ck);
    if (ok && (pair.has_ik || pair.has_ck))
        store_pair(record->keyring, &pair, record->user, cell_of(record, COLUMN_NONCE));
    explicit_bzero(&pair, sizeof pair);
    return ok;
}

static bool read_password(const Record *record)
{
    Slice cell = row_cell(&record->row, record->header->columns[COLUMN_PASSWORD]);
    if (cell.len == 0)
        return true;
    if (record->user.len == 0)
        return error_set(record->error, "a password needs its username or IMPI");
    char *password = memory_alloc(cell.len);
    size_t len = 0;
    for (size_t i = 0; i < cell.len; i++) {
        password[len++] = cell.ptr[i];
        i += slice_starts_with(slice_skip(cell, i), SLICE("\"\""));
    }
    keyring_add_password(record->keyring, record->user, slice_make(password, len));
    explicit_bzero(password, len);
    free(password);
    return true;
}

static bool read_record(Record *record)
{
    if (record->row.unclosed)
        return error_set(record->error, "a quote is not closed");
    record->user = SLICE_ABSENT;
    for (Column column = COLUMN_IMPI; column <= COLUMN_USER && !record->user.len; column++)
        record->user = cell_of(record, column);
    if (is_rounded(record->user))
        return refuse_rounded("the IMSI", record->error);
    if (record->user.len > 2 &&
        slice_equal(slice_skip(record->user, record->user.len - 2), SLICE(".0")))
        record->user.len -= 2;
    return read_sim(record) && read_pair(record) && read_password(record);
}

bool subscribers_read(Keyring *keyring, Slice text, Error *error)
{
    Header header = {0};
    Record record = {.keyring = keyring, .header = &header, .error = error};
    for (keyring->line = 1; text.len; keyring->line += record.row.lines) {
        Slice after_line = text;
        Slice line = slice_split(&after_line, '\n');
        /* A later header replaces one that was really a title, or that of a file joined on. */
        bool is_header = find_header(line, read_headings, &header);
        if (!is_header && !header.delimiter)
            find_header(line, assume_headings, &header);
        if (is_header || !header.delimiter || slice_starts_with(slice_trim(line), SLICE("#"))) {
            record.row.lines = 1;
            text = after_line;
            continue;
        }
        row_take(&text, header.delimiter, &record.row);
        if (!read_record(&record))
            return false;
    }
    return true;
}
