#include "dissect/sip/reginfo.h"

#include "base/memory.h"
#include "dissect/sip/index.h"
#include "dissect/sip/scan.h"

#include <libxml/parser.h>
#include <stdlib.h>

#if LIBXML_VERSION >= 21200
typedef const xmlError *XmlError;
#else
typedef xmlError *XmlError;
#endif

/* The parser remembers each name that it has met, so it is replaced before that adds up. */
enum { MAX_REMEMBERED_BYTES = 64 * 1024 };

/* The depth of each element that is read. */
enum { AT_ROOT = 1, AT_REGISTRATION, AT_CONTACT, AT_DETAIL };

typedef enum { TEXT_IGNORED, TEXT_URI, TEXT_INSTANCE, TEXT_REG_ID } TextUse;

struct ReginfoReader {
    xmlParserCtxtPtr parser;
    Buffer text;
    Arena *arena;
    Reginfo *document;
    ReginfoRegistration *registration; /* these two: the one that is open, or NULL */
    ReginfoContact *contact;
    TextUse text_use;
    unsigned depth;
};

/* As libxml2 hands it over. */
typedef struct {
    const xmlChar *name, *prefix, *xml_namespace, *value, *value_end;
} Attribute;

typedef struct {
    const char *name;
    const Attribute *attributes;
    int attribute_count;
} Element;

static void fail(ReginfoReader *reader, const char *problem)
{
    if (!reader->document->problem)
        reader->document->problem = problem;
}

static void skip(ReginfoReader *reader, const char *limit)
{
    reader->document->skipped |= !reader->document->problem;
    fail(reader, limit);
}

static bool is_named(const Element *element, const char *name)
{
    return strcmp(element->name, name) == 0;
}

/* Lives only until the callback returns. */
static Slice attribute(const Element *element, const char *name)
{
    for (int i = 0; i < element->attribute_count; i++) {
        const Attribute *each = &element->attributes[i];
        if (each->name[0] == (xmlChar)name[0] && !each->prefix &&
            strcmp((const char *)each->name, name) == 0)
            return span_trimmed((const char *)each->value, (const char *)each->value_end);
    }
    return SLICE_ABSENT;
}

static Slice kept_attribute(ReginfoReader *reader, const Element *element, const char *name)
{
    return arena_copy(reader->arena, attribute(element, name));
}

/* Returns the list's array with a zeroed item added, or NULL if it is full. */
static void *extend(ReginfoReader *reader, const void *items, size_t count, size_t item_size)
{
    if (count == SIP_MAX_VALUES) {
        skip(reader, "the document lists too many entries");
        return NULL;
    }
    char *larger = sip_array_grow(items, count, item_size, reader->arena);
    memset(larger + count * item_size, 0, item_size);
    return larger;
}

static void open_root(ReginfoReader *reader, const Element *element, Slice xml_namespace)
{
    if (!is_named(element, "reginfo"))
        fail(reader, "the root element is not reginfo");
    reader->document->xml_namespace = arena_copy(reader->arena, xml_namespace);
    reader->document->version = leading_number(attribute(element, "version"));
    reader->document->state = kept_attribute(reader, element, "state");
}

static void open_registration(ReginfoReader *reader, const Element *element)
{
    Reginfo *document = reader->document;
    ReginfoRegistration *all =
        extend(reader, document->registrations.items, document->registrations.count, sizeof *all);
    if (!all)
        return;
    document->registrations.items = all;
    ReginfoRegistration *registration = reader->registration =
        &all[document->registrations.count++];
    sip_uri_parse(kept_attribute(reader, element, "aor"), &registration->aor);
    registration->id = kept_attribute(reader, element, "id");
    registration->state = kept_attribute(reader, element, "state");
}

static void open_contact(ReginfoReader *reader, const Element *element)
{
    ReginfoRegistration *registration = reader->registration;
    ReginfoContact *all =
        extend(reader, registration->contacts.items, registration->contacts.count, sizeof *all);
    if (!all)
        return;
    registration->contacts.items = all;
    ReginfoContact *contact = reader->contact = &all[registration->contacts.count++];
    contact->id = kept_attribute(reader, element, "id");
    contact->state = kept_attribute(reader, element, "state");
    contact->event = kept_attribute(reader, element, "event");
    contact->expires = leading_number(attribute(element, "expires"));
    contact->retry_after = leading_number(attribute(element, "retry-after"));
}

static void open_unknown_param(ReginfoReader *reader, const Element *element)
{
    ReginfoContact *contact = reader->contact;
    Slice name = kept_attribute(reader, element, "name");
    Slice *all = name.ptr ? extend(reader, contact->unknown_params.items,
                                   contact->unknown_params.count, sizeof *all)
                          : NULL;
    if (!all)
        return;
    all[contact->unknown_params.count++] = name;
    contact->unknown_params.items = all;
    if (NAME_IS(name, "+sip.instance"))
        reader->text_use = TEXT_INSTANCE;
    else if (NAME_IS(name, "reg-id"))
        reader->text_use = TEXT_REG_ID;
}

static void open_detail(ReginfoReader *reader, const Element *element, bool is_extension)
{
    reader->text.len = 0;
    if (is_named(element, "pub-gruu"))
        reader->contact->pub_gruu = kept_attribute(reader, element, "uri");
    else if (is_named(element, "temp-gruu"))
        reader->contact->temp_gruu = kept_attribute(reader, element, "uri");
    else if (!is_extension && is_named(element, "uri"))
        reader->text_use = TEXT_URI;
    else if (!is_extension && is_named(element, "unknown-param"))
        open_unknown_param(reader, element);
}

/* NOLINTNEXTLINE(readability-function-size): libxml2 dictates the parameters */
static void on_start(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int default_count, const xmlChar **attributes)
{
    (void)prefix, (void)namespace_count, (void)namespaces, (void)default_count;
    ReginfoReader *reader = context;
    if (++reader->depth > REGINFO_MAX_DEPTH)
        skip(reader, "the document is nested too deeply");
    if (reader->document->problem)
        return;
    Element element = {(const char *)name, (const Attribute *)attributes, attribute_count};
    Slice xml_namespace = slice_of((const char *)uri);
    bool is_extension = uri && !slice_equal(xml_namespace, reader->document->xml_namespace);
    if (reader->depth == AT_ROOT)
        open_root(reader, &element, xml_namespace);
    else if (reader->depth == AT_REGISTRATION && !is_extension &&
             is_named(&element, "registration"))
        open_registration(reader, &element);
    else if (reader->depth == AT_CONTACT && reader->registration && !is_extension &&
             is_named(&element, "contact"))
        open_contact(reader, &element);
    else if (reader->depth == AT_DETAIL && reader->contact)
        open_detail(reader, &element, is_extension);
}

static void close_detail(ReginfoReader *reader)
{
    Slice text = slice_trim(buffer_slice(&reader->text));
    if (text.len >= 2 && text.ptr[0] == '"' && text.ptr[text.len - 1] == '"')
        text = slice_make(text.ptr + 1, text.len - 2);
    text = arena_copy(reader->arena, text);
    if (reader->text_use == TEXT_URI)
        sip_uri_parse(text, &reader->contact->uri);
    else if (reader->text_use == TEXT_INSTANCE)
        reader->contact->instance = text;
    else
        reader->contact->reg_id = text;
    reader->text_use = TEXT_IGNORED;
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    (void)name, (void)prefix, (void)uri;
    ReginfoReader *reader = context;
    if (reader->depth == AT_DETAIL && reader->text_use != TEXT_IGNORED)
        close_detail(reader);
    else if (reader->depth == AT_CONTACT)
        reader->contact = NULL;
    else if (reader->depth == AT_REGISTRATION)
        reader->registration = NULL;
    reader->depth--;
}

static void on_text(void *context, const xmlChar *text, int length)
{
    ReginfoReader *reader = context;
    if (reader->text_use != TEXT_IGNORED)
        buffer_append(&reader->text, slice_make(text, (size_t)length));
}

/* libxml2's own words are left out: they quote the document, and differ between versions. */
static void on_error(void *context, XmlError error)
{
    ReginfoReader *reader = context;
    if (error->code == XML_ERR_NO_MEMORY)
        skip(reader, "the document is too large for the XML parser");
    else if (error->level == XML_ERR_FATAL && !reader->document->problem)
        fail(reader,
             arena_printf(reader->arena, "the XML is not well-formed in line %d", error->line));
}

static void prepare_parser(ReginfoReader *reader)
{
    if (reader->parser && xmlDictGetUsage(reader->parser->dict) > MAX_REMEMBERED_BYTES) {
        xmlFreeParserCtxt(reader->parser);
        reader->parser = NULL;
    }
    if (!reader->parser) {
        xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC,
                                 .startElementNs = on_start,
                                 .endElementNs = on_end,
                                 .characters = on_text,
                                 .cdataBlock = on_text,
                                 .serror = on_error};
        xmlInitParser();
        reader->parser = xmlCreatePushParserCtxt(&handler, reader, NULL, 0, NULL);
    }
    if (!reader->parser || xmlCtxtResetPush(reader->parser, NULL, 0, NULL, NULL) != 0)
        memory_exhausted();
    /* With no DTD let in, NOENT only resolves the five predefined entities. RFC 3680 requires
     * UTF-8, and a failing converter would print. */
    xmlCtxtUseOptions(reader->parser, XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_IGNORE_ENC);
}

/* libxml2 compares each attribute of an element with all the others. */
static bool has_crowded_element(Slice xml)
{
    const char *end = end_of(xml);
    size_t count = 0;
    for (const char *at = xml.ptr; at < end && count <= REGINFO_MAX_ATTRIBUTES;
         at = scan_past(at, end)) {
        at = scan_to(at, end, '<', '=', '=');
        count = at < end && *at == '=' ? count + 1 : 0;
    }
    return count > REGINFO_MAX_ATTRIBUTES;
}

static bool has_dtd(Slice xml)
{
    return memchr(xml.ptr, '!', xml.len) && slice_find(xml, SLICE("<!DOCTYPE")).ptr;
}

static Slice without_padding(Slice xml)
{
    Slice byte_order_mark = SLICE("\xef\xbb\xbf");
    if (slice_starts_with(xml, byte_order_mark))
        xml = slice_skip(xml, byte_order_mark.len);
    while (xml.len && xml.ptr[xml.len - 1] == '\0')
        xml.len--;
    return slice_trim(xml);
}

static void parse_xml(ReginfoReader *reader, Slice xml)
{
    enum { SHORTEST_ATTRIBUTE = 5 };
    if (xml.len < 2 || xml.ptr[0] != '<' || xml.ptr[1] == '\0') {
        fail(reader, "the body is not XML in UTF-8");
    } else if (has_dtd(xml)) {
        skip(reader, "the document has a DTD, which is not read");
    } else if (xml.len / SHORTEST_ATTRIBUTE > REGINFO_MAX_ATTRIBUTES && has_crowded_element(xml)) {
        skip(reader, "an element has too many attributes");
    } else {
        prepare_parser(reader);
        xmlParseChunk(reader->parser, xml.ptr, (int)xml.len, 1);
        if (!reader->parser->wellFormed || reader->depth)
            fail(reader, "the XML is not well-formed");
    }
}

static bool is_encoded(const SipMessage *message)
{
    size_t line = sip_find_line(message, SLICE("Content-Encoding"), 0);
    return line < sip_line_count(message) && !NAME_IS(sip_line(message, line).value, "identity");
}

static const Reginfo *read_document(ReginfoReader *reader, SipMessage *message, Slice xml)
{
    Reginfo *document = ARENA_NEW(message->arena, Reginfo);
    document->version = -1;
    *reader = (ReginfoReader){.parser = reader->parser,
                              .text = reader->text,
                              .arena = message->arena,
                              .document = document};
    if (is_encoded(message))
        skip(reader, "the body has a Content-Encoding, which is not read");
    else
        parse_xml(reader, without_padding(xml));
    if (document->problem)
        document->registrations.count = 0;
    return document;
}

static void release(ReginfoReader *reader)
{
    if (reader->parser)
        xmlFreeParserCtxt(reader->parser);
    buffer_free(&reader->text);
}

ReginfoReader *reginfo_reader_new(void)
{
    xmlInitParser(); /* before any second thread can use the library */
    return MEMORY_NEW(ReginfoReader);
}

void reginfo_reader_free(ReginfoReader *reader)
{
    if (reader)
        release(reader);
    free(reader);
}

const Reginfo *reginfo_read(ReginfoReader *reader, SipMessage *message)
{
    SipIndex *index = message->index;
    if (index->reginfo_sought || (message->unknown & SIP_PART_BODY))
        return index->reginfo;
    index->reginfo_sought = true;
    Slice xml = sip_body_of_type(message, SLICE("application/reginfo+xml"));
    if (!xml.ptr)
        return NULL;
    ReginfoReader own = {0};
    index->reginfo = read_document(reader ? reader : &own, message, xml);
    release(&own);
    return index->reginfo;
}

const Reginfo *sip_reginfo(const SipMessage *message)
{
    return message->index->reginfo;
}
