/* Wireshark's headers, and all that differs between its versions. Only 4.0 has been run; the rest
 * is written from the source of later versions. */
#pragma once

/* wsutil has a Buffer of its own. */
#define Buffer WiresharkBuffer
#include <wireshark.h>

#include <epan/conversation.h>
#include <epan/exceptions.h>
#include <epan/expert.h>
#include <epan/packet.h>
#include <epan/plugin_if.h>
#include <epan/prefs.h>
#include <epan/show_exception.h>
#include <epan/stats_tree.h>
#include <epan/tap.h>
#include <wiretap/pcap-encap.h>
#include <ws_version.h>
#include <wsutil/report_message.h>
#undef Buffer

#define WIRESHARK_SINCE(major, minor)                                                              \
    (WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= (major)*100 + (minor))

/* Later versions ask a plugin what it holds, through plugin_describe(). 4.0 does not call it, and
 * does not install the header. */
#if __has_include(<wsutil/plugins.h>)
#include <wsutil/plugins.h>
#endif
#ifdef WS_PLUGIN_DESC_DISSECTOR
#define PLUGIN_DESCRIPTION (WS_PLUGIN_DESC_DISSECTOR | WS_PLUGIN_DESC_TAP_LISTENER)
#else
#define PLUGIN_DESCRIPTION 0
#endif

/* The variable behind a preference's check box. */
#if WIRESHARK_SINCE(4, 3)
typedef bool PreferenceSwitch;
#else
typedef gboolean PreferenceSwitch;
#endif

/* Where the preferences of other protocols are read. */
#if __has_include(<epan/prefs-int.h>)
#include <epan/prefs-int.h>
#endif
