# The S-CSCF's answers to REGISTER: TS 24.229 5.4.1.2 and 5.4.1.4.
format: 1

define:
  registrar_accepts: message.status < 300 && has(register)
  registrar_challenges: message.status == 401 && aka
  aka_challenges: message.www_authenticates.filter(c, c.is_aka)
  # Gm shows the protection itself; the core shows what the P-CSCF said of it.
  arrived_protected: >-
    hop.gm ? request.protection != 'clear'
      : request.authorization.integrity_protected in ['yes', 'tls-connected', 'auth-done']
  protection_is_visible: >-
    hop.gm ? !ue.seen_in_core && known(request.protection) : known(request.authorization)
  protection_seen: >-
    hop.gm ? 'it left the UE outside ESP, so either the P-CSCF marked it as protected or the S-CSCF did not ask'
      : has(request.authorization.integrity_protected)
      ? 'integrity-protected="' + string(request.authorization.integrity_protected) + '"'
      : 'it has no integrity-protected parameter'
  contact_was_replaced: has(binding.replaced_contact) && !binding.emergency
  is_replaced_contact(uri): uri.same_target(binding.replaced_contact) && !uri.has_param('sos')
  lists_replaced_contact: >-
    bound ? message.contacts.exists(c, is_replaced_contact(c.uri) && !has(c.reg_id) && c.expires != 0s)
      : message.reginfo.contacts.exists(c, is_replaced_contact(c.uri) && !has(c.reg_id) && c.state == 'active')

rules:
  - id: scscf.register.protected
    title: With IMS AKA, only a protected REGISTER gets a 200
    spec: TS 24.229
    clause: 5.4.1.2.1
    actor: s-cscf
    on: scscf_responds
    when: registrar_accepts && aka && !(register.deregisters ?? false) && protection_is_visible
    check: arrived_protected
    message: a REGISTER that was not protected was accepted instead of challenged
    expected: a 401
    actual: "{message} to the REGISTER in frame {request.frame}; {protection_seen}"
    related: [request]
    yields_to: [pcscf.sa.accepts-clear]
    doubt:
      - &stripped {when: ue.looks_decrypted, because: "{stripped_reason}"}
      - &relayed {when: ue.relay_before_pcscf, because: "{relay_reason}"}
    why: Without the SAs nothing ties the REGISTER to the SIM, so anyone who saw an answer could replay it.
    examples:
      - {expect: pass, flow: "with taps=both\nregister"}
      - {expect: pass, name: Gm alone, flow: register}
      - expect: fail
        also: [pcscf.register.integrity-protected]
        flow: |
          with taps=both
          register
            in answer at p-i set Authorization.integrity-protected: "no"
      - expect: fail
        name: Gm alone
        also: [ue.*]
        flow: |
          register
            in answer send clear

  - id: scscf.deregister.protected
    title: With IMS AKA, only a protected deregistration counts
    spec: TS 24.229
    clause: 5.4.1.4
    actor: s-cscf
    on: scscf_responds
    when: registrar_accepts && aka && (register.deregisters ?? false) && !register.from_network && protection_is_visible
    check: arrived_protected
    message: a deregistration that was not protected was accepted instead of challenged
    expected: a 401
    actual: "{message} to the REGISTER in frame {request.frame}; {protection_seen}"
    related: [request]
    yields_to: [pcscf.sa.accepts-clear]
    doubt:
      - *stripped
      - *relayed
    why: Anyone who knows the identities could otherwise take the user off the network.
    examples:
      - {expect: pass, flow: "with taps=both\nattach\nderegister"}
      - expect: fail
        also: [pcscf.register.integrity-protected]
        flow: |
          with taps=both
          attach
          deregister
            at p-i set Authorization.integrity-protected: "no"

  - id: scscf.challenge.algorithm
    title: A UE that asks for IMS AKA gets an AKA challenge
    spec: TS 24.229
    clause: 5.4.1.2.1
    actor: s-cscf
    on: scscf_responds
    when: registrar_challenges && !(transaction.original.security_client.exists(m, m.name == 'tls') ?? true)
    check: message.www_authenticates.exists(c, c.algorithm in ['AKAv1-MD5', 'AKAv2-MD5', 'AKAv2-SHA-256'])
    message: the 401 has no AKA challenge
    expected: algorithm AKAv1-MD5 or AKAv2-SHA-256
    actual: "{has(message.www_authenticate) ? message.www_authenticate.algorithm ?? 'no algorithm' : 'no WWW-Authenticate'}"
    header: WWW-Authenticate
    why: A SIM can answer nothing else, and without RAND there are no keys for the SAs.
    examples:
      - {expect: pass, flow: register}
      - {expect: pass, flow: "REGISTER\n401 both"}
      - expect: fail
        flow: |
          REGISTER
          401
            set WWW-Authenticate.algorithm: MD5
      - expect: fail
        name: the UE answers with AKA all the same, and is not blamed
        flow: |
          register
            in 401 remove WWW-Authenticate.algorithm
            in answer set Authorization.algorithm: AKAv1-MD5

  - id: scscf.challenge.realm
    title: An AKA challenge names a realm
    spec: TS 24.229
    clause: 5.4.1.2.1
    actor: s-cscf
    on: scscf_responds
    when: registrar_challenges && aka_challenges.size() > 0
    check: aka_challenges.all(c, c.realm.size() > 0)
    message: the challenge has no realm
    expected: a globally unique name of the S-CSCF
    actual: none
    header: WWW-Authenticate
    why: The realm is part of the digest, so the UE cannot compute a response without it.
    examples:
      - {expect: pass, name: another realm than the home domain, flow: "with realm=scscf.example\nregister"}
      - {expect: fail, flow: "REGISTER\n401\n  remove WWW-Authenticate.realm"}

  - id: scscf.challenge.nonce
    title: The nonce of an AKA challenge holds RAND and AUTN
    spec: TS 24.229
    clause: 5.4.1.2.1
    actor: s-cscf
    on: scscf_responds
    when: registrar_challenges && aka_challenges.size() > 0
    check: aka_challenges.all(c, c.nonce_is_aka)
    message: the nonce is not the base64 of RAND and AUTN
    expected: base64 of at least 32 bytes
    actual: "{aka_challenges.first().nonce ?? 'no nonce'}"
    header: WWW-Authenticate
    why: The SIM gets nothing to compute with, and the UE usually falls silent.
    examples:
      - {expect: pass, flow: register}
      - {expect: fail, flow: "REGISTER\n401\n  set WWW-Authenticate.nonce: \"c2hvcnQ=\""}

  - id: scscf.challenge.keys
    title: An AKA challenge carries ik and ck to the P-CSCF
    spec: TS 24.229
    clause: 5.4.1.2.1
    actor: s-cscf
    on: scscf_responds
    when: >-
      registrar_challenges && !hop.gm && aka_challenges.size() > 0
      && (request.authorization.integrity_protected ?? 'no') != 'tls-connected'
    check: aka_challenges.exists(c, c.ik_well_formed && c.ck_well_formed)
    message: the challenge lacks a usable ik or ck
    expected: both, as 32 hex digits each
    actual: >-
      ik {aka_challenges.first().ik_well_formed ? 'is fine' : aka_challenges.first().has_ik ? 'is malformed' : 'is missing'},
      ck {aka_challenges.first().ck_well_formed ? 'is fine' : aka_challenges.first().has_ck ? 'is malformed' : 'is missing'}
    header: WWW-Authenticate
    doubt: *relayed
    why: The P-CSCF has no other source for the keys of the SAs.
    examples:
      - {expect: pass, flow: "with taps=core\nregister"}
      - {expect: not-exercised, name: Gm never has them, flow: register}
      - {expect: fail, flow: "with taps=core\nREGISTER\n401\n  remove WWW-Authenticate.ck"}

  - id: scscf.challenge.fresh
    title: Each challenge has a higher sequence number than the last
    spec: TS 33.203
    clause: 6.1.1
    actor: s-cscf
    severity: warning
    on: scscf_responds
    when: registrar_challenges && known(message.sqn_fresh) && !has(request.authorization.auts)
    check: message.sqn_fresh
    message: SQN has gone backwards or stood still
    expected: an SQN above that of every earlier challenge
    actual: a lower or equal one
    header: WWW-Authenticate
    why: A SIM refuses a sequence number that it has seen, and every refusal costs a resynchronisation.
    examples:
      - {expect: pass, flow: "attach\nreauthenticate"}
      - {expect: fail, flow: "attach\nREGISTER\n401 sqn=old"}

  - id: scscf.register.checks-response
    title: A wrong response to a challenge gets no 200
    spec: TS 24.229
    clause: 5.4.1.2.2
    actor: s-cscf
    severity: warning
    on: scscf_responds
    # A digest password that was given to imscheck may itself be the wrong one; AUTN proves a K.
    when: has(register) && aka && (register.answers_challenge ?? false) && !(request.response_valid ?? true)
    check: message.status >= 300
    message: an answer whose digest is wrong was accepted
    expected: a 403
    actual: "{message}"
    related: [request]
    why: A registrar that does not check the response authenticates nobody.
    examples:
      - {expect: pass, also: [ue.*], flow: "with taps=both\nREGISTER\n401\nREGISTER password=wrong\n403"}
      - {expect: fail, also: [ue.*], flow: "REGISTER\n401\nREGISTER password=wrong\n200"}

  - id: scscf.grant.rspauth
    title: An rspauth in the 200 is right
    spec: RFC 3310
    clause: "3.5"
    actor: s-cscf
    severity: warning
    on: scscf_responds
    when: registrar_accepts && known(message.rspauth_valid) && (request.response_valid ?? false)
    check: message.rspauth_valid
    message: rspauth does not fit the secret that the UE's response fits
    expected: the digest over the same secret, with an empty method
    actual: "{message.authentication_info.rspauth}"
    header: Authentication-Info
    why: A UE that checks rspauth concludes that it is not talking to its own network.
    examples:
      - {expect: pass, flow: "with digest\nregister"}
      - expect: fail
        also: [ue.*]
        flow: |
          with digest
          register
            in 200 set Authentication-Info.rspauth: "00000000000000000000000000000000"

  - id: scscf.grant.contact
    title: The 200 lists the contact that it has bound
    spec: RFC 3261
    clause: "10.3"
    actor: s-cscf
    on: bound
    when: known(binding.listed) && known(request.contact) && (register.registers ?? false)
    check: binding.listed
    message: the 200 does not list the UE's contact
    expected: "{binding.contact}"
    actual: "{message.contacts.size() > 0 ? string(message.contacts.map(c, c.uri)) : 'no Contact'}"
    header: Contact
    why: The UE reads its expiry from its own contact. Some give up when they cannot find it.
    examples:
      - {expect: pass, flow: register}
      - {expect: fail, flow: "register\n  in 200 remove Contact\n  in 200 set Expires: 3600"}

  - id: scscf.grant.expiry
    title: The registrar grants no more time than was asked for
    spec: RFC 3261
    clause: "10.3"
    actor: s-cscf
    severity: warning
    on: bound
    when: known(binding.granted) && known(request.expiry) && has(request.expiry)
    check: binding.granted <= request.expiry
    message: the 200 grants more time than the UE asked for
    header: Contact
    why: The UE may keep its own, shorter time, and the two ends then disagree about the binding.
    examples:
      - {expect: pass, flow: register}
      - {expect: fail, flow: "register\n  in 200 set Contact.expires: 700000"}

  - id: scscf.grant.associated-uri
    title: The 200 lists the associated identities
    spec: TS 24.229
    clause: 5.4.1.2.2F
    actor: s-cscf
    severity: warning
    on: bound
    when: (register.initial ?? false) && !binding.emergency
    check: message.associated_uris.size() > 0
    message: the 200 has no P-Associated-URI
    expected: the default identity first, then the others that are not barred
    actual: none
    why: The UE must then treat its identity as barred, and has none to subscribe or call with.
    examples:
      - {expect: pass, flow: register}
      - {expect: fail, flow: "register\n  in 200 remove P-Associated-URI"}

  - id: scscf.grant.service-route
    title: The 200 has a Service-Route
    spec: TS 24.229
    clause: 5.4.1.2.2F
    actor: s-cscf
    severity: warning
    # An SBC may keep the route for itself, so Gm alone proves nothing.
    on: scscf_responds
    when: registrar_accepts && !hop.gm && (register.initial ?? false) && !binding.emergency
    check: message.service_route.size() > 0
    message: the 200 has no Service-Route
    expected: the S-CSCF's URI
    actual: none
    doubt: *relayed
    why: The UE's later requests have no route to the S-CSCF that serves it.
    examples:
      - {expect: pass, flow: "with taps=core\nregister"}
      - {expect: fail, flow: "with taps=core\nregister\n  in 200 remove Service-Route"}

  - id: scscf.grant.path
    title: The 200 repeats the REGISTER's Path
    spec: TS 24.229
    clause: 5.4.1.2.2F
    actor: s-cscf
    severity: warning
    on: scscf_responds
    when: >-
      registrar_accepts && !hop.gm && (register.initial ?? false) && ((request.path.size() > 0) ?? false)
    check: message.path.size() > 0
    message: the 200 has no Path
    expected: "{request.path}"
    actual: none
    doubt: {when: ue.extra_hop, because: a border node may have taken it out}
    why: Nothing then shows that the S-CSCF has stored the route to the UE.
    examples:
      - {expect: pass, flow: "with taps=core\nregister"}
      - {expect: not-exercised, name: Gm alone, flow: register}
      - {expect: fail, flow: "with taps=core\nregister\n  in 200 remove Path"}

  - id: scscf.register.min-expires
    title: A 423 says what the minimum is
    spec: RFC 3261
    clause: "10.3"
    actor: s-cscf
    on: scscf_responds
    when: message.status == 423 && has(register)
    check: has(message.min_expires)
    message: the 423 has no Min-Expires
    why: The UE cannot know what to ask for next.
    examples:
      - {expect: pass, flow: "with taps=core\nREGISTER\n423"}
      - {expect: fail, flow: "with taps=core\nREGISTER\n423\n  remove Min-Expires"}
      - {expect: fail, name: Gm alone, flow: "REGISTER\n423\n  remove Min-Expires"}

  - id: scscf.register.old-contact-removed
    title: A new contact replaces the old one
    spec: TS 24.229
    clause: 5.4.1.2.1
    actor: s-cscf
    on: [bound, scscf_notifies]
    when: contact_was_replaced && binding.state == 'registered' && !(bound && binding.since.time == now)
    check: "!lists_replaced_contact"
    message: the old contact is still bound after the UE registered a new one
    expected: "{binding.replaced_contact} removed after the registration in {binding.since}"
    actual: it is still listed as active
    related: [binding.since]
    once: true
    why: Calls are forked to an address that the UE has left, and wait there for a timeout.
    examples:
      - {expect: pass, flow: "attach\nregister new-address\nsubscribe\nrefresh"}
      - expect: fail
        flow: |
          attach
          register new-address
          subscribe
          refresh
            in 200 add Contact: <sip:ue@10.64.0.1:6000>;expires=3000
      - expect: fail
        name: a new contact at the same address
        flow: |
          register
            replace Contact: sip:ue@ => sip:old@
          register
            replace Contact: sip:...@ => sip:new@
          refresh
            in 200 add Contact: <sip:old@10.64.0.1:6000>;expires=3000

  - id: scscf.register.old-contact-notified
    title: Subscribers are told that the old contact is gone
    spec: TS 24.229
    clause: 5.4.1.2.1
    actor: s-cscf
    # On Gm the NOTIFY may never appear: the P-CSCF has dropped the old SAs.
    on: bound
    when: >-
      contact_was_replaced && binding.since.time == now && ue.dialogs_in_core && !has(request.contact.reg_id)
      && binding.replaced_contact.host != binding.contact.host
      && (binding.subscribed ?? false) && !binding.replacement_notified
    expect: scscf_notifies && binding.replacement_notified
    within: config.patience
    unless: unbound || ((bound || scscf_notifies) && (lists_replaced_contact ?? false))
    label: NOTIFY that ends the old contact
    since: the 200 OK for the new one
    why: The old P-CSCF keeps its state for the UE until it is told.
    examples:
      - {expect: pass, flow: "with taps=both\nattach\nregister new-address\nsubscribe"}
      - expect: fail
        flow: |
          with taps=core
          attach
          REGISTER new-address
          401
          REGISTER
          200
          wait 90s
      - expect: not-exercised
        name: the core side shows nothing but REGISTER
        flow: |
          with taps=both
          register
          subscribe lost=core
          REGISTER new-address
          401
          REGISTER
          200
          wait 90s
