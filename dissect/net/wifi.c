/* IEEE 802.11 data frames that are not encrypted. */
#include "dissect/net/layers.h"

enum {
    CONTROL_TYPE = 0x0c00,
    CONTROL_DATA = 0x0800,
    CONTROL_QOS = 0x8000,
    CONTROL_FOUR_ADDRESSES = 0x0003,
    CONTROL_PROTECTED = 0x0040,
    CONTROL_ORDER = 0x0080,
};

void wifi_read(Network *network, Packet *packet, Slice data)
{
    Reader reader = reader_of(data);
    uint16_t control = reader_u16(&reader);
    if ((control & CONTROL_TYPE) != CONTROL_DATA) {
        network->traffic.packets[TRAFFIC_NOT_IP]++;
        return;
    }
    if (control & CONTROL_PROTECTED) {
        notices_add(network->notices, "carrier-unsupported", &packet->place,
                    "encrypted Wi-Fi frames were skipped; decrypt them with airdecap-ng, or "
                    "capture behind the access point");
        return;
    }
    size_t size = (control & CONTROL_FOUR_ADDRESSES) == CONTROL_FOUR_ADDRESSES ? 30 : 24;
    if (control & CONTROL_QOS)
        size += control & CONTROL_ORDER ? 6 : 2;
    if (!slice_starts_with(slice_skip(data, size), SLICE("\xaa\xaa")))
        size += -size % 4; /* some drivers pad the header */
    ethertype_read(network, packet, 0, slice_skip(data, size));
}
