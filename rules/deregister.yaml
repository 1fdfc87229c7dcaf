# Ending a registration, by the user or by the network, and the emergency registration that needs no ending.
format: 1

settings:
  emergency_identity:
    type: text
    about: The first public identity on the UE's ISIM, which emergency registrations use

define:
  is_wildcard: message.contacts.exists(c, c.wildcard) ?? false
  # The UE has confirmed the NOTIFY, so nothing that it sends from here on has crossed with that.
  confirms_removal: >-
    message.is_response && binding.state == 'deregistered' && binding.ended_by == 'network'
    && ue.bindings == 0 && message.method == 'NOTIFY' && message.status / 100 == 2
    && binding.end_event in ['unregistered', 'rejected', 'deactivated']
  starts_traffic: >-
    from_ue && message.is_request && (!transaction.in_dialog || subscribe && message.expires != 0s)
    && !(message.method in ['REGISTER', 'CANCEL']) && message.request_uri.scheme != 'urn'

rules:
  - id: ue.deregister.wildcard
    title: "`Contact: *` stands alone, with `Expires: 0`"
    spec: TS 24.229
    clause: &deregistration
      config.release < 8: 5.1.1.6
      else: 5.1.1.6.1
    actor: ue
    severity: error
    on: register
    when: is_wildcard
    check: message.expires == 0s && message.contacts.size() == 1 && message.contact.param_names.size() == 0
    message: "`Contact: *` {message.expires == 0s ? 'has parameters or other contacts beside it' : 'comes without Expires: 0'}"
    header: Contact
    expected: "Contact: * and Expires: 0"
    actual: "Contact: {message.contacts} and {has(message.expires) ? 'Expires: ' + string(int(message.expires)) : 'no Expires'}"
    why: The registrar answers any other form with 400, and all the bindings stay.
    examples:
      - {expect: pass, flow: "register\nREGISTER star\n200"}
      - {expect: fail, flow: "register\nREGISTER star expires=600000"}
      - {expect: fail, flow: "register\nREGISTER star\n  set Contact: *;reg-id=1"}

  - id: ue.deregister.no-flow
    title: A deregistration names no flow or instance that the UE does not have
    spec: TS 24.229
    clause: 5.1.1.6.1
    actor: ue
    severity: error
    releases: 11+
    on: register
    when: is_deregistration && names_contact && known(binding.request) && has(binding.request) && !uses_outbound
    check: >-
      (!has(message.contact.reg_id) || has(binding.request.contact.reg_id))
      && (!has(message.contact.instance) || has(binding.request.contact.instance)
      || (config.has_imei ?? true) || (config.supports_gruu ?? true))
    message: Contact has reg-id or +sip.instance, though the registration had none
    header: Contact
    related: [binding.request]
    expected: the Contact as it was registered
    actual: "{message.contact}"
    why: The registrar looks for a flow with those values, finds none, and keeps the binding.
    examples:
      - {expect: pass, flow: "register\nderegister"}
      - {expect: fail, flow: "register\nderegister\n  set Contact.reg-id: 1"}

  - id: ue.deregister.release-dialogs
    title: The UE ends its calls before it deregisters
    spec: TS 24.229
    clause: *deregistration
    actor: ue
    severity: error
    on: register
    when: >-
      is_deregistration && opens_procedure && attempt.registers == 1 && binding.state == 'registered'
      && ue.bindings == 1 && (is_wildcard || message.contacts.exists(c, c.uri.host == binding.contact.host))
      && known(binding.sessions)
    check: binding.sessions == 0
    message: the UE deregisters while a session is still up
    expected: a BYE for each session first
    actual: "{binding.sessions} not released"
    doubt: &lossy {when: ue.may_lack_messages, because: "{lossy_reason}"}
    why: After the 200 OK the SAs are gone and no BYE can be sent, so the network must tear the call down.
    examples:
      - {expect: pass, flow: "attach\ncall\nderegister"}
      - {expect: fail, flow: "attach\ncall\nREGISTER deregister"}
      - {name: ESP shows that no ACK was lost, expect: fail, flow: "with udp\nattach\nINVITE\n200\nREGISTER deregister"}
      - {name: the capture lacks the BYE, expect: pass, flow: "with digest udp\nattach\ncall\nBYE lost\n200\nREGISTER deregister"}

  - id: ue.deregister.keep-subscription
    title: The UE keeps its last reg subscription until it has deregistered
    spec: TS 24.229
    clause: *deregistration
    actor: ue
    # Conformance testers let it pass, and a change of IPv6 address (5.1.1.5B) even asks for it.
    severity: warning
    on: subscribe
    when: >-
      message.expires == 0s && transaction.in_dialog && binding.state == 'registered'
      && ((message.to.uri.same_target(binding.identity) && binding.contact.ip.version == 4) ?? false)
    never: register && register.deregisters && ue.bindings == 1 && !binding.subscribed
    within: config.patience
    message: the UE ended its only reg subscription before deregistering
    expected: the subscription left to end with the registration
    actual: a SUBSCRIBE with expiry 0, {now - old(now)} before
    why: If the deregistration fails, the UE stays registered and no longer hears what the network does with it.
    examples:
      - {expect: pass, flow: "attach\nunsubscribe\nwait 90s"}
      - {expect: fail, flow: "attach\nunsubscribe\nderegister"}
      - {name: the subscription is for another identity, expect: not-exercised, flow: "with imsi\nattach\nunsubscribe\nderegister"}

  - id: ue.deregister.no-further-use
    title: A deregistered UE starts no requests
    spec: TS 24.229
    clause:
      old(network_deregistered || from_ue): 5.1.1.7
      config.release < 8: 5.1.1.6
      else: 5.1.1.6.1
    actor: ue
    severity: error
    on: [deregistered, from_ue]
    when: (deregistered || (confirms_removal ?? false)) && ue.bindings == 0 && !binding.emergency && binding.grants > 0
    # One that leaves within the tolerance may have crossed with the news, unless the UE has confirmed it.
    never: >-
      starts_traffic && ue.bindings == 0 && !binding.emergency
      && (old(from_ue) || now - old(now) > config.tolerance)
    until: register || register_response
    scope: ue
    message: the UE sends {message.method} as if it were still registered
    expected: a new registration first
    actual: "{message.method}"
    doubt: *lossy
    why: The UE has kept state that it had to forget, and the P-CSCF will drop or refuse the request.
    examples:
      - {expect: pass, flow: "with digest\nattach\nderegister\nwait 10s\nattach\nMESSAGE"}
      - {expect: fail, flow: "with digest\nattach\nnotify rejected\nwait 10s\nMESSAGE"}
      - {name: right after confirming the NOTIFY, expect: fail, flow: "with digest\nattach\nnotify rejected\nMESSAGE"}

  - id: ue.notify.deactivated
    title: After `deactivated` the UE registers again
    spec: TS 24.229
    clause: 5.1.1.7
    actor: ue
    severity: error
    on: network_deregistered
    # A 200 OK that lists another contact was for a REGISTER from a new address, which the capture lacks.
    when: notify.own_contact.event == 'deactivated' && !(attempt.pending ?? false) && (binding.listed ?? true)
    expect: register && register.registers
    within: config.patience
    scope: ue
    yields_to: [ue.notify.starts-over]
    label: initial registration
    since: the NOTIFY
    basis: contact deactivated
    why: The network uses this event to move a UE to another S-CSCF or to new identities, and counts on its return.
    examples:
      - {expect: pass, flow: "attach\nnotify deactivated\nwait 5s\nattach"}
      - {expect: fail, flow: "attach\nnotify deactivated\nwait 90s\nalive"}
      - {name: the old contact that a new one replaced, expect: not-exercised, flow: "attach\nregister new-address\nsubscribe\nwait 90s\nalive"}
      - {expect: not-exercised, flow: "attach\nnotify rejected\nwait 90s\nalive"}

  - id: ue.notify.starts-over
    title: A UE that the network has deregistered does not refresh
    spec: TS 24.229
    clause: 5.1.1.7
    actor: ue
    severity: error
    on: from_ue
    when: confirms_removal ?? false
    next: register && register.registers
    check: register.initial
    message: the UE refreshes a registration that the network has ended as {old(binding.end_event)}
    expected: an unprotected initial REGISTER, with no nonce
    actual: a refresh
    why: The binding and its SAs are gone in the network, so the refresh is dropped and the UE stays out of service.
    examples:
      - {expect: pass, flow: "attach\nnotify deactivated\nattach"}
      - {expect: fail, flow: "attach\nNOTIFY\n  replace-all body: state=\"active\" => state=\"terminated\"\n  replace-all body: event=\"...\" => event=\"deactivated\"\n  set Subscription-State: terminated\n200\nREGISTER refresh"}

  - id: ue.notify.rejected
    title: After `rejected` the UE ends its calls
    spec: TS 24.229
    clause: 5.1.1.7
    actor: ue
    severity: error
    on: network_deregistered
    when: notify.own_contact.event == 'rejected' && ue.bindings == 0 && ((binding.sessions > 0) ?? false)
    expect: session_ended && binding.sessions == 0
    within: config.patience
    label: release of the sessions
    since: the NOTIFY
    basis: contact rejected, {binding.sessions} up
    why: The user has lost the right to the service, and a call left up goes on using its bearer.
    examples:
      - {expect: pass, also: [scscf.notify.sessions], flow: "with digest\nattach\ncall\nNOTIFY rejected\n200\nhangup"}
      - {expect: fail, also: [scscf.notify.sessions], flow: "with digest\nattach\ncall\nNOTIFY rejected\n200\nwait 90s\nalive"}

  - id: ue.register.emergency-identity
    title: An emergency registration uses the first identity of the ISIM
    spec: TS 24.229
    clause: 5.1.1.1A
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: binding.emergency && known(config.emergency_identity) && opens_procedure
    check: message.to.uri == config.emergency_identity
    message: the emergency registration is for another identity than the ISIM's first
    why: The operator provisions that identity with the number that the emergency centre calls back.
    examples:
      - {expect: pass, settings: {emergency_identity: "sip:user1@ims.example"}, flow: register sos}
      - {expect: fail, settings: {emergency_identity: "sip:first@ims.example"}, flow: REGISTER sos}

  - id: ue.deregister.not-emergency
    title: The UE lets an emergency registration run out
    spec: TS 24.229
    clause: 5.1.6.6
    actor: ue
    severity: warning
    releases: 7+
    on: register
    when: is_deregistration && opens_procedure
    check: "!binding.emergency"
    message: the UE deregisters its emergency registration
    expected: no deregistration
    actual: expiry 0 for a contact with sos
    why: The emergency centre must be able to call back for as long as the network has granted.
    examples:
      - {expect: pass, flow: "register\nregister sos\nderegister"}
      - {expect: fail, flow: "register sos\nREGISTER deregister sos"}

  - id: ue.subscribe.not-emergency
    title: The UE does not subscribe for an emergency registration
    spec: TS 24.229
    clause: 5.1.6.3
    actor: ue
    severity: warning
    releases: 7+
    on: subscribe
    when: "!transaction.in_dialog"
    # In clear, it may belong to a normal registration from before the capture.
    check: "!binding.emergency || !(has(sa.used) ?? false)"
    message: the UE subscribes to the reg event over its emergency registration
    expected: no SUBSCRIBE
    actual: one on the SAs of the contact with sos
    why: An emergency registration serves emergency calls alone, and the P-CSCF refuses other requests.
    examples:
      - {expect: pass, flow: "register\nregister sos\nsubscribe"}
      - {expect: fail, flow: "register sos\nSUBSCRIBE sos"}
