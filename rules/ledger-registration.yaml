# What is asked of a UE's registration whatever its security mechanism, and the rules that check it.
format: 1

ledger:
  - spec: TS 24.229
    clause: 5.1.1.1A
    statement: A UE with an ISIM authenticates with it and takes its identities and home domain from it.
    rules: [ue.register.home-domain]
    reason: >-
      A capture does not show the card; the domain is checked against the setting home_domain or the
      UE's other headers.
  - spec: TS 24.229
    clause: 5.1.1.1A
    statement: Without an ISIM, the UE derives its identities and home domain from the IMSI.
    rules: [ue.register.derived-domain, ue.register.home-domain]
  - spec: TS 24.229
    clause: 5.1.1.1A
    statement: An emergency registration uses the ISIM's first public identity.
    rules: [ue.register.emergency-identity]
  - spec: TS 24.229
    clause: 5.1.1.1A
    statement: The temporary public identity appears in REGISTER only.
    rules: [ue.request.temporary-identity, ue.subscribe.identity]
  - spec: TS 24.229
    clause: 5.1.1.1A
    statement: A barred temporary identity is hidden from the user.
    reason: That happens on the screen.
  - spec: TS 24.229
    clause: 5.1.1.1A
    statement: A UE that cannot derive its identities does not register.
    reason: It then sends nothing.
  - spec: TS 24.229
    clause: C.4
    statement: After its card is updated, the UE waits for the network to deregister it and then uses the new values.
    rules: [ue.notify.deactivated]
    reason: The update of the card is not in a capture.
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: No new registration starts before the last REGISTER has a final response or has timed out.
    rules: [ue.retry.pending, ue.retry.overtaken]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: An identity is bound to a further contact by the procedures of RFC 5626.
    rules: [ue.register.reg-id, ue.register.supported-outbound]
    reason: Without them the new contact replaces the old, which is legal.
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: A UE that finds its SAs or TLS session dead takes the identities as deregistered and stops their dialogs.
    rules: [ue.retry.stops-dialogs]
    reason: Except for timer F, when the UE concludes this is its own affair.
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: Unprotected REGISTERs go to the port from P-CSCF discovery, or else to the default port.
    rules: [ue.register.pcscf-port]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: From and To hold the identity to be registered, as a SIP URI.
    rules: [ue.register.to, ue.register.from]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: Contact holds a SIP URI with the UE's address or name.
    rules: [ue.register.contact, ue.register.contact-host]
    reason: Whether a name resolves to the UE is not checked.
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: >-
      Contact has +sip.instance if the UE supports GRUU or multiple registrations, and from Rel-10
      if it has an IMEI or MEID.
    rules: [ue.register.instance]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: A UE with both 3GPP and 3GPP2 radios makes its instance ID from the IMEI.
    rules: [ue.register.instance-format]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: With multiple registrations, Contact has reg-id.
    rules: [ue.register.reg-id]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: Contact lists the ICSI and IARI values that the UE means to use.
    rules: [ue.register.icsi, ue.register.iari]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: Via has the UE's address or name, and for UDP the port where it awaits the response.
    rules: [ue.register.via-host]
    reason: With rport the response goes to the source port, so the written one shows no fault.
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: Via has rport with no value.
    rules: [ue.register.rport]
    reason: Over TCP it has no effect and testers do not ask for it, so only UDP is checked.
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: Via has keep with no value, unless keep-alives are turned off or the access has no NAT.
    rules: [ue.register.keep]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: The UE asks for 600000 seconds.
    rules: [ue.register.expiry]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: The Request-URI is the SIP URI of the home domain.
    rules: [ue.register.request-uri, ue.register.home-domain]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: Supported has path, and gruu and outbound if the UE supports those.
    rules: ["ue.register.supported-*"]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: Once an SA or TLS session exists, the REGISTER has P-Access-Network-Info if the UE has the information.
    rules: [ue.register.access-network, ue.register.cell-id]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: From Rel-9, Security-Client announces the UE's media plane mechanisms, labelled mediasec.
    rules: [ue.register.mediasec, ue.register.mediasec-label]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: The UE stores the granted time.
    rules: [ue.refresh.on-time]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: The UE stores the default identity, and takes the registered one as barred if P-Associated-URI lacks it.
    rules: [ue.subscribe.identity, ue.request.temporary-identity]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: The UE stores the Service-Route.
    rules: [ue.subscribe.route, ue.request.route]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: A UE that supports GRUU stores those that it is given.
    rules: [ue.subscribe.gruu]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: If the 200 OK does not require outbound, the UE registers no further flows.
    rules: [ue.register.no-further-flow]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: The UE stores the P-CSCF's media plane mechanisms.
    reason: Using them is optional, and happens in calls.
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: If keep comes back with a value, a UE that may be behind a NAT sends keep-alives.
    rules: [ue.refresh.keep-alives]
    reason: A filtered capture lacks them too, so this is only a note.
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: After 423 the UE asks again, for at least Min-Expires.
    rules: [ue.retry.after-423, ue.retry.min-expires]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: After 305 the UE turns to another P-CSCF.
    rules: [ue.retry.other-pcscf-initial]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: After a refusal with Retry-After, the UE leaves that P-CSCF alone for so long.
    rules: [ue.retry.retry-after]
  - spec: TS 24.229
    clause: 5.1.1.2.1
    statement: After repeated failures the UE backs off as RFC 5626 describes.
    rules: [ue.retry.back-off]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: A further identity is registered over the existing security, or by an initial registration.
    reason: Every REGISTER is one or the other, and is judged as such.
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: A fetch is a refresh without Contact.
    rules: [ue.register.supported-path, ue.register.access-network]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: The UE refreshes 600 s before expiry if more than 1200 s was granted, and otherwise at half time.
    rules: [ue.refresh.on-time]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: The UE refreshes when its capabilities, ICSI values or IARI values change.
    reason: Only the UE knows when they do.
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: From and To hold the identity, or the main URI for RFC 6140, and the Request-URI the home domain.
    rules: [ue.register.to, ue.register.from, ue.register.request-uri, ue.register.home-domain]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: Contact has the UE's address, and its instance ID, reg-id, ICSI values and IARI values as at first.
    rules: [ue.register.contact-host, ue.register.instance, ue.register.reg-id, ue.register.icsi, ue.register.iari]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: Contact keeps the user part that made the binding, when that is refreshed or removed.
    rules: [ue.refresh.contact-user]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: A bulk number contact has bnc and no user part, with gin in Require and Proxy-Require.
    rules: ["ue.register.bulk-*"]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: Via has the UE's address, and keep if keep-alives were agreed.
    rules: [ue.register.via-host, ue.refresh.keep, ue.register.keep]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: The UE asks for 600000 seconds.
    rules: [ue.register.expiry]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: Supported has path, and gruu and outbound if the UE supports those.
    rules: ["ue.register.supported-*"]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: A refresh has P-Access-Network-Info if the UE has the information, and its media plane mechanisms.
    rules: [ue.register.access-network, ue.register.mediasec, ue.register.mediasec-label]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: From the 200 OK the UE takes the new time, Service-Route and GRUUs, and goes on with keep-alives.
    rules: [ue.refresh.on-time, ue.subscribe.route, ue.subscribe.gruu, ue.refresh.keep-alives]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: >-
      The UE stores the GRUU material of RFC 6140 and the media plane mechanisms, and takes the
      services in Feature-Caps as supported.
    reason: None of it shows in registration signalling.
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: After 423 the UE asks again, for at least Min-Expires.
    rules: [ue.retry.after-423, ue.retry.min-expires]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: After 403, 408, 500 or 504 to a refresh, the UE makes an initial registration.
    rules: [ue.retry.registers-again, ue.retry.starts-over]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: After 305 the UE ignores the Contact and makes an initial registration through another P-CSCF.
    rules: [ue.retry.registers-again, ue.retry.starts-over, ue.retry.other-pcscf, ue.retry.ignores-305-contact]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: After 305 or timer F the UE releases its media bearers.
    reason: Bearer signalling is not SIP.
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: After timer F the UE stops the dialogs and transactions of that flow.
    rules: [ue.retry.stops-dialogs]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: >-
      After timer F a UE with multiple registrations forms a new flow, backing off by RFC 5626 when
      attempts fail.
    rules: [ue.retry.new-flow, ue.retry.flow-back-off]
  - spec: TS 24.229
    clause: 5.1.1.4.1
    statement: After 503 with Retry-After the UE may use another P-CSCF, or the same one when the time has passed.
    rules: [ue.retry.retry-after]
  - spec: TS 24.229
    clause: 5.1.1.5.1
    statement: The answer to a challenge has the headers of the REGISTER that was challenged.
    rules: [ue.register.same-identity, ue.register.from, ue.register.expiry, ue.register.supported-path, ue.register.contact-host]
  - spec: TS 24.229
    clause: 5.1.1.5A
    statement: When a NOTIFY shortens its contact, the UE takes the new time and refreshes by it.
    rules: [ue.refresh.after-shortened]
  - spec: TS 24.229
    clause: 5.1.1.5B
    statement: Before it drops an IPv6 address for privacy, the UE ends the dialogs and registrations that use it.
    rules: [ue.deregister.release-dialogs]
    reason: A capture does not show why an address changed, and after any other change no deregistration is due.
  - spec: TS 24.229
    clause: 5.1.1.5B
    statement: It then makes an initial registration and a reg subscription from the new address.
    rules: [ue.subscribe.made]
  - spec: TS 24.229
    clause: 5.1.1.5B
    statement: It builds the address by RFC 8981, and subscribes again to its other event packages.
    reason: Neither is part of registration signalling, and the reason for the change is unknown.
  - spec: TS 24.229
    clause: 5.1.1.5B
    statement: The UE should rather move its dialogs to the new address.
    reason: Session transfer (TS 24.237) is a capability that a capture does not show.
  - spec: TS 24.229
    clause: 5.1.1.6.1
    statement: Before it deregisters, the UE releases the dialogs of that contact and identity.
    rules: [ue.deregister.release-dialogs]
    reason: Only INVITE sessions are followed, and only while the UE has one registration.
  - spec: TS 24.229
    clause: 5.1.1.6.1
    statement: It keeps its last reg subscription, if that is for the identity being deregistered.
    rules: [ue.deregister.keep-subscription]
  - spec: TS 24.229
    clause: 5.1.1.6.1
    statement: From and To hold the identity, and the Request-URI the home domain.
    rules: [ue.register.to, ue.register.from, ue.register.request-uri, ue.register.home-domain]
  - spec: TS 24.229
    clause: 5.1.1.6.1
    statement: Contact and Via have the UE's address or name.
    rules: [ue.register.contact-host, ue.register.via-host]
  - spec: TS 24.229
    clause: 5.1.1.6.1
    statement: Contact has +sip.instance if and only if the UE has an IMEI or MEID, GRUU or multiple registrations.
    rules: [ue.register.instance, ue.deregister.no-flow]
  - spec: TS 24.229
    clause: 5.1.1.6.1
    statement: >-
      Contact has reg-id to remove one flow, and none to remove a contact. Up to Rel-10 it always
      has it with multiple registrations.
    rules: [ue.register.reg-id, ue.deregister.no-flow]
    reason: Which of the two a UE with flows meant is not known.
  - spec: TS 24.229
    clause: 5.1.1.6.1
    statement: The expiry is 0, for each contact if several are removed in one REGISTER.
    reason: That is what shows a REGISTER to be a deregistration.
  - spec: TS 24.229
    clause: 5.1.1.6.1
    statement: >-
      A deregistration has P-Access-Network-Info, the media plane mechanisms, and the marks of RFC
      6140 as a refresh does.
    rules: [ue.register.access-network, ue.register.mediasec, "ue.register.bulk-*"]
  - spec: TS 24.229
    clause: 5.1.1.6.1
    statement: To remove all contacts the UE sends a lone * with Expires 0, and no instance ID or reg-id.
    rules: [ue.deregister.wildcard]
  - spec: TS 24.229
    clause: 5.1.1.6.1
    statement: On the 200 OK the UE forgets the registration.
    rules: [ue.deregister.no-further-use]
  - spec: TS 24.229
    clause: 5.1.1.6.1
    statement: With its last identity gone, the UE takes its reg subscription as ended and deletes its media plane keys.
    reason: Neither needs a message.
  - spec: TS 24.229
    clause: 5.1.1.7
    statement: >-
      When a NOTIFY ends its contact as unregistered, rejected or deactivated, the UE forgets that
      registration.
    rules: [ue.deregister.no-further-use, ue.notify.starts-over]
  - spec: TS 24.229
    clause: 5.1.1.7
    statement: After deactivated the UE makes an initial registration.
    rules: [ue.notify.deactivated, ue.notify.starts-over]
  - spec: TS 24.229
    clause: 5.1.1.7
    statement: After rejected the UE releases the dialogs of those identities.
    rules: [ue.notify.rejected]
  - spec: TS 24.229
    clause: 5.1.6.2A
    statement: A new address during an emergency registration needs a new initial one.
    reason: A capture does not show that the UE still needs the registration.
  - spec: TS 24.229
    clause: 5.1.6.3
    statement: The UE makes no reg subscription for an emergency registration.
    rules: [ue.subscribe.not-emergency]
  - spec: TS 24.229
    clause: 5.1.6.4
    statement: It refreshes an emergency registration only while an emergency call needs it.
    reason: Only the UE knows that it is about to place one; no refresh is demanded.
  - spec: TS 24.229
    clause: 5.1.6.6
    statement: It does not deregister an emergency registration.
    rules: [ue.deregister.not-emergency]
  - spec: TS 24.341
    clause: 5.3.2.2
    statement: A UE that receives SMS over IP registers with +g.3gpp.smsip.
    rules: [ue.register.sms]
  - spec: TS 23.003
    clause: "13.8"
    statement: The instance ID is the IMEI URN without its optional parts, or a UUID if there is no IMEI.
    rules: [ue.register.instance-format]
