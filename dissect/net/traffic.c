#include "dissect/net/traffic.h"

#include "base/number.h"

#include <inttypes.h>
#include <stdlib.h>

static bool is_plain_method(Slice name)
{
    for (size_t i = 0; i < name.len; i++)
        if (name.ptr[i] < 'A' || name.ptr[i] > 'Z')
            return false;
    return name.len > 0;
}

static void note_method(Traffic *traffic, Slice name)
{
    if (name.len >= TRAFFIC_METHOD_SIZE)
        return;
    for (size_t i = 0; i < TRAFFIC_METHODS; i++) {
        char *method = traffic->methods[i];
        if (!method[0] && is_plain_method(name))
            memcpy(method, name.ptr, name.len);
        if (!method[0] || (!method[name.len] && slice_equal(slice_make(method, name.len), name)))
            return;
    }
}

void traffic_count_sip(Traffic *traffic, const Sighting *seen)
{
    traffic_of_capture(traffic, seen->place.capture)->sip_messages++;
    traffic->wire_messages += !seen->carriage.reported;
    if (!traffic->ipsec_agreed && sip_has(seen->sip, SIP_SECURITY_SERVER))
        traffic->ipsec_agreed = slice_find(seen->sip->text, SLICE("ipsec-3gpp")).ptr;
    if (!traffic->ue_went_on && traffic->ipsec_agreed && seen->sip->method == SIP_REGISTER &&
        seen->sip->status == 0)
        traffic->ue_went_on = !slice_find(seen->sip->text, SLICE("nonce=\"\"")).ptr;
    unsigned method = 1U << seen->sip->method;
    if (seen->sip->method == SIP_OTHER_METHOD || !(traffic->methods_noted & method))
        note_method(traffic, seen->sip->method_name);
    traffic->methods_noted |= method;
}

static CaptureCounts totals(const Traffic *traffic)
{
    CaptureCounts sum = {0};
    for (uint32_t i = 0; i < traffic->captures.count; i++) {
        const CaptureCounts *counts = &traffic->captures.items[i];
        sum.frames += counts->frames;
        sum.sip_messages += counts->sip_messages;
        sum.esp_packets += counts->esp_packets;
        sum.esp_opened += counts->esp_opened;
    }
    return sum;
}

static void list_count(Buffer *list, uint64_t count, const char *noun)
{
    if (count > 0)
        buffer_printf(list, "%s%" PRIu64 " %s%s", list->len ? ", " : "", count, noun,
                      plural_s(count));
}

static void list_methods(const Traffic *traffic, Buffer *list)
{
    for (size_t i = 0; i < TRAFFIC_METHODS && traffic->methods[i][0]; i++)
        buffer_printf(list, "%s%s", i ? ", " : " (", traffic->methods[i]);
    if (traffic->methods[0][0])
        buffer_append_char(list, ')');
}

void traffic_describe(const Traffic *traffic, Buffer *text)
{
    static const char *const nouns[TRAFFIC_KINDS] = {
        [TRAFFIC_RTP] = "RTP or RTCP packet",
        [TRAFFIC_DNS] = "DNS packet",
        [TRAFFIC_IKE] = "IKE packet",
        [TRAFFIC_GTP_CONTROL] = "GTP signalling packet",
        [TRAFFIC_PFCP] = "PFCP packet",
        [TRAFFIC_GSMTAP] = "GSMTAP packet",
        [TRAFFIC_OTHER_UDP] = "other UDP packet",
        [TRAFFIC_TCP] = "TCP segment",
        [TRAFFIC_SCTP] = "SCTP packet",
        [TRAFFIC_ICMP] = "ICMP packet",
        [TRAFFIC_OTHER_IP] = "other IP packet",
        [TRAFFIC_NOT_IP] = "non-IP frame",
    };
    CaptureCounts sum = totals(traffic);
    Buffer list = {0};
    list_count(&list, sum.sip_messages, "SIP message");
    list_methods(traffic, &list);
    list_count(&list, sum.esp_packets - sum.esp_opened, "closed ESP packet");
    list_count(&list, sum.esp_opened, "opened ESP packet");
    list_count(&list, traffic->cx_messages, "Diameter Cx message");
    list_count(&list, traffic->other_diameter, "other Diameter message");
    for (size_t kind = 0; kind < TRAFFIC_KINDS; kind++)
        list_count(&list, traffic->packets[kind], nouns[kind]);
    if (list.len == 0)
        list_count(&list, sum.frames, "unreadable frame");
    buffer_append(text, list.len ? buffer_slice(&list) : SLICE("no frames"));
    buffer_free(&list);
}

static bool has_only_sip(const Traffic *traffic)
{
    for (size_t kind = 0; kind < TRAFFIC_KINDS; kind++)
        if (kind != TRAFFIC_TCP && traffic->packets[kind] > 0)
            return false;
    return traffic->wire_messages > 0;
}

void traffic_advise(const Traffic *traffic, Notices *notices)
{
    CaptureCounts sum = totals(traffic);
    if (traffic->cut_frames > 0 && !traffic->cut_sip && sum.sip_messages == 0)
        notices_add(notices, "snap-length", NULL,
                    "%" PRIu64 " of %" PRIu64 " frames were cut short by the snap length; capture "
                    "whole packets (tcpdump -s 0)",
                    traffic->cut_frames, sum.frames);
    if (traffic->ipsec_agreed && !traffic->ue_went_on && sum.esp_packets == 0 &&
        has_only_sip(traffic))
        notices_add(notices, "capture-filtered", NULL,
                    "IPsec was agreed, but the capture holds nothing except clear SIP; a filter "
                    "such as `sip` or `port 5060` drops ESP, so filter by address instead");
}

void traffic_free(Traffic *traffic)
{
    free(traffic->captures.items);
}
