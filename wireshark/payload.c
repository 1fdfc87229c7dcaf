#include "wireshark/payload.h"

#include "base/reader.h"
#include "dissect/sip/framing.h"

#include <netinet/in.h>

static bool has_layer(const packet_info *packet, const char *name)
{
    return proto_is_frame_protocol(packet->layers, name);
}

/* Whether Wireshark's dissection ended at ESP, for want of a key. */
static bool stopped_at_esp(const packet_info *packet)
{
    for (wmem_list_frame_t *layer = wmem_list_tail(packet->layers); layer;
         layer = wmem_list_frame_prev(layer)) {
        const char *name =
            proto_get_protocol_filter_name(GPOINTER_TO_INT(wmem_list_frame_data(layer)));
        if (strcmp(name, "esp") == 0)
            return true;
        if (strcmp(name, "udp") == 0 || strcmp(name, "tcp") == 0 || strcmp(name, "ip") == 0 ||
            strcmp(name, "ipv6") == 0)
            return false;
    }
    return false;
}

static bool starts_sip_message(const Payload *payload)
{
    enum { UDP_HEADER = 8, TCP_DATA_OFFSET = 12 };
    Slice data = payload->data;
    if (payload->protocol == IPPROTO_UDP)
        data = slice_skip(data, UDP_HEADER);
    else if (payload->protocol == IPPROTO_TCP && data.len > TCP_DATA_OFFSET)
        data = slice_skip(data, (size_t)((uint8_t)data.ptr[TCP_DATA_OFFSET] >> 4) * 4);
    else
        return false;
    return sip_start(slice_skip(data, sip_keepalive_length(data))) == SIP_START_YES;
}

/* A conversation's dissector wins over those that claim its ports, such as TCP 7000. */
static void claim_ports_for_sip(const Payload *payload, packet_info *packet)
{
    bool tcp = payload->protocol == IPPROTO_TCP;
    Reader header = reader_of(payload->data);
    uint32_t source = reader_u16(&header);
    uint32_t destination = reader_u16(&header);
    conversation_type type = tcp ? CONVERSATION_TCP : CONVERSATION_UDP;
    conversation_t *conversation =
        find_conversation(packet->num, &packet->src, &packet->dst, type, source, destination, 0);
    if (!conversation)
        conversation =
            conversation_new(packet->num, &packet->src, &packet->dst, type, source, destination, 0);
    conversation_set_dissector(conversation, find_dissector(tcp ? "sip.tcp" : "sip"));
}

static void dissect_source(dissector_handle_t dissector, Slice data, const char *name,
                           tvbuff_t *parent, packet_info *packet, proto_tree *root)
{
    const uint8_t *copy = wmem_memdup(packet->pool, data.ptr, data.len);
    tvbuff_t *tvb = tvb_new_child_real_data(parent, copy, (unsigned)data.len, (int)data.len);
    add_new_data_source(packet, tvb, name);
    /* A malformed payload must not cost the frame its findings. */
    TRY
    {
        call_dissector(dissector, tvb, packet, root);
    }
    CATCH_NONFATAL_ERRORS
    {
        show_exception(tvb, packet, root, EXCEPT_CODE, GET_MESSAGE);
    }
    ENDTRY;
}

static bool dissect_esp(const Payload *payload, tvbuff_t *tvb, packet_info *packet,
                        proto_tree *root)
{
    dissector_handle_t dissector =
        dissector_get_uint_handle(find_dissector_table("ip.proto"), payload->protocol);
    if (!dissector || payload->data.len == 0 || !stopped_at_esp(packet))
        return false;
    if (!PINFO_FD_VISITED(packet) && starts_sip_message(payload))
        claim_ports_for_sip(payload, packet);
    dissect_source(dissector, payload->data, "ESP opened by imscheck", tvb, packet, root);
    return true;
}

bool payload_dissect(const Note *notes, tvbuff_t *tvb, packet_info *packet, proto_tree *root)
{
    const char *current = packet->current_proto;
    bool added = false;
    for (; notes && notes->kind == NOTE_PAYLOAD; notes = notes->next)
        added |= dissect_esp(notes->payload, tvb, packet, root);
    /* What is left: TLS, HEP and modem logs, and ESP in a carrier or an order that Wireshark did
     * not follow. */
    bool shown = has_layer(packet, "sip");
    for (; !shown && notes && notes->kind == NOTE_STEP; notes = notes->next) {
        if (!notes->step->hidden_sip.len)
            continue;
        dissect_source(find_dissector("sip"), notes->step->hidden_sip, "SIP opened by imscheck",
                       tvb, packet, root);
        added = true;
    }
    packet->current_proto = current;
    return added;
}
