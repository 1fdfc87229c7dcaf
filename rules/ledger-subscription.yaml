# What is asked of a UE's reg subscription and other requests, and the rules that check it.
format: 1

ledger:
  - spec: TS 24.229
    clause: 5.1.1.3
    statement: After an initial registration, and for each new contact, the UE subscribes to the reg event.
    rules: [ue.subscribe.made]
  - spec: TS 24.229
    clause: 5.1.1.3
    statement: It subscribes for the default identity, or for the registered one if that is not barred.
    rules: [ue.subscribe.identity]
  - spec: TS 24.229
    clause: 5.1.1.3
    statement: The Request-URI, From and To hold that identity as a SIP URI.
    rules: [ue.subscribe.from-to, ue.subscribe.sip-uri]
  - spec: TS 24.229
    clause: 5.1.1.3
    statement: Event is reg.
    rules: [ue.subscribe.made]
  - spec: TS 24.229
    clause: 5.1.1.3
    statement: Expires is 600000.
    rules: [ue.subscribe.expiry]
  - spec: TS 24.229
    clause: 5.1.1.3
    statement: >-
      In Rel-8, the SUBSCRIBE has P-Access-Network-Info and the registered address in Contact, with
      ob and +sip.instance for multiple registrations.
    rules: [ue.subscribe.access-network, ue.subscribe.contact, ue.subscribe.outbound]
  - spec: TS 24.229
    clause: 5.1.1.3
    statement: The UE stores the dialog and its expiry, and refreshes it in time.
    rules: [ue.subscribe.refresh, ue.subscribe.same-dialog]
  - spec: TS 24.229
    clause: 5.1.1.3
    statement: When a refresh gets 481, the UE subscribes anew.
    rules: [ue.subscribe.after-481]
  - spec: TS 24.229
    clause: 5.1.2.1
    statement: The UE maintains the dialog of its subscription.
    rules: [ue.subscribe.same-dialog, ue.notify.accepted, ue.notify.answered, ue.notify.not-skipped]
  - spec: TS 24.229
    clause: 5.1.2.1
    statement: >-
      It stores the identities that a NOTIFY reports as registered, with their GRUUs, and drops
      those reported as terminated.
    rules: [ue.notify.accepted, ue.deregister.no-further-use]
    reason: What it stores shows only in what it does next.
  - spec: TS 24.229
    clause: 5.1.2.2
    statement: After 503 with Retry-After to a first SUBSCRIBE, the UE does not retry within that time.
    rules: [ue.subscribe.retry-after]
  - spec: TS 24.229
    clause: 5.1.2A.1.1
    statement: Contact and Via of a request hold the registered address; Contact should be a GRUU if the UE has one.
    rules: [ue.subscribe.contact, ue.subscribe.via-host, ue.subscribe.gruu]
    reason: Checked on the reg SUBSCRIBE; calls are outside registration.
  - spec: TS 24.229
    clause: 5.1.2A.1.1
    statement: Contact has ob if the UE wants the dialog on this flow, and the ICSI of a service that needs one.
    reason: Both depend on what the UE intends.
  - spec: TS 24.229
    clause: 5.1.2A.1.1
    statement: Requests and in-dialog responses have P-Access-Network-Info if the UE has the information.
    rules: [ue.subscribe.access-network, ue.notify.access-network, ue.request.access-network]
    reason: Of responses, only those to a reg NOTIFY are checked.
  - spec: TS 24.229
    clause: 5.1.2A.1.1
    statement: A new dialog or standalone request has the P-CSCF and then the last Service-Route in Route.
    rules: [ue.subscribe.route, ue.subscribe.route-pcscf, ue.request.route]
