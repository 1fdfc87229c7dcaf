# The UE's subscription to the reg event, and its answers to the NOTIFYs.
format: 1

settings:
  check_other_requests:
    type: bool
    default: false
    about: Whether calls and messages are held to the rules on Route and P-Access-Network-Info too

define:
  opens_subscription: "!transaction.in_dialog && !binding.emergency"
  # Without credentials, a refresh that comes after the expiry looks like an initial REGISTER.
  renews_lapsed_binding: (binding.ended_by == 'expiry' && (giba || nass_bundled) && request.cseq > 1) ?? false
  same_identity(a, b): a.same_target(b) || a == b
  # If the network lists a tel URI first, the UE cannot both use the default and use a SIP URI.
  may_subscribe_as(uri): >-
    same_identity(uri, binding.default_identity) || binding.is_associated(uri)
    && (same_identity(uri, binding.identity) || ue.bindings > 1 || !is_sip(binding.default_identity))
  # With several registrations, or a refresh under way, another 200 OK may be the one that counts.
  route_is_settled: ue.bindings == 1 && !has(attempt) && (has(grant) ?? false)
  follows_service_route: has(message.route[0]) && message.route == [message.route[0]] + grant.service_route
  names_own_host(uri): "!has(uri.ip) || uri.host == binding.contact.host || uri.ip == message.source.ip"
  own_gruus: grant.contacts.filter(c, has(c.pub_gruu) && c.instance == binding.request.contact.instance)
  is_other_request: >-
    message.is_request && !binding.emergency && message.request_uri.scheme != 'urn'
    && !(message.method in ['REGISTER', 'ACK', 'CANCEL']) && !subscribe
  # The NOTIFY is sound, and for a subscription that the UE must still have.
  is_welcome_notify: >-
    !transaction.answered && known(subscription.notifies) && subscription.start.time >= binding.since.time
    && (network_deregistered || binding.state == 'registered' && !subscription.terminated)
    && attempt.procedure != 'deregistration' && has(message.subscription_state) && message.event == 'reg'
    && message.to.tag == subscription.request.from.tag && !has(message.reginfo.problem)
    && (has(message.reginfo) || !has(message.content_type))

rules:
  - id: ue.subscribe.made
    title: After an initial registration the UE subscribes to the reg event
    spec: TS 24.229
    clause: 5.1.1.3
    actor: ue
    severity: error
    on: registered
    # With no challenge to go by, a refresh that follows a gap looks like an initial REGISTER.
    when: >-
      (register.initial ?? false) && !binding.emergency
      && (!(register.after_gap || attempt.began_after_gap) || (register.answers_challenge ?? false))
      && ((!binding.subscribed || register.new_contact) ?? false)
      && !renews_lapsed_binding
      && (ue.bindings == 1 || (has(request.contact.reg_id) ?? false))
    expect: subscribe
    within: config.patience
    unless: deregistered || unbound && !expired || register && register.deregisters
    scope: ue
    doubt:
      - when: ue.subscribed_unseen
        because: a later message belongs to a subscription whose SUBSCRIBE the capture lacks
      # A late one may be a second try: with its own Call-ID, it shows no jump in CSeq.
      - {when: ue.may_lack_messages, because: "{lossy_reason}"}
    label: SUBSCRIBE to the reg event
    since: the 200 OK
    why: Only through it does the UE hear that the network has deregistered it or wants it to authenticate again.
    examples:
      - {expect: pass, flow: attach}
      - {expect: fail, flow: "register\nwait 1800s\nrefresh"}
      - {name: for a new contact too, expect: fail, flow: "attach\nregister new-address\nwait 90s\nalive"}
      - {name: a later NOTIFY shows it, expect: inconclusive, flow: "with giba udp\nregister\nsubscribe lost\nwait 900s\nnotify"}
      - {name: the capture ends first, expect: not-exercised, flow: "register\nwait 10s"}
      - {expect: not-exercised, flow: "register sos\nwait 90s\nalive"}

  - id: ue.subscribe.identity
    title: The UE subscribes for its default identity, or for the registered one if that is not barred
    spec: TS 24.229
    clause: 5.1.1.3
    actor: ue
    severity: error
    on: subscribe
    when: opens_subscription && binding.state == 'registered' && (has(binding.default_identity) ?? false)
    check: may_subscribe_as(message.request_uri)
    message: >-
      the UE subscribes for {same_identity(message.request_uri, binding.identity)
      ? 'a barred identity, which P-Associated-URI does not list'
      : 'neither its default identity nor the registered one'}
    related: [grant]
    expected: "{binding.default_identity}"
    actual: "{message.request_uri}"
    why: The S-CSCF refuses requests for a barred identity, which leaves the UE without a subscription.
    examples:
      - {expect: pass, flow: "with imsi\nattach"}
      - expect: fail
        flow: |
          with imsi
          register
          SUBSCRIBE
            set uri: $temporary_impu
            set From: <$temporary_impu>;tag=1
            set To: <$temporary_impu>

  - id: ue.subscribe.from-to
    title: From and To hold the identity in the Request-URI
    spec: TS 24.229
    clause: 5.1.1.3
    actor: ue
    severity: error
    on: subscribe
    when: opens_subscription && ((has(message.from) && has(message.to)) ?? false)
    check: same_identity(message.from.uri, message.request_uri) && same_identity(message.to.uri, message.request_uri)
    yields_to: [ue.subscribe.identity]
    message: the Request-URI, From and To do not hold one identity
    expected: "{message.request_uri} in both"
    actual: From {message.from.uri}, To {message.to.uri}
    why: The S-CSCF lets users watch their own registration only.
    examples:
      - {expect: pass, flow: attach}
      - {expect: fail, flow: "register\nSUBSCRIBE\n  set From: <sip:other@$domain>;tag=1"}

  - id: ue.subscribe.sip-uri
    title: The UE subscribes with a SIP URI
    spec: TS 24.229
    clause: 5.1.1.3
    actor: ue
    severity: note
    on: subscribe
    when: opens_subscription
    check: is_sip(message.request_uri)
    yields_to: [ue.subscribe.identity, ue.subscribe.from-to]
    once: true
    message: the UE subscribes with a {message.request_uri.scheme} URI, as happens when the network lists one first in P-Associated-URI
    expected: a SIP URI
    actual: "{message.request_uri}"
    why: The clause asks both for the default identity and for a SIP URI. Only the network can make the two agree.
    examples:
      - {expect: pass, flow: attach}
      - expect: fail
        also: ["scscf.*"]
        flow: |
          register
            in 200 set P-Associated-URI: <$tel>, <$impu>
          SUBSCRIBE

  - id: ue.subscribe.expiry
    title: The UE asks for a subscription of 600000 seconds
    spec: TS 24.229
    clause: 5.1.1.3
    actor: ue
    severity: error
    on: subscribe
    when: "!binding.emergency && message.expires != 0s"
    # A second try after 423 asks for more. Only CSeq tells of a 423 that the capture lacks.
    check: >-
      message.expires == ims_expiry
      || message.expires > ims_expiry && (ue.subscribed_too_brief || message.cseq > 1)
    message: "the UE asks for {has(message.expires) ? string(message.expires) : 'no particular time'}, not 600000 s"
    header: Expires
    expected: 600000 s
    actual: "{has(message.expires) ? string(message.expires) : 'no Expires'}"
    why: The subscription is meant to outlast the registration, so that the UE hears of its end.
    examples:
      - {expect: pass, flow: "attach\nunsubscribe"}
      - {expect: fail, flow: "register\nSUBSCRIBE expires=3600"}
      - {name: more than is due, expect: fail, flow: "register\nSUBSCRIBE expires=700000"}
      - {name: a new dialog after 423, expect: pass, flow: "register\nSUBSCRIBE\n423\nSUBSCRIBE initial expires=700000\n  set CSeq: 1 SUBSCRIBE"}

  - id: ue.subscribe.route
    title: Route holds the P-CSCF and then the Service-Route
    spec: TS 24.229
    clause: 5.1.2A.1.1
    actor: ue
    severity: error
    on: subscribe
    when: opens_subscription && route_is_settled
    check: follows_service_route
    message: Route is not the P-CSCF followed by the Service-Route of the last 200 OK
    header: Route
    related: [grant]
    expected: "the P-CSCF{has(grant.service_route[0]) ? ', then ' + string(grant.service_route) : ' alone'}"
    actual: "{has(message.route[0]) ? string(message.route) : 'no Route'}"
    why: Service-Route leads to the S-CSCF that holds the registration. The P-CSCF refuses or rewrites any other.
    examples:
      - {expect: pass, flow: attach}
      - name: the route of a later 200 OK
        expect: pass
        flow: |
          register
          refresh
            in 200 set Service-Route: <sip:a.example;lr>, <sip:b.example;lr>
          SUBSCRIBE
      - {expect: fail, flow: "register\nSUBSCRIBE\n  set Route: <sip:$pcscf:$port_ps;lr>"}
      - {expect: fail, flow: "register\nSUBSCRIBE\n  remove Route"}

  - id: ue.subscribe.route-pcscf
    title: The first Route names the P-CSCF that the request goes to
    spec: TS 24.229
    clause: 5.1.2A.1.1
    actor: ue
    severity: error
    on: subscribe
    # Transport mode ESP shows that nothing has translated the destination.
    when: opens_subscription && ((message.protection == 'esp' && has(message.route[0].ip) && !behind_nat) ?? false)
    check: message.route[0].ip == message.destination.ip
    yields_to: [ue.subscribe.route]
    message: the first Route is not the UE's P-CSCF
    header: Route
    why: The P-CSCF removes only an entry that names itself, and then finds that the rest is not the Service-Route.
    examples:
      - {expect: pass, flow: attach}
      - {expect: fail, flow: "register\nSUBSCRIBE\n  replace Route: $pcscf: => 192.0.2.99:"}

  - id: ue.subscribe.contact
    title: Contact holds the registered address, or a GRUU
    spec: TS 24.229
    clause:
      config.release <= 8: 5.1.1.3
      else: 5.1.2A.1.1
    actor: ue
    severity: error
    on: subscribe
    when: opens_subscription && known(message.source) && (has(binding.contact) ?? false)
    check: >-
      is_sip(message.contact.uri) && (names_own_host(message.contact.uri) || message.contact.uri.has_param('gr')
      || ue.has_address(message.contact.uri.ip) || behind_nat || may_be_own(message.contact.uri.ip))
    message: Contact does not hold the address that the UE registered
    header: Contact
    expected: a SIP URI with {binding.contact.host}, or a GRUU
    actual: "{has(message.contact) ? string(message.contact) : 'no Contact'}"
    why: The NOTIFYs are sent there, and the P-CSCF has SAs for the registered address only.
    examples:
      - {expect: pass, flow: attach}
      - {expect: pass, flow: "with gruu\nattach"}
      - {expect: fail, flow: "register\nSUBSCRIBE\n  replace Contact: $ue => 10.9.9.9"}

  - id: ue.subscribe.via-host
    title: Via holds the registered address
    spec: TS 24.229
    clause: 5.1.2A.1.1
    actor: ue
    severity: error
    on: subscribe
    when: (has(message.via.ip) && binding.contact.ip == message.source.ip) ?? false
    check: message.via.ip == message.source.ip || may_be_own(message.via.ip)
    message: Via does not hold the address that the UE registered
    header: Via
    expected: "{message.source.ip}"
    actual: "{message.via.ip}"
    why: The P-CSCF knows the sender by this address.
    examples:
      - {expect: pass, flow: attach}
      - {expect: fail, flow: "register\nSUBSCRIBE\n  replace Via: $ue => 10.9.9.9"}

  - id: ue.subscribe.gruu
    title: A UE that was given a GRUU uses it as its Contact
    spec: TS 24.229
    clause: 5.1.2A.1.1
    actor: ue
    # The clause's header list only lifts the port rule for a GRUU; a tester's default message uses it.
    severity: note
    releases: 8+
    on: subscribe
    when: >-
      opens_subscription && (('gruu' in binding.request.supported && has(own_gruus[0])
      && !binding.contact.has_param('bnc') && same_identity(message.from.uri, binding.identity)) ?? false)
    check: message.contact.uri.has_param('gr')
    yields_to: [ue.subscribe.contact]
    message: Contact is not the GRUU that the 200 OK gave
    header: Contact
    related: [grant]
    expected: "{own_gruus[0].pub_gruu}"
    actual: "{message.contact.uri}"
    why: A GRUU still reaches the UE after its address or flow has changed.
    examples:
      - {expect: pass, flow: "with gruu\nattach"}
      - {expect: fail, flow: "with gruu\nregister\nSUBSCRIBE\n  set Contact: <$contact>"}

  - id: ue.subscribe.outbound
    title: With multiple registrations, Contact has ob and +sip.instance
    spec: TS 24.229
    clause: 5.1.1.3
    actor: ue
    severity: error
    releases: 8
    on: subscribe
    when: opens_subscription && (('outbound' in binding.request.supported && !message.contact.uri.has_param('gr')) ?? false)
    check: message.contact.uri.has_param('ob') && has(message.contact.instance)
    yields_to: [ue.subscribe.contact]
    message: Contact lacks ob or +sip.instance
    header: Contact
    expected: both
    actual: "{message.contact}"
    why: They make the P-CSCF send the NOTIFYs over the flow that the SUBSCRIBE came on.
    examples:
      - {expect: pass, flow: "with outbound\nattach"}
      - {expect: fail, flow: "with outbound\nregister\nSUBSCRIBE\n  set Contact: <$contact>"}

  - id: ue.subscribe.access-network
    title: A SUBSCRIBE has P-Access-Network-Info
    spec: TS 24.229
    clause:
      config.release <= 8: 5.1.1.3
      else: 5.1.2A.1.1
    actor: ue
    severity: error
    on: subscribe
    when: knows_access
    check: has(message.access_network)
    doubt:
      when: "!known(config.has_access_info) && !ue.named_access"
      because: no message of the UE has this header, so it may lack the information; set has_access_info
    message: P-Access-Network-Info is missing
    header: P-Access-Network-Info
    expected: the access type, and the cell if there is one
    actual: no such header
    why: The network learns where the UE is now from each of its messages.
    examples:
      - {expect: pass, flow: attach}
      - {expect: fail, flow: "register\nSUBSCRIBE\n  remove P-Access-Network-Info"}

  - id: ue.subscribe.same-dialog
    title: A later SUBSCRIBE keeps the dialog's From tag
    spec: TS 24.229
    clause: 5.1.2.1
    actor: ue
    severity: error
    on: subscribe
    when: transaction.in_dialog && (has(subscription.request.from.tag) ?? false)
    check: message.from.tag == subscription.request.from.tag
    message: the From tag is not that of the subscription
    why: The S-CSCF finds no such dialog and answers 481, while the old subscription runs out.
    examples:
      - {expect: pass, flow: "attach\nsubscribe"}
      - {expect: fail, flow: "attach\nSUBSCRIBE\n  set From.tag: other"}

  - id: ue.subscribe.refresh
    title: The UE refreshes its subscription in time
    spec: TS 24.229
    clause: 5.1.1.3
    actor: ue
    severity: warning
    on: [subscribed, notify]
    when: "!binding.emergency && !subscription.terminated && known(subscription.remaining) && binding.state == 'registered'"
    expect: subscribe
    within: "subscription.remaining > 1200s ? subscription.remaining - 600s : subscription.remaining / 2"
    unless: >-
      deregistered || unbound || register && (register.deregisters || register.initial)
      || notify && subscription.terminated
    label: refresh of the subscription
    since: the last word on its expiry
    basis: "{int(subscription.remaining)} s left"
    why: Once it runs out, the UE no longer hears that the network has deregistered it.
    examples:
      - {expect: pass, flow: "register\nsubscribe grant=600\nwait 300s\nsubscribe"}
      - {expect: fail, flow: "register\nsubscribe grant=600\nwait 400s\nsubscribe"}

  - id: ue.subscribe.after-481
    title: When a refresh gets 481, the UE subscribes anew
    spec: TS 24.229
    clause: 5.1.1.3
    actor: ue
    severity: warning
    on: subscribe_response
    when: message.status == 481 && transaction.in_dialog && binding.state == 'registered' && ((request.expires != 0s) ?? false)
    expect: subscribe && !transaction.in_dialog
    within: config.patience
    unless: deregistered || unbound || register && (register.deregisters || register.initial)
    label: new subscription
    since: the 481
    why: The network has lost the subscription, and sends no more NOTIFYs.
    examples:
      - {expect: pass, flow: "attach\nSUBSCRIBE\n481\nsubscribe"}
      - {expect: fail, flow: "attach\nSUBSCRIBE\n481\nwait 90s\nalive"}

  - id: ue.subscribe.retry-after
    title: After 503 the UE waits for Retry-After before it subscribes again
    spec: TS 24.229
    clause: 5.1.2.2
    actor: ue
    severity: error
    on: subscribe_response
    when: message.status == 503 && !transaction.in_dialog && (has(message.retry_after) ?? false)
    never: subscribe && !transaction.in_dialog
    within: message.retry_after
    until: registered && register.initial
    label: new SUBSCRIBE
    since: the 503
    basis: Retry-After {message.retry_after}
    why: The network asks for the pause because it is overloaded, and early retries keep it so.
    examples:
      - {expect: pass, flow: "register\nSUBSCRIBE\n503 retry-after=128\nwait 128s\nsubscribe"}
      - {expect: fail, flow: "register\nSUBSCRIBE\n503 retry-after=128\nwait 20s\nsubscribe"}
