#include "analyzer/timeline/ue.h"

#include "analyzer/timeline/dialogs.h"
#include "analyzer/timeline/evidence.h"
#include "analyzer/timeline/locations.h"
#include "analyzer/timeline/registration.h"

#include <stdlib.h>

enum { MAX_IDENTITIES = 256, MAX_SHARERS_SEARCHED = 32, MAX_NAME_LENGTH = 256 };

void text_replace(char **holder, Slice text)
{
    if (*holder && text.ptr && slice_equal(slice_of(*holder), text))
        return;
    free(*holder);
    *holder = text.ptr ? memory_text(text) : NULL;
}

Ue *ue_new(Timeline *timeline, const Place *first_seen)
{
    Ue *ue = ARENA_NEW(&timeline->lasting, Ue);
    ue->subject.index = timeline->ues.count;
    ue->subject.ims = timeline->options.assume_ims;
    ue->first_seen = *first_seen;
    ue->granted = ue->time_to_register = -1;
    ARRAY_PUSH(timeline->ues, ue);
    timeline->ue_count++;
    return ue;
}

void ue_release(Ue *ue)
{
    dialogs_free(ue);
    for (Registration *next, *each = ue->registrations; each; each = next) {
        next = each->next;
        registration_release(each);
    }
    for (ApplicationServer *next, *each = ue->servers; each; each = next) {
        next = each->next;
        free(each);
    }
    evidence_free(ue);
    free(ue->addresses.items);
    free(ue->impi);
}

const char *ue_id(const Ue *ue)
{
    if (ue->impi)
        return ue->impi;
    return ue->identities ? ue->identities->uri : "unknown";
}

bool ue_has_address(const Ue *ue, const Address *address)
{
    for (uint32_t i = 0; address && i < ue->addresses.count; i++)
        if (address_equal(&ue->addresses.items[i], address))
            return true;
    return false;
}

/* An address of record: user and host, whatever the scheme, port and parameters. */
static uint64_t identity_key(const Timeline *timeline, const SipUri *uri)
{
    char host[MAX_NAME_LENGTH];
    Slice name = slice_take(uri->valid ? uri->host : uri->text, sizeof host);
    bool has_capitals = false;
    for (size_t i = 0; i < name.len; i++) {
        host[i] = ascii_lower(name.ptr[i]);
        has_capitals |= host[i] != name.ptr[i];
    }
    /* Hashing bytes that were just written one by one stalls the processor. */
    return table_hash(timeline_fingerprint(timeline, uri->user),
                      has_capitals ? slice_make(host, name.len) : name);
}

static Identity *identity_with_key(const Ue *ue, uint64_t key)
{
    Identity *identity = ue->identities;
    while (identity && identity->key != key)
        identity = identity->next;
    return identity;
}

Identity *ue_find_identity(const Timeline *timeline, const Ue *ue, const SipUri *uri)
{
    return identity_with_key(ue, identity_key(timeline, uri));
}

Identity *ue_add_identity(Timeline *timeline, Ue *ue, const SipUri *uri)
{
    uint64_t key = identity_key(timeline, uri);
    Identity *identity = identity_with_key(ue, key);
    if (identity)
        return identity;
    if (ue->identity_count == MAX_IDENTITIES) {
        notices_add(timeline->options.notices, "limit", NULL,
                    "%s has over %d public identities; the rest were not followed", ue_id(ue),
                    MAX_IDENTITIES);
        return NULL;
    }
    Slice text = slice_take(uri->text, MAX_NAME_LENGTH);
    identity = arena_zeroed(&timeline->lasting, sizeof *identity + text.len + 1);
    identity->ue = ue;
    identity->key = key;
    if (text.len)
        memcpy(identity->uri, text.ptr, text.len);
    identity->next_sharing = table_put(&timeline->by_identity, TABLE_KEY(identity->key), identity);
    Identity **end = &ue->identities;
    while (*end)
        end = &(*end)->next;
    *end = identity;
    ue->identity_count++;
    return identity;
}

static const Identity *first_sharing(const Timeline *timeline, const SipUri *uri)
{
    uint64_t key = identity_key(timeline, uri);
    return table_get(&timeline->by_identity, TABLE_KEY(key));
}

Ue *ue_by_identity(const Timeline *timeline, const SipUri *uri, const Address *address)
{
    const Identity *latest = uri ? first_sharing(timeline, uri) : NULL;
    unsigned searched = 0;
    for (const Identity *each = latest; each && searched++ < MAX_SHARERS_SEARCHED;
         each = each->next_sharing)
        if (ue_has_address(each->ue, address))
            return each->ue;
    return latest ? latest->ue : NULL;
}

static Nanos last_change(const Ue *ue)
{
    Nanos last = 0;
    for (const Registration *each = ue->registrations; each; each = each->next) {
        last = each->last_register > last ? each->last_register : last;
        last = each->ended.time > last ? each->ended.time : last;
    }
    return last;
}

Ue *ue_last_changed(const Timeline *timeline, const SipUri *uri)
{
    Ue *found = NULL;
    unsigned searched = 0;
    for (const Identity *each = first_sharing(timeline, uri);
         each && searched++ < MAX_SHARERS_SEARCHED; each = each->next_sharing)
        if (!found || last_change(each->ue) > last_change(found))
            found = each->ue;
    return found;
}

bool ue_shares_identity(const Timeline *timeline, const Registration *registration)
{
    const Identity *own =
        registration->default_identity ? registration->default_identity : registration->identity;
    unsigned searched = 0;
    bool knows_other = false;
    for (const Identity *each = own ? table_get(&timeline->by_identity, TABLE_KEY(own->key)) : NULL;
         each && searched++ < MAX_SHARERS_SEARCHED; each = each->next_sharing) {
        if (each == own || !each->registration)
            continue;
        if (each->registration->state == STATE_REGISTERED ||
            each->registration->state == STATE_UNKNOWN)
            return true;
        knows_other = true;
    }
    /* The capture may lack the other device's grant, and a NOTIFY still show it. */
    return !knows_other && registration->other_device;
}

Ue *ue_by_impi(const Timeline *timeline, Slice impi)
{
    return table_get(&timeline->by_impi, slice_take(impi, MAX_NAME_LENGTH));
}

/* A plain digest user name is no identity of the device: it may serve several, or change. */
static Slice private_identity(SipMessage *message)
{
    const SipAuth *auth = sip_auth(message, SIP_AUTHORIZATION);
    bool has_realm =
        auth && auth->username.len && memchr(auth->username.ptr, '@', auth->username.len);
    if (!has_realm || memchr(auth->username.ptr, '\0', auth->username.len))
        return SLICE_ABSENT;
    return slice_take(auth->username, MAX_NAME_LENGTH);
}

static Slice instance_of(SipMessage *message)
{
    const SipAddress *contact = message->status ? NULL : sip_address(message, SIP_CONTACT);
    return contact ? sip_parameter(contact->parameters, SLICE("+sip.instance")) : SLICE_ABSENT;
}

static bool has_call_id(const Ue *ue, uint64_t call_id)
{
    const Registration *registration = ue->registrations;
    while (registration && registration->call_id != call_id)
        registration = registration->next;
    return registration != NULL;
}

static bool contradicts(const char *known, Slice seen)
{
    return known && seen.ptr && !slice_equal(slice_of(known), slice_take(seen, MAX_NAME_LENGTH));
}

static bool is_nameless(const Ue *ue)
{
    return !ue->impi && !ue->instance && !ue->user_agent;
}

Ue *ue_nameless_with_identity(const Timeline *timeline, SipMessage *request)
{
    const SipAddress *to = sip_address(request, SIP_TO);
    Ue *ue = ue_by_identity(timeline, to ? &to->uri : NULL, NULL);
    return ue && is_nameless(ue) && ue->active && ue->active->previous == KEPT_UNSEEN ? ue : NULL;
}

/* Several devices may share a public identity. */
static bool may_be_same_device(const Ue *ue, SipMessage *message, const Address *address)
{
    if (contradicts(ue->impi, private_identity(message)))
        return false;
    if (message->status || ue_has_address(ue, address))
        return true;
    /* A UE that only responses have shown has nothing but its address to be known by. */
    if (is_nameless(ue) && private_identity(message).ptr)
        return false;
    return !contradicts(ue->instance, instance_of(message)) &&
           !contradicts(ue->user_agent, sip_header(message, SIP_USER_AGENT));
}

/* In plain SIP each identity is registered for itself, also one that a grant has listed. */
static bool is_other_account(const Identity *identity)
{
    return !identity->ue->subject.ims && identity->registration &&
           identity->registration->identity != identity;
}

/* An IMS device changes its public identity to fall back to GIBA, after the network has
 * deactivated the old one, or by mistake. */
static Ue *ue_changing_identity(const Timeline *timeline, SipMessage *request,
                                const Address *address, uint64_t call_id)
{
    Ue *ue = address ? locations_last_ue(timeline, address) : NULL;
    if (!ue || !(ue->subject.ims || is_nameless(ue)) || !ue->active ||
        private_identity(request).ptr || contradicts(ue->instance, instance_of(request)))
        return NULL;
    bool is_alone = !locations_is_shared(timeline, address);
    bool goes_on = ue->subject.ims && !request->status && has_call_id(ue, call_id);
    return goes_on || (is_alone && registration_must_restart(ue->active)) ? ue : NULL;
}

/* After `deactivated` a device reads its ISIM again, and may come back under all new names. */
static Ue *ue_changing_isim(const Timeline *timeline, SipMessage *request, const Address *address)
{
    Ue *ue = address && !request->status ? locations_last_ue(timeline, address) : NULL;
    return ue && ue->instance && ue->active && registration_was_deactivated(ue->active) &&
                   !locations_is_shared(timeline, address) && instance_of(request).ptr &&
                   !contradicts(ue->instance, instance_of(request))
               ? ue
               : NULL;
}

/* A response without its request went to the only device known, and was another's. */
static bool took_foreign_response(const Ue *ue, Slice impi)
{
    return contradicts(ue->impi, impi) && ue->active && ue->active->previous == KEPT_UNSEEN &&
           ue->active->state == STATE_REGISTERED;
}

Ue *ue_find_registering(Timeline *timeline, SipMessage *message, const Address *address)
{
    Slice impi = private_identity(message);
    Ue *found = impi.ptr ? ue_by_impi(timeline, impi) : NULL;
    const SipAddress *to = found ? NULL : sip_address(message, SIP_TO);
    if (!to)
        return found;
    uint64_t call_id = timeline_fingerprint(timeline, message->call_id);
    unsigned searched = 0;
    for (const Identity *each = first_sharing(timeline, &to->uri);
         each && searched++ < MAX_SHARERS_SEARCHED; each = each->next_sharing) {
        if (is_other_account(each))
            continue;
        if (has_call_id(each->ue, call_id) && !took_foreign_response(each->ue, impi))
            return each->ue;
        bool is_better =
            !found || (ue_has_address(each->ue, address) && !ue_has_address(found, address));
        if (is_better && may_be_same_device(each->ue, message, address))
            found = each->ue;
    }
    found = found ? found : ue_changing_identity(timeline, message, address, call_id);
    return found ? found : ue_changing_isim(timeline, message, address);
}

/* NULL if it is absent. */
static const char *lasting_name(Timeline *timeline, Slice name)
{
    return arena_copy(&timeline->lasting, slice_take(name, MAX_NAME_LENGTH)).ptr;
}

/* The same, for one that many UEs have. */
static const char *shared_name(Timeline *timeline, Slice name)
{
    name = slice_take(name, MAX_NAME_LENGTH);
    const char *copy = name.ptr ? table_get(&timeline->names, name) : NULL;
    if (name.ptr && !copy) {
        copy = lasting_name(timeline, name);
        table_put(&timeline->names, slice_make(copy, name.len), (void *)copy);
    }
    return copy;
}

void ue_learn_names(Timeline *timeline, Ue *ue, SipMessage *request)
{
    if (ue->impi && ue->active && registration_was_deactivated(ue->active) &&
        !ue->active->attempt && contradicts(ue->impi, private_identity(request))) {
        table_remove(&timeline->by_impi, slice_of(ue->impi));
        text_replace(&ue->impi, SLICE_ABSENT);
    }
    if (!ue->impi) {
        text_replace(&ue->impi, private_identity(request));
        if (ue->impi)
            table_put(&timeline->by_impi, slice_of(ue->impi), ue);
    }
    if (!ue->user_agent)
        ue->user_agent = shared_name(timeline, sip_header(request, SIP_USER_AGENT));
    if (!ue->instance)
        ue_learn_instance(timeline, ue, sip_address(request, SIP_CONTACT));
}

void ue_learn_instance(Timeline *timeline, Ue *ue, const SipAddress *contact)
{
    if (!ue->instance && contact)
        ue->instance =
            lasting_name(timeline, sip_parameter(contact->parameters, SLICE("+sip.instance")));
}
