#include "dissect/diameter/cx.h"

#include "dissect/diameter/diameter.h"
#include "dissect/diameter/names.h"

#include <stdlib.h>

enum { APPLICATION_CX = 16777216, VENDOR_3GPP = 10415 };

enum {
    AVP_USER_NAME = 1,
    AVP_RESULT_CODE = 268,
    AVP_EXPERIMENTAL_RESULT = 297,
    AVP_EXPERIMENTAL_RESULT_CODE = 298,
    AVP_PUBLIC_IDENTITY = 601,
    AVP_SERVER_NAME = 602,
    AVP_SIP_AUTHENTICATE = 609,
    AVP_SIP_AUTHORIZATION = 610,
    AVP_SIP_AUTH_DATA_ITEM = 612,
    AVP_SERVER_ASSIGNMENT_TYPE = 614,
    AVP_DEREGISTRATION_REASON = 615,
    AVP_REASON_CODE = 616,
    AVP_USER_AUTHORIZATION_TYPE = 623,
    AVP_CONFIDENTIALITY_KEY = 625,
    AVP_INTEGRITY_KEY = 626,
};

enum { MAX_IDENTITY = 512 };

#define ANSWER_PATIENCE (60 * SECOND)

typedef struct {
    uint32_t hop_by_hop;
    uint32_t end_to_end;
    uint32_t command;
} RequestKey;

typedef struct {
    RequestKey key;
    ListLink link;
    Nanos time;
    const char *detail;
    size_t impi_len;
    size_t impu_len;
    char identities[];
} Request;

static uint32_t number_of(Slice value)
{
    Reader reader = reader_of(value);
    return value.len == 4 ? reader_u32(&reader) : UINT32_MAX;
}

static void read_base_avp(const DiameterAvp *avp, CxMessage *message)
{
    if (avp->code == AVP_USER_NAME && !message->impi.ptr)
        message->impi = avp->value;
    bool is_experimental = avp->code == AVP_EXPERIMENTAL_RESULT;
    if (message->is_request || (!is_experimental && avp->code != AVP_RESULT_CODE))
        return;
    Slice code = is_experimental
                     ? diameter_find(reader_of(avp->value), 0, AVP_EXPERIMENTAL_RESULT_CODE)
                     : avp->value;
    /* Some HSSs send both kinds. The graver counts, and of two alike the more specific. */
    uint32_t result = number_of(code);
    if (code.len == 4 && result / 1000 + is_experimental > message->result / 1000) {
        message->result = result;
        message->result_name = cx_result_name(result, is_experimental);
    }
}

static void read_3gpp_avp(const DiameterAvp *avp, CxMessage *message)
{
    if (avp->code == AVP_PUBLIC_IDENTITY && !message->impu.ptr)
        message->impu = avp->value;
    else if (avp->code == AVP_SERVER_NAME)
        message->server_name = avp->value;
    else if (avp->code == AVP_USER_AUTHORIZATION_TYPE)
        message->detail = cx_authorization_type_name(number_of(avp->value));
    else if (avp->code == AVP_SERVER_ASSIGNMENT_TYPE)
        message->detail = cx_assignment_type_name(number_of(avp->value));
    else if (avp->code == AVP_DEREGISTRATION_REASON)
        message->detail = cx_deregistration_reason_name(
            number_of(diameter_find(reader_of(avp->value), VENDOR_3GPP, AVP_REASON_CODE)));
}

static void forget(CxReader *reader, Request *request)
{
    table_remove(&reader->requests, TABLE_KEY(request->key));
    list_remove(&reader->by_age, &request->link);
    free(request);
}

static void forget_old(CxReader *reader, Nanos now)
{
    while (reader->by_age.first) {
        Request *oldest = CONTAINER_OF(reader->by_age.first, Request, link);
        bool is_recent = now - oldest->time <= ANSWER_PATIENCE;
        if (reader->by_age.count < CX_MAX_REQUESTS && is_recent)
            return;
        reader->overflowed |= is_recent;
        forget(reader, oldest);
    }
}

static void remember(CxReader *reader, RequestKey key, const CxMessage *message, Nanos now)
{
    size_t impi_len = message->impi.len <= MAX_IDENTITY ? message->impi.len : 0;
    size_t impu_len = message->impu.len <= MAX_IDENTITY ? message->impu.len : 0;
    Request *request = memory_alloc(sizeof *request + impi_len + impu_len);
    *request = (Request){key, {0}, now, message->detail, impi_len, impu_len};
    if (impi_len)
        memcpy(request->identities, message->impi.ptr, impi_len);
    if (impu_len)
        memcpy(request->identities + impi_len, message->impu.ptr, impu_len);
    table_put(&reader->requests, TABLE_KEY(request->key), request);
    list_append(&reader->by_age, &request->link);
}

static void inherit(const Request *request, Arena *arena, CxMessage *answer)
{
    if (request->impi_len)
        answer->impi = arena_copy(arena, slice_make(request->identities, request->impi_len));
    if (request->impu_len)
        answer->impu = arena_copy(
            arena, slice_make(request->identities + request->impi_len, request->impu_len));
    if (!answer->detail)
        answer->detail = request->detail;
}

static void join(CxReader *reader, const DiameterMessage *header, Nanos now, Arena *arena,
                 CxMessage *message)
{
    forget_old(reader, now);
    RequestKey key = {header->hop_by_hop, header->end_to_end, header->command};
    Request *request = table_get(&reader->requests, TABLE_KEY(key));
    if (request && !header->is_request)
        inherit(request, arena, message);
    if (request)
        forget(reader, request);
    if (header->is_request)
        remember(reader, key, message, now);
}

bool cx_read(CxReader *reader, Slice bytes, Nanos now, Arena *arena, CxMessage *message,
             CxVectors *vectors)
{
    DiameterMessage header;
    if (!diameter_parse(bytes, &header) || header.application != APPLICATION_CX)
        return false;
    *message = (CxMessage){.command = header.command,
                           .is_request = header.is_request,
                           .name = cx_command_name(header.command, header.is_request)};
    if (!message->name)
        return false;
    Reader avps = header.avps;
    for (DiameterAvp avp; diameter_next_avp(&avps, &avp);) {
        if (avp.vendor == 0)
            read_base_avp(&avp, message);
        else if (avp.vendor == VENDOR_3GPP)
            read_3gpp_avp(&avp, message);
    }
    join(reader, &header, now, arena, message);
    bool has_vectors = header.command == CX_MAR && !header.is_request;
    *vectors = (CxVectors){reader_of(has_vectors ? header.avps.rest : SLICE_ABSENT), message->impi};
    return true;
}

bool cx_next_vector(CxVectors *vectors, CxVector *vector)
{
    for (DiameterAvp avp; diameter_next_avp(&vectors->avps, &avp);) {
        if (avp.vendor != VENDOR_3GPP || avp.code != AVP_SIP_AUTH_DATA_ITEM)
            continue;
        Reader item = reader_of(avp.value);
        *vector = (CxVector){
            .impi = vectors->impi,
            .authenticate = diameter_find(item, VENDOR_3GPP, AVP_SIP_AUTHENTICATE),
            .xres = diameter_find(item, VENDOR_3GPP, AVP_SIP_AUTHORIZATION),
            .ck = diameter_find(item, VENDOR_3GPP, AVP_CONFIDENTIALITY_KEY),
            .ik = diameter_find(item, VENDOR_3GPP, AVP_INTEGRITY_KEY),
        };
        return true;
    }
    return false;
}

void cx_reader_free(CxReader *reader)
{
    table_free(&reader->requests, free);
}
