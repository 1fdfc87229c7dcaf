/* The link types of capture files that are read (tcpdump.org/linktypes.html). */
#pragma once

enum {
    LINK_NULL = 0,
    LINK_ETHERNET = 1,
    LINK_PPP = 9,
    LINK_RAW_OLD = 12,
    LINK_RAW_OPENBSD = 14,
    LINK_PPP_HDLC = 50,
    LINK_PPPOE = 51,
    LINK_RAW = 101,
    LINK_CISCO_HDLC = 104,
    LINK_WIFI = 105,
    LINK_LOOP = 108,
    LINK_ENC = 109,
    LINK_LINUX_COOKED = 113,
    LINK_PFLOG = 117,
    LINK_RADIOTAP = 127,
    LINK_PKTAP_APPLE = 149,
    LINK_PPI = 192,
    LINK_MPLS = 219,
    LINK_IPV4 = 228,
    LINK_IPV6 = 229,
    LINK_NFLOG = 239,
    LINK_EXPORTED_PDU = 252,
    LINK_PKTAP = 258,
    LINK_LINUX_COOKED2 = 276,
};
