# Which rules stand for which test purposes of TS 34.229-1. Clause 8 has the standard's numbers for
# its purposes; those of clauses 9 to 11 are numbered here.
format: 1

define:
  in_initial: (register.initial ?? false) && !binding.emergency
  in_first_register: register && in_initial && unprompted
  in_answer: register && in_initial && answering
  in_refresh: register && (register.refresh ?? false) && !binding.emergency && !declining
  in_deregistration: register && (register.deregisters ?? false) && !declining
  # What follows a registration, up to its first refresh.
  in_first_subscription: >-
    binding.refreshes == 0 && !binding.emergency
    && ((registered && in_initial)
        || (has(subscription) && !subscription.terminated && (subscription.notifies ?? 0) <= 1
            && !(subscribe && transaction.in_dialog)))
  in_unsubscription: subscribe && ((message.expires == 0s) ?? false)
  answers_notify: from_ue && message.method == 'NOTIFY' && message.status >= 200

test_cases:
  - id: "8.1"
    title: Initial registration
    during: aka
    begins: register && aka && in_initial
    complete: [registered && aka && in_initial, subscribe, answers_notify]
    purposes:
      - id: "1"
        title: Identities and home domain come from the ISIM or the IMSI
        rules: &identities [ue.auth.username*, ue.register.home-domain, ue.register.derived-domain]
        during: in_first_register
      - id: "2"
        title: The first REGISTER is well formed
        rules: &any_register [ue.register.*, ue.auth.*, ue.giba.*, ue.sa.*, ue.refresh.contact-user, ue.refresh.keep, sip.*]
        during: in_first_register
      - id: "3"
        title: The challenge is answered correctly
        rules: *any_register
        during: in_answer
      - id: "4"
        title: ipsec-3gpp and its algorithms are offered
        rules: [ue.auth.security-client, ue.auth.offer-*]
        during: in_first_register
      - id: "5"
        title: The P-CSCF's preferred algorithms are used
        rules: [ue.sa.algorithm]
        during: in_answer
      - id: "6"
        title: The SAs carry the answer and what follows it
        rules: [ue.sa.*, ue.auth.security-verify-request]
        during: in_answer || in_first_subscription
      - id: "7"
        title: The default and the barred identities are remembered
        rules: [ue.subscribe.identity, ue.request.temporary-identity]
        during: in_first_subscription
      - id: "8"
        title: The UE subscribes to the reg event
        rules: &subscription
          [ue.subscribe.made, ue.subscribe.from-to, ue.subscribe.expiry, ue.subscribe.contact,
           ue.subscribe.via-host, ue.subscribe.access-network, ue.subscribe.identity, ue.subscribe.route*,
           ue.subscribe.outbound, ue.auth.sec-agree, ue.auth.*-port, ue.giba.same-port, sip.*]
        during: in_first_subscription
      - id: "9"
        title: With a barred identity registered, it subscribes for the default one
        rules: [ue.subscribe.identity, ue.request.temporary-identity]
        during: in_first_subscription && !(binding.is_associated(binding.identity) ?? true)
      - id: "10"
        title: The SUBSCRIBE follows the Service-Route
        rules: [ue.subscribe.route*]
        during: in_first_subscription
      - id: "11"
        title: The subscription's dialog is kept
        rules: [ue.subscribe.same-dialog, ue.notify.accepted]
        during: in_first_subscription
      - id: "12"
        title: The NOTIFY's registration state is stored
        unobservable: It is state inside the UE
      - id: "13"
        title: The NOTIFY gets a 200
        rules: &notify_answer [ue.notify.accepted, ue.notify.answered, ue.notify.not-skipped, ue.notify.access-network]
        during: in_first_subscription

  - id: "8.2"
    title: Reregistration by the user
    during: aka
    complete: ["registered && aka && (register.refresh ?? false)"]
    purposes:
      - {id: "1", title: The refresh comes in time, rules: [ue.refresh.on-time]}
      - {id: "2", title: Identities and home domain are those of the UICC, rules: *identities, during: in_refresh}
      - {id: "3", title: The refresh is well formed, rules: *any_register, during: in_refresh}
      - id: "4"
        title: The next refresh goes by the new expiry
        rules: [ue.refresh.on-time]
        during: binding.refreshes > 0

  - id: "8.3"
    title: Deregistration by the user
    during: aka
    begins: in_deregistration && aka
    complete: [deregistered && has(register)]
    purposes:
      - id: "1"
        title: The deregistration is well formed
        rules: &deregistration [ue.deregister.*, ue.register.*, ue.auth.*, ue.giba.*, ue.sa.*, ue.refresh.contact-user, sip.*]
        during: in_deregistration
      - id: "2"
        title: An unsubscription, if there is one, is well formed
        rules: &unsubscription [ue.subscribe.*, ue.sa.*, ue.auth.*, ue.giba.same-port, sip.*]
        during: in_unsubscription

  - id: "8.4"
    title: 423 to an initial registration
    begins: rejected && message.status == 423 && in_initial
    complete: [register]
    purposes:
      - id: "1"
        title: The next REGISTER asks for at least Min-Expires
        rules: &too_brief [ue.retry.min-expires, ue.retry.after-423]
        during: in_initial

  - id: "8.10"
    title: Initial registration with GIBA
    during: giba
    begins: register && giba && in_initial && attempt.registers == 1
    complete: [registered, subscribe, answers_notify]
    purposes:
      - id: "1"
        title: The temporary identity comes from the IMSI
        rules: [ue.giba.identity, ue.register.home-domain, ue.register.derived-domain]
        during: in_first_register
      - {id: "3", title: The REGISTER is well formed, rules: *any_register, during: in_first_register}
      - {id: "4", title: The UE subscribes to the reg event, rules: *subscription, during: in_first_subscription}
      - {id: "5", title: The NOTIFY gets a 200, rules: *notify_answer, during: in_first_subscription}

  - id: "8.11"
    title: Fall-back from IMS AKA to GIBA
    begins: rejected && aka && message.status == 420 && 'sec-agree' in message.unsupported
    complete: [registered && giba, subscribe, answers_notify]
    purposes:
      - {id: "1", title: Identities and home domain come from the UICC, rules: *identities, during: in_first_register}
      - {id: "2", title: The first REGISTER is well formed, rules: *any_register, during: in_first_register && aka}
      - id: "3"
        title: After the 420 comes a well-formed GIBA REGISTER
        rules: *any_register
        during: (in_first_register && giba) || (rejected && message.status == 420)
      - {id: "4", title: The UE subscribes to the reg event, rules: *subscription, during: giba && in_first_subscription}
      - {id: "5", title: The NOTIFY gets a 200, rules: *notify_answer, during: giba && in_first_subscription}

  - id: "8.12"
    title: Reregistration with GIBA
    during: giba
    complete: ["registered && giba && (register.refresh ?? false)"]
    purposes:
      - id: "1"
        title: The UE refreshes in time, with a well-formed REGISTER
        rules: [ue.refresh.on-time, ue.register.*, ue.giba.*, ue.refresh.contact-user, ue.refresh.keep, sip.*]
        during: registered || in_refresh || (register && asks_for_time && ue.bindings > 0 && !in_initial && !binding.emergency)
      - id: "2"
        title: The next refresh goes by the new expiry
        rules: [ue.refresh.on-time]
        during: binding.refreshes > 0

  - id: "8.13"
    title: Deregistration with GIBA
    during: giba
    begins: in_deregistration && giba
    complete: [deregistered && has(register)]
    purposes:
      - {id: "1", title: The deregistration is well formed, rules: *deregistration, during: in_deregistration}
      - {id: "2", title: "An unsubscription, if there is one, is well formed", rules: *unsubscription, during: in_unsubscription}

  - id: "8.15"
    title: Changed ISIM parameters
    complete: [network_deregistered, registered]
    purposes:
      - id: "1"
        title: An update of the ISIM causes no deregistration
        unobservable: The update passes between the card and the phone
      - id: "2"
        title: The next registration uses the new values
        unobservable: A capture does not show what the ISIM holds

  - id: "8.16"
    title: 423 to a reregistration
    begins: rejected && message.status == 423 && (register.refresh ?? false)
    complete: [register]
    purposes:
      - id: "1"
        title: The next REGISTER asks for at least Min-Expires
        rules: *too_brief
        during: register.refresh ?? false

  - id: "9.1"
    title: A challenge with a bad MAC
    begins: >-
      (challenged && !(message.autn_valid ?? true) && (message.sim_proven ?? false))
      || (register && aka && declining && !has(credentials.auts))
      || (register && mac_bad && register.follows_challenge && ((message.sim_proven ?? false) || sim_is_proven))
    complete: [registered || rejected]
    purposes:
      - id: "1"
        title: It is declined with an empty response and no auts
        rules: [ue.auth.decline-response, ue.auth.bad-challenge-answered]
      - id: "2"
        title: That REGISTER is well formed, with new SPIs and a new client port
        rules: [ue.register.*, ue.auth.*, sip.*]
        during: register && declining && !has(credentials.auts)
      - id: "3"
        title: No temporary SAs are set up
        rules: [ue.sa.*]
        during: register && declining && !has(credentials.auts)
      - {id: "4", title: At most two such challenges in a row get a reply, rules: [ue.auth.invalid-challenges]}

  - id: "9.2"
    title: A challenge with SQN out of range
    begins: register && declining && has(credentials.auts)
    complete: [register && answering, registered]
    purposes:
      - {id: "1", title: It is declined with auts, rules: [ue.auth.auts]}
      - id: "2"
        title: That REGISTER is well formed, with new SPIs and a new client port
        rules: [ue.register.*, ue.auth.*, sip.*]
        during: register && declining && has(credentials.auts)
      - id: "3"
        title: No temporary SAs are set up
        rules: [ue.sa.*]
        during: register && declining && has(credentials.auts)
      - id: "4"
        title: The next, valid challenge is answered on temporary SAs
        rules: [ue.auth.*, ue.sa.*]
        during: register && answering && attempt.challenges > 1

  - id: "10.1"
    title: 503 to the SUBSCRIBE
    complete: [subscribe_response && message.status == 503]
    purposes:
      - {id: "1", title: No new SUBSCRIBE comes before Retry-After has run, rules: [ue.subscribe.retry-after]}

  - id: "11.1"
    title: Deregistration by the network
    begins: network_deregistered
    complete: ["binding.end_event == 'deactivated' ? register : answers_notify"]
    purposes:
      - {id: "1", title: The NOTIFY gets a 200, rules: *notify_answer, during: network_deregistered}
      - id: "2"
        title: The registration and its SAs are not used again
        rules: [ue.deregister.no-further-use, ue.notify.starts-over, ue.sa.deleted]
        during: binding.state == 'deregistered' && binding.ended_by == 'network'
      - {id: "3", title: After `deactivated` the UE registers again, rules: [ue.notify.deactivated]}
      - {id: "4", title: After `rejected` it ends its calls, rules: [ue.notify.rejected]}

  - id: "11.2"
    title: Re-authentication asked for by the network
    begins: shortened
    complete: [register, registered]
    purposes:
      - {id: "1", title: The NOTIFY gets a 200, rules: *notify_answer, during: shortened}
      - {id: "2", title: The UE refreshes by the shortened time, rules: [ue.refresh.after-shortened]}
      - id: "3"
        title: The refresh, and the answer to a new challenge, are well formed
        rules: *any_register
        during: in_refresh && binding.shortened
