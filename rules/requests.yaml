# The UE's answers to NOTIFY, and what its other requests take from the registration.
format: 1

define:
  # A UE discards what comes on the wrong SA, or on none.
  reaches_ue: "!aka || message.protection == 'esp' && message.destination.port == sa.used.ue.port_s"

rules:
  - id: ue.notify.accepted
    title: The UE accepts a NOTIFY of its subscription
    spec: TS 24.229
    clause: 5.1.2.1
    actor: ue
    severity: error
    on: notify
    when: is_welcome_notify ?? false
    next: from_ue && message.status >= 200
    check: message.status < 300
    within: config.timer_f
    scope: transaction
    message: the UE refuses a NOTIFY of its own subscription
    expected: 200 OK
    actual: "{message}"
    why: The S-CSCF ends a subscription whose NOTIFY is refused, and the UE has not taken in what it said.
    examples:
      - {expect: pass, flow: attach}
      - {name: the NOTIFY overtakes the 200, expect: pass, flow: "register\nSUBSCRIBE\nNOTIFY\n200\n200"}
      - {expect: fail, flow: "attach\nNOTIFY\n481"}
      - {name: a NOTIFY for another dialog, expect: not-exercised, also: ["scscf.*"], flow: "register\nSUBSCRIBE\n200\nNOTIFY\n  set To.tag: other\n481"}

  - id: ue.notify.answered
    title: The UE answers a NOTIFY of its subscription
    spec: TS 24.229
    clause: 5.1.2.1
    actor: ue
    severity: error
    on: retransmitted
    # Retransmissions show that the answer is not just missing from the capture.
    when: >-
      hop.to == 'ue' && message.is_request && message.method == 'NOTIFY' && transaction.retransmissions == 2
      && ((is_welcome_notify && reaches_ue) ?? false)
    expect: (from_ue || retransmitted) && hop.from == 'ue' && message.is_response
    within: config.patience
    scope: transaction
    label: response
    since: the retransmitted NOTIFY
    why: The S-CSCF ends a subscription whose NOTIFY times out.
    examples:
      - {expect: pass, flow: "with udp\nattach\nNOTIFY\nwait 2s\nretransmit\nwait 4s\nretransmit\n200"}
      - {expect: fail, flow: "with digest udp\nattach\nNOTIFY\nwait 2s\nretransmit\nwait 4s\nretransmit\nwait 900s\nrefresh"}
      - {name: the capture may lack it, expect: not-exercised, flow: "with digest udp\nattach\nNOTIFY\n200 lost\nwait 900s\nrefresh"}

  - id: ue.notify.not-skipped
    title: The UE does not pass over a NOTIFY of its subscription
    spec: TS 24.229
    clause: 5.1.2.1
    actor: ue
    severity: error
    on: notify
    when: (message.transport == 'udp' && message.protection == 'esp' && is_welcome_notify && reaches_ue) ?? false
    # A later packet on the SA that the answer would have taken has a sequence number that hides none.
    next: >-
      from_ue && (message.method == 'NOTIFY' || now - old(now) > config.patience
      && message.transport == 'udp' && message.spi == old(sa.used.pcscf.spi_s))
    check: message.method == 'NOTIFY'
    unless: retransmitted && message.method == 'NOTIFY' || challenged || register && register.initial
    message: the UE never answered the NOTIFY in frame {old(message.frame)}
    expected: 200 OK
    actual: its next message on that SA is this {message.method}
    why: The S-CSCF ends a subscription whose NOTIFY times out.
    examples:
      - {expect: pass, flow: "with udp\nattach"}
      - {expect: fail, flow: "with udp\nattach\nNOTIFY\nwait 900s\nrefresh"}
      - {name: the capture lacks it, expect: inconclusive, flow: "with udp\nattach\nNOTIFY\n200 lost\nwait 900s\nrefresh"}

  - id: ue.notify.access-network
    title: The answer to a NOTIFY has P-Access-Network-Info
    spec: TS 24.229
    clause: 5.1.2A.1.1
    actor: ue
    severity: error
    on: from_ue
    when: message.status == 200 && has(subscription) && (config.has_access_info ?? ue.named_access)
    check: has(message.access_network)
    message: P-Access-Network-Info is missing
    header: P-Access-Network-Info
    expected: the access type, and the cell if there is one
    actual: no such header
    why: The network learns where the UE is now from each of its messages.
    examples:
      - {expect: pass, flow: attach}
      - {expect: fail, flow: "attach\n  in ok remove P-Access-Network-Info"}

  - id: ue.request.temporary-identity
    title: A barred temporary identity is used in REGISTER only
    spec: TS 24.229
    clause: 5.1.1.1A
    actor: ue
    severity: error
    on: from_ue
    when: >-
      message.is_request && message.method != 'REGISTER' && !transaction.in_dialog && !binding.emergency
      && ((has(binding.default_identity) && !binding.is_associated(binding.identity)
      && is_temporary(binding.identity) && message.request_uri.scheme != 'urn') ?? false)
    check: >-
      !message.from.uri.same_target(binding.identity)
      && !message.preferred_identities.exists(u, u.same_target(binding.identity))
    yields_to: [ue.subscribe.identity, ue.subscribe.from-to]
    message: the UE sends {message.method} under its temporary identity
    header: From
    related: [grant]
    expected: an identity from P-Associated-URI, such as {binding.default_identity}
    actual: "{binding.identity}"
    why: The identity is barred, and shows the IMSI to the other party.
    examples:
      - {expect: pass, flow: "with imsi\nattach\ncall"}
      - {expect: fail, flow: "with imsi\nattach\nMESSAGE\n  set From: <$temporary_impu>;tag=1"}

  - id: ue.request.route
    title: Any new request has the P-CSCF and then the Service-Route in Route
    spec: TS 24.229
    clause: 5.1.2A.1.1
    actor: ue
    severity: error
    on: from_ue
    when: config.check_other_requests && is_other_request && !transaction.in_dialog && route_is_settled
    check: follows_service_route
    message: Route is not the P-CSCF followed by the Service-Route of the last 200 OK
    header: Route
    related: [grant]
    expected: "the P-CSCF{has(grant.service_route[0]) ? ', then ' + string(grant.service_route) : ' alone'}"
    actual: "{has(message.route[0]) ? string(message.route) : 'no Route'}"
    why: Service-Route leads to the S-CSCF that holds the registration. The P-CSCF refuses or rewrites any other.
    examples:
      - {expect: pass, settings: &all {check_other_requests: true}, flow: "attach\ncall"}
      - {expect: fail, settings: *all, flow: "attach\nINVITE\n  set Route: <sip:$pcscf:$port_ps;lr>"}

  - id: ue.request.access-network
    title: Any request but ACK and CANCEL has P-Access-Network-Info
    spec: TS 24.229
    clause: 5.1.2A.1.1
    actor: ue
    severity: error
    on: from_ue
    when: config.check_other_requests && is_other_request && (config.has_access_info ?? ue.named_access)
    check: has(message.access_network)
    message: P-Access-Network-Info is missing
    header: P-Access-Network-Info
    expected: the access type, and the cell if there is one
    actual: no such header
    why: The network learns where the UE is now from each of its messages.
    examples:
      - {expect: pass, settings: *all, flow: "attach\ncall\nhangup"}
      - {expect: fail, settings: *all, flow: "attach\nMESSAGE\n  remove P-Access-Network-Info"}
