# Keeping a registration alive.
format: 1

define:
  # A NOTIFY may also call the contact expired before its time.
  needs_no_refresh: >-
    deregistered || unbound && !expired || register && register.deregisters
    || notify && ((notify.own_contact.state == 'terminated') ?? false)
  keep_interval: seconds(int(grant.via.param('keep')))

rules:
  - id: ue.refresh.on-time
    title: The UE refreshes its registration in time
    spec: TS 24.229
    clause:
      config.release < 8: 5.1.1.4
      else: 5.1.1.4.1
    actor: ue
    severity: error
    on: registered
    when: "!binding.emergency && known(binding.granted)"
    expect: register && register.registers
    within: "binding.granted > 1200s ? binding.granted - 600s : binding.granted / 2"
    unless: shortened || needs_no_refresh
    silence: warning
    label: refresh
    since: the 200 OK
    basis: "{binding.granted} granted"
    why: >-
      The margin leaves time for retransmissions and a new authentication. A binding that runs out
      makes the UE unreachable without its knowing.
    examples:
      - {name: a long grant, expect: pass, flow: "attach\nwait 3000s\nrefresh"}
      - {name: a short grant, expect: pass, flow: "register grant=1200\nsubscribe\nwait 600s\nrefresh"}
      - {name: late after a long grant, expect: fail, flow: "attach\nwait 3100s\nrefresh"}
      - {name: late after a short grant, expect: fail, flow: "register grant=120\nsubscribe\nwait 70s\nrefresh"}
      - {name: after the binding ran out, expect: fail, also: ["ue.sa.*", "pcscf.*"], flow: "attach\nwait 3610s\nREGISTER refresh"}
      - {name: never, expect: fail, flow: "attach\nwait 3100s\nOPTIONS\n200"}
      - {name: a fetch is no refresh, expect: fail, flow: "attach\nwait 60s\nREGISTER fetch\n200\nwait 3100s\nrefresh"}
      - {name: the capture lost it, expect: inconclusive, flow: "attach\nwait 2900s\nrefresh lost\nwait 2900s\nrefresh"}
      - {name: the capture ends first, expect: not-exercised, flow: "attach\nwait 2000s"}
      - {name: an emergency registration, expect: not-exercised, flow: "register sos\nwait 3500s\nalive"}

  - id: ue.refresh.after-shortened
    title: The UE refreshes by the time that a NOTIFY has shortened
    spec: TS 24.229
    clause: 5.1.1.5A
    actor: ue
    severity: error
    on: shortened
    expect: register && register.registers
    within: "binding.granted > 1200s ? binding.granted - 600s : binding.granted / 2"
    unless: registered || needs_no_refresh
    silence: warning
    label: refresh
    since: the NOTIFY
    basis: shortened to {binding.granted}
    why: This is how the network asks for a new authentication. It deregisters a UE that keeps to the old time.
    examples:
      - {expect: pass, flow: "attach\nnotify shortened expires=60\nwait 30s\nreauthenticate"}
      - {expect: fail, flow: "attach\nnotify shortened expires=60 partial\nwait 50s\nreauthenticate"}

  - id: ue.refresh.contact-user
    title: Contact keeps the user part that made the binding
    spec: TS 24.229
    clause:
      is_deregistration: 5.1.1.6.1
      else: 5.1.1.4.1
    actor: ue
    severity: error
    releases: 11+
    on: register
    when: >-
      opens_procedure && !looks_initial && binding.state == 'registered' && !register.after_gap
      && ((has(binding.request.contact.uri.user) && has(message.contact.uri)) ?? false)
    check: >-
      message.contacts.exists(c, c.uri.user == binding.contact.user
      || c.uri.user == binding.request.contact.uri.user
      || grant.contacts.exists(listed, listed.uri.user == c.uri.user && listed.uri.host == c.uri.host)
      || is_deregistration && c.uri.host != binding.contact.host)
    message: the user part of Contact is not the one that was registered
    header: Contact
    related: [binding.request]
    expected: "{binding.request.contact.uri.user}"
    actual: "{message.contact.uri.user ?? 'no user part'}"
    why: To the registrar this is another contact, so the old binding is neither refreshed nor removed.
    examples:
      - {expect: pass, flow: "register\nrefresh\nderegister"}
      - expect: fail
        flow: |
          register
          refresh
            replace Contact: ue@ => other@

  - id: ue.refresh.same-instance
    title: The instance ID stays the same
    spec: RFC 5626
    clause: "4.1"
    actor: ue
    severity: warning
    releases: 8+
    on: register
    when: >-
      opens_procedure && !looks_initial && binding.state == 'registered'
      && ((has(message.contact.instance) && has(binding.request.contact.instance)) ?? false)
    check: message.contact.instance == binding.request.contact.instance
    once: true
    message: +sip.instance differs from the one that was registered
    why: The registrar knows a device by this value, and ties its GRUUs and flows to it.
    examples:
      - {expect: pass, flow: "register\nrefresh"}
      - expect: fail
        flow: |
          register
          refresh
            replace Contact: 35000000 => 35999999

  - id: ue.refresh.keep
    title: A refresh offers keep again once keep-alives were agreed
    spec: TS 24.229
    clause: 5.1.1.4.1
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: opens_procedure && !looks_initial && ((register.refresh && has(keep_interval)) ?? false)
    check: message.via.has_param('keep')
    message: Via lacks keep, though the last 200 OK agreed on keep-alives
    header: Via
    related: [grant]
    expected: ;keep
    actual: "{message.via}"
    why: The agreement lasts only until the next refresh. Once it ends, a NAT on the way forgets the UE.
    examples:
      - {expect: pass, flow: "with keep\nregister\nrefresh"}
      - expect: fail
        flow: |
          with keep
          register
          refresh
            remove Via.keep

  - id: ue.refresh.keep-alives
    title: A UE behind a NAT sends the keep-alives that were agreed
    spec: TS 24.229
    clause: 5.1.1.2.1
    actor: ue
    severity: note
    releases: 8+
    on: register
    when: >-
      opens_procedure && !looks_initial && ((register.refresh && keep_interval > 0s
      && has(grant.via.received) && grant.via.received != grant.via.ip) ?? false)
    check: ue.longest_silence <= keep_interval + config.tolerance
    once: true
    message: the capture shows no keep-alives; either the UE sent none, or a filter removed them
    related: [grant]
    expected: a packet every {keep_interval}
    actual: "{ue.longest_silence} of silence"
    why: >-
      A NAT drops an idle mapping, and calls no longer arrive. It is only a note, because a capture
      that was filtered to SIP looks the same.
    examples:
      - {expect: pass, flow: "with digest nat keep\nattach\nwait 20s\nkeepalive\nwait 20s\nrefresh"}
      - {expect: fail, flow: "with digest nat keep\nattach\nwait 900s\nrefresh"}
