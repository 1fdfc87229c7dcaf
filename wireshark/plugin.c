/* The plugin's entry points, and the postdissector that feeds the engine. */
#include "wireshark/fields.h"
#include "wireshark/payload.h"
#include "wireshark/preferences.h"
#include "wireshark/printable.h"
#include "wireshark/statistics.h"
#include "wireshark/tree.h"

enum { LARGEST_LINK_TYPE = 300 };

static const char name[] = "imscheck";
static int protocol = -1;
static int tap = -1;

/* The capture that is open. Wireshark starts a new one on a reload or a changed preference. */
static struct {
    Equipment equipment;
    Session *session; /* NULL if the preferences are wrong */
    Error error;
    uint32_t first_unchecked; /* a frame that came after the end, or 0 */
    int encapsulation;        /* of the last frame, and its link type */
    uint32_t link_type;
} capture;

static Error last_complaint;

/* Once for each cause, though every reload finds it again. */
static void complain(const Error *error)
{
    if (strcmp(error->message, last_complaint.message) == 0)
        return;
    last_complaint = *error;
    char *cause = printable_advice(NULL, error->message);
    report_failure("imscheck checks nothing until its preferences are mended: %s", cause);
    wmem_free(NULL, cause);
}

static void check_preferences(void)
{
    Equipment equipment = {0};
    Error error;
    last_complaint.message[0] = '\0';
    if (!equipment_load(&equipment, &error))
        complain(&error);
    equipment_free(&equipment);
}

static void start_capture(void)
{
    Equipment *equipment = &capture.equipment;
    if (!proto_is_protocol_enabled(find_protocol_by_id(protocol)))
        return;
    capture.encapsulation = WTAP_ENCAP_PER_PACKET;
    if (!equipment_load(equipment, &capture.error)) {
        complain(&capture.error);
        return;
    }
    EngineOptions options = {
        .rulebook = equipment->rulebook,
        .dissector = {.keyring = equipment->keyring, .no_learn_keys = equipment->no_learn_keys},
        .assume_ims = equipment->assume_ims,
    };
    capture.session = session_new(options, &equipment->notices);
}

static void finish_capture(void)
{
    if (capture.session)
        session_finish(capture.session);
}

/* When the GUI reads a file again for a changed preference, it announces no end; it just starts
 * to show the frames. It shows frames during a live capture too, which must go on. */
static bool gui_has_read_all(void)
{
    ws_info_t *gui = NULL;
    plugin_if_get_ws_info(&gui);
    return gui && gui->ws_info_supported && gui->cf_state == FILE_READ_DONE;
}

static void close_capture(void)
{
    session_free(capture.session);
    equipment_free(&capture.equipment);
    memset(&capture, 0, sizeof capture);
}

/* Wiretap exports only the other direction. Of several numbers, the highest is the portable one. */
static uint32_t link_type_of(int encapsulation)
{
    if (encapsulation != capture.encapsulation) {
        int type = LARGEST_LINK_TYPE;
        while (type >= 0 && wtap_pcap_encap_to_wtap_encap(type) != encapsulation)
            type--;
        capture.encapsulation = encapsulation;
        capture.link_type = (uint32_t)type;
    }
    return capture.link_type;
}

/* A link header that wraps another, as PKTAP does, makes Wireshark put the inner one's
 * encapsulation in the record. The frame's own is then the one that its first layer serves. */
static int encapsulation_of(const packet_info *packet)
{
    int recorded = packet->rec->rec_header.packet_header.pkt_encap;
    if (!proto_is_frame_protocol(packet->layers, "pcap_pktdata"))
        return recorded;
    void *first = wmem_list_frame_data(wmem_list_frame_next(wmem_list_head(packet->layers)));
    dissector_table_t table = find_dissector_table("wtap_encap");
    for (int type = 0; type < wtap_get_num_encap_types(); type++) {
        dissector_handle_t handle = dissector_get_uint_handle(table, (uint32_t)type);
        if (handle && dissector_handle_get_protocol_index(handle) == GPOINTER_TO_INT(first))
            return type;
    }
    return recorded;
}

static Nanos time_of(const packet_info *packet)
{
    if (packet->abs_ts.secs < 0)
        return 0;
    Nanos time = nanos_from_seconds((uint64_t)packet->abs_ts.secs) + packet->abs_ts.nsecs;
    return time < 0 ? 0 : MIN(time, NANOS_LIMIT);
}

static void feed(tvbuff_t *tvb, const packet_info *packet)
{
    if (packet->rec->rec_type != REC_TYPE_PACKET)
        return;
    unsigned length = tvb_captured_length(tvb);
    Frame frame = {
        .place = {.time = time_of(packet), .frame = packet->num},
        .link_type = link_type_of(encapsulation_of(packet)),
        .original_length = tvb_reported_length(tvb),
        .data = length ? slice_make(tvb_get_ptr(tvb, 0, (int)length), length) : SLICE(""),
    };
    if (!session_feed(capture.session, frame) && !capture.first_unchecked)
        capture.first_unchecked = packet->num;
}

static const char *reason_unchecked(uint32_t frame)
{
    if (!capture.session)
        return frame == 1 && capture.error.message[0] ? capture.error.message : NULL;
    if (frame == capture.first_unchecked)
        return "this frame and those after it came once the check had ended; reload the capture";
    return NULL;
}

static int dissect(tvbuff_t *tvb, packet_info *packet, proto_tree *root, void *data)
{
    (void)data;
    if (capture.session && !PINFO_FD_VISITED(packet))
        feed(tvb, packet);
    else if (capture.session && !session_is_finished(capture.session) && gui_has_read_all())
        finish_capture();
    const char *unchecked = reason_unchecked(packet->num);
    if (unchecked)
        tree_add_unchecked(protocol, unchecked, tvb, packet, root);
    bool added = unchecked != NULL;
    if (capture.session) {
        added |= payload_dissect(session_notes(capture.session, packet->num), tvb, packet, root);
        added |= tree_add_notes(protocol, capture.session, tvb, packet, root);
        tap_queue_packet(tap, packet, capture.session);
    }
    return added ? (int)tvb_captured_length(tvb) : 0;
}

static void register_protocol(void)
{
    protocol = proto_register_protocol("IMS registration check", name, name);
    fields_register(protocol);
    preferences_register(protocol, check_preferences);
    register_postdissector(register_dissector(name, dissect, protocol));
    register_init_routine(start_capture);
    register_postseq_cleanup_routine(finish_capture);
    register_cleanup_routine(close_capture);
    tap = register_tap(name);
}

static void register_statistics(void)
{
    statistics_register(name);
}

#pragma GCC visibility push(default)

const char plugin_version[] = IMSCHECK_VERSION;
const int plugin_want_major = WIRESHARK_VERSION_MAJOR;
const int plugin_want_minor = WIRESHARK_VERSION_MINOR;

uint32_t plugin_describe(void)
{
    return PLUGIN_DESCRIPTION;
}

void plugin_register(void)
{
    static const proto_plugin dissector = {.register_protoinfo = register_protocol};
    static const tap_plugin listener = {.register_tap_listener = register_statistics};
    proto_register_plugin(&dissector);
    tap_register_plugin(&listener);
}

#pragma GCC visibility pop
