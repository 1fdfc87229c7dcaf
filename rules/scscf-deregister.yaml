# What the S-CSCF does when a registration ends: TS 24.229 5.4.1.4, 5.4.1.5 and 5.4.1.7.
format: 1

define:
  # While another device keeps the identity registered, a server may be told nothing.
  user_is_gone: "!binding.emergency && ue.bindings == 0 && !binding.shared"

rules:
  - id: scscf.deregister.sessions
    title: A deregistration ends the sessions that the UE began
    spec: TS 24.229
    clause: 5.4.1.4
    actor: s-cscf
    # On Gm the BYE may never appear: the SAs go with the registration.
    on: unbound
    when: binding.ended_by == 'user' && ue.dialogs_in_core && binding.placed_sessions > 0
    expect: session_ended && binding.placed_sessions == 0
    within: config.patience
    label: BYE
    since: the deregistration
    why: The other party stays in a dead call, and may go on being charged.
    examples:
      - expect: pass
        also: [ue.*]
        flow: "with taps=core\nattach\ncall\nREGISTER deregister\n200\nBYE network\n200"
      - expect: fail
        flow: "with taps=core\nattach\ncall\nREGISTER deregister\n200\nwait 90s"
      - expect: not-exercised
        name: a call to the UE
        flow: "with taps=core\nattach\nINVITE network\n200\nACK network\nREGISTER deregister\n200\nwait 90s"

  - id: scscf.deregister.third-party
    title: Application servers are told of a deregistration
    spec: TS 24.229
    clause: {binding.ended_by == 'user': 5.4.1.4, else: 5.4.1.5}
    actor: s-cscf
    on: unbound
    when: ue.known_to_as && user_is_gone && binding.ended_by != 'expiry'
    # Its expiry is another rule's matter.
    expect: third_party_register
    within: config.patience
    unless: bound
    scope: ue
    label: third-party REGISTER with expiry 0
    since: the deregistration
    why: >-
      A server that was told of the registration goes on routing to the user. Waive this rule if
      your filter criteria leave deregistrations out on purpose.
    examples:
      - {expect: pass, flow: "with taps=core as\nattach\nderegister"}
      - {expect: not-exercised, name: no server was ever told, flow: "with taps=core\nattach\nderegister\nwait 90s"}
      - {expect: fail, flow: "with taps=core as\nattach\nREGISTER deregister\n200\nwait 90s"}

  - id: scscf.deregister.every-server
    title: Each application server that knows the user is told of a deregistration
    spec: TS 24.229
    clause: {binding.ended_by == 'user': 5.4.1.4, else: 5.4.1.5}
    actor: s-cscf
    # One server's filter criteria may well leave deregistrations out.
    severity: warning
    on: unbound
    when: ue.outdated_servers > 0 && user_is_gone && binding.ended_by != 'expiry'
    expect: third_party_register && ue.outdated_servers == 0
    within: config.patience
    unless: bound
    scope: ue
    yields_to: [scscf.deregister.third-party]
    label: third-party REGISTER to every server that was told of the registration
    since: the deregistration
    why: >-
      The server that is left out goes on routing to the user. Waive this rule if its filter criteria
      leave deregistrations out on purpose.
    examples:
      - expect: pass
        flow: |
          with taps=core as
          attach
          third-party
            set uri: sip:second.example
          deregister
          third-party
            set uri: sip:second.example
      - expect: fail
        flow: |
          with taps=core as
          attach
          third-party
            set uri: sip:second.example
          deregister
          wait 90s
      - expect: pass
        name: a server whose time ran out, as it is told of initial registrations only
        flow: |
          with taps=core as
          attach
          third-party
            set uri: sip:second.example
          wait 2900s
          refresh
          wait 2900s
          deregister
          wait 90s

  - id: scscf.deregister.third-party-expiry
    title: The third-party REGISTER of a deregistration has expiry 0
    spec: TS 24.229
    clause: {binding.ended_by == 'user': 5.4.1.4, else: 5.4.1.5}
    actor: s-cscf
    on: third_party_register
    when: >-
      (binding.state == 'deregistered' && binding.end_sign != 'third-party' && !has(attempt) && user_is_gone
      && now - binding.ended.time < config.stall_time && !ue.gap_since(binding.ended.time)) ?? false
    check: message.expiry == 0s
    message: an application server is told that a user who has been deregistered is registered
    related: [binding.ended]
    why: The server goes on routing to the user until that time has run out.
    examples:
      - {expect: pass, flow: "with taps=core as\nattach\nderegister"}
      - {expect: fail, flow: "with taps=core as\nattach\nREGISTER deregister\n200\nthird-party expires=3600\nwait 90s"}

  - id: scscf.third-party.identity
    title: A third-party REGISTER names an identity that is not barred
    spec: TS 24.229
    clause: 5.4.1.7
    actor: s-cscf
    severity: warning
    on: third_party_register
    when: "!has(attempt) && !binding.emergency && has(binding.default_identity ?? absent)"
    check: binding.is_associated(message.to.uri)
    message: the third-party REGISTER names a barred identity
    expected: one of those in P-Associated-URI, such as {binding.default_identity}
    actual: "{message.to.uri}"
    header: To
    why: An application server does not know the user by an identity that is only for registering.
    examples:
      - {expect: pass, flow: "with taps=core as imsi\nregister"}
      - expect: fail
        flow: |
          with taps=core as imsi
          register
            in third-party set To: <$temporary_impu>
