#include "report/decrypt/plain_frame.h"

#include "base/reader.h"

#include <netinet/in.h>

enum { IPV4_HEADER_SIZE = 20, HOP_LIMIT = 64, DONT_FRAGMENT = 0x4000 };

enum {
    TAG_DISSECTOR = 12,
    TAG_IPV4_SOURCE = 20,
    TAG_IPV6_SOURCE = 22,
    TAG_PORT_TYPE = 24,
    TAG_SOURCE_PORT = 25,
    TAG_DESTINATION_PORT = 26,
};

static Slice address_bytes(const Address *address, bool ipv4)
{
    return slice_skip(slice_make(address->bytes, sizeof address->bytes), ipv4 ? 12 : 0);
}

static void append_addresses(Buffer *frame, const Carriage *carriage, bool ipv4)
{
    buffer_append(frame, address_bytes(&carriage->source.address, ipv4));
    buffer_append(frame, address_bytes(&carriage->destination.address, ipv4));
}

static void append_ipv4_header(Buffer *frame, const Carriage *carriage, uint8_t protocol,
                               size_t size)
{
    size_t start = frame->len;
    buffer_append_number(frame, 0x4500, 2);
    buffer_append_number(frame, size + IPV4_HEADER_SIZE, 2);
    buffer_append_number(frame, DONT_FRAGMENT, 4);
    buffer_append_number(frame, HOP_LIMIT, 1);
    buffer_append_number(frame, protocol, 1);
    buffer_append_number(frame, 0, 2);
    append_addresses(frame, carriage, true);
    uint32_t sum = 0;
    for (Reader words = reader_of(slice_skip(buffer_slice(frame), start)); words.rest.len;)
        sum += reader_u16(&words);
    while (sum >> 16)
        sum = (sum & 0xffff) + (sum >> 16);
    frame->data[start + 10] = (char)(~sum >> 8);
    frame->data[start + 11] = (char)~sum;
}

void plain_frame_ip(Buffer *frame, const Carriage *carriage, uint8_t protocol, Slice payload,
                    size_t missing)
{
    bool tunnel = protocol == IPPROTO_IPIP || protocol == IPPROTO_IPV6;
    if (!tunnel && address_is_ipv4(&carriage->source.address)) {
        append_ipv4_header(frame, carriage, protocol, payload.len + missing);
    } else if (!tunnel) {
        buffer_append_number(frame, 0x60000000, 4);
        buffer_append_number(frame, payload.len + missing, 2);
        buffer_append_number(frame, protocol, 1);
        buffer_append_number(frame, HOP_LIMIT, 1);
        append_addresses(frame, carriage, false);
    }
    buffer_append(frame, payload);
}

static void append_tag(Buffer *frame, unsigned tag, Slice value)
{
    buffer_append_number(frame, tag, 2);
    buffer_append_number(frame, value.len, 2);
    buffer_append(frame, value);
}

static void append_number_tag(Buffer *frame, unsigned tag, uint32_t number)
{
    uint32_t value = htonl(number);
    append_tag(frame, tag, slice_make(&value, sizeof value));
}

void plain_frame_pdu_header(Buffer *frame, const Carriage *carriage)
{
    enum { PORT_TYPE_SCTP = 1, PORT_TYPE_TCP = 2, PORT_TYPE_UDP = 3 };
    bool ipv4 = address_is_ipv4(&carriage->source.address);
    bool udp = carriage->transport == TRANSPORT_UDP;
    unsigned source_tag = ipv4 ? TAG_IPV4_SOURCE : TAG_IPV6_SOURCE;
    uint32_t stream = carriage->transport == TRANSPORT_SCTP ? PORT_TYPE_SCTP : PORT_TYPE_TCP;
    append_tag(frame, TAG_DISSECTOR, udp ? SLICE("sip\0") : SLICE("sip.tcp\0"));
    append_tag(frame, source_tag, address_bytes(&carriage->source.address, ipv4));
    append_tag(frame, source_tag + 1, address_bytes(&carriage->destination.address, ipv4));
    append_number_tag(frame, TAG_PORT_TYPE, udp ? PORT_TYPE_UDP : stream);
    append_number_tag(frame, TAG_SOURCE_PORT, carriage->source.port);
    append_number_tag(frame, TAG_DESTINATION_PORT, carriage->destination.port);
    append_tag(frame, 0, SLICE(""));
}

bool plain_frame_port_is_taken(uint16_t port)
{
    /* The TCP and UDP ports in `tshark -G decodes` of Wireshark 4.0, with near neighbours joined. A
     * port that is listed needlessly only changes the form in which its SIP is shown. */
    static const uint16_t ranges[][2] = {
        {1, 5059},      {5061, 5061},   {5066, 5094},   {5190, 5190},   {5222, 5222},
        {5246, 5265},   {5350, 5355},   {5404, 5405},   {5432, 5445},   {5500, 5501},
        {5534, 5534},   {5555, 5567},   {5671, 5684},   {5701, 5701},   {5721, 5721},
        {5868, 5868},   {5900, 5901},   {5985, 6087},   {6118, 6121},   {6160, 6160},
        {6343, 6346},   {6379, 6379},   {6417, 6417},   {6543, 6543},   {6635, 6635},
        {6653, 6653},   {6666, 6668},   {6696, 6696},   {6784, 6784},   {6881, 6889},
        {6970, 6970},   {7000, 7021},   {7074, 7075},   {7171, 7172},   {7236, 7236},
        {7255, 7255},   {7275, 7276},   {7784, 7784},   {7871, 7871},   {7890, 7911},
        {7930, 7930},   {8000, 8000},   {8004, 8010},   {8023, 8023},   {8074, 8088},
        {8116, 8116},   {8161, 8161},   {8200, 8211},   {8554, 8554},   {8567, 8567},
        {8600, 8614},   {8755, 8767},   {8805, 8805},   {8848, 8848},   {8883, 8883},
        {9000, 9009},   {9042, 9042},   {9092, 9092},   {9168, 9168},   {9200, 9214},
        {9300, 9300},   {9418, 9418},   {9600, 9600},   {9875, 9877},   {9899, 9899},
        {9901, 9901},   {9955, 9956},   {9996, 10000},  {10253, 10253}, {10288, 10288},
        {10500, 10500}, {11207, 11211}, {11273, 11273}, {11371, 11371}, {11898, 11898},
        {12000, 12004}, {12220, 12223}, {13400, 13400}, {13819, 13819}, {13907, 13910},
        {14001, 14001}, {15740, 15740}, {17220, 17220}, {17500, 17500}, {17754, 17756},
        {18246, 18246}, {19006, 19006}, {19042, 19043}, {19132, 19132}, {19506, 19506},
        {19543, 19543}, {19788, 19788}, {19948, 19948}, {19999, 20000}, {20256, 20256},
        {20561, 20561}, {21064, 21064}, {22222, 22222}, {23272, 23272}, {24576, 24577},
        {24800, 24800}, {25826, 25826}, {26000, 26000}, {27017, 27017}, {27036, 27036},
        {27500, 27500}, {27910, 27910}, {27950, 27963}, {29418, 29418}, {30000, 30200},
        {32000, 32000}, {32512, 32512}, {34962, 34962}, {34980, 34980}, {37008, 37008},
        {41170, 41170}, {44321, 44322}, {44818, 44818}, {45564, 45564}, {47000, 47000},
        {47808, 47808}, {48049, 48049}, {48898, 48898}, {49999, 49999}, {54328, 54328},
        {56000, 56001}, {56500, 56501}, {57000, 57001}, {57032, 57033}, {57500, 57501},
        {57532, 57533}, {59000, 59001}, {59032, 59033}, {59500, 59501}, {59532, 59533},
        {60001, 60001},
    };
    for (size_t i = 0; i < COUNT_OF(ranges) && ranges[i][0] <= port; i++)
        if (port <= ranges[i][1])
            return true;
    return false;
}
