# The ports that the UE names in Contact, Via and Route, for each security mechanism.
format: 1

define:
  without_security: digest || giba || nass_bundled
  registered_at: binding.request.destination
  has_own_contact: has(message.contact.uri) && !message.contact.uri.has_param('gr')
  judges_ports: >-
    aka && message.is_request && !(message.method in ['ACK', 'CANCEL']) && (has(own_sas.ue) ?? false)
    && (on_known_sas || !(starting || declining)) && sent_protected
  is_server_port(port): port == own_sas.ue.port_s || ((port == sa.current.ue.port_s) ?? false)
  preloads_route: >-
    other_request && !transaction.in_dialog && size(message.route) > 0
    && !((message.route[0] in grant.service_route) ?? false)

rules:
  - id: ue.sa.contact-port
    title: Contact has the protected server port
    spec: TS 24.229
    clause: &by_request
      message.method != 'REGISTER': 5.1.2A.1.1
      config.release < 8 && is_deregistration: 5.1.1.6
      config.release < 8 && (register.initial ?? answering): 5.1.1.2
      config.release < 8: 5.1.1.4
      is_deregistration: 5.1.1.6.2
      register.initial ?? answering: 5.1.1.2.2
      else: 5.1.1.4.2
    actor: ue
    severity: error
    on: from_ue
    # A deregistration may name a contact that has other SAs.
    when: >-
      judges_ports && has_own_contact
      && (!is_deregistration || (message.contact.uri.host == message.via.host
          && (message.contact.reg_id ?? 0) < 2 && ue.bindings < 2))
    check: message.contacts.exists(each, is_server_port(each.uri.port))
    message: Contact does not have the UE's protected server port
    expected: "{own_sas.ue.port_s}"
    actual: "{message.contact.uri.port}"
    header: Contact
    yields_to: &port_causes [ue.sa.answer-protected, ue.sa.register-protected, ue.auth.security-client-unchanged, ue.auth.server-port-kept, ue.auth.abandon, ue.sa.decline]
    why: The P-CSCF sends requests to this port, and no SA leads to any other, so calls do not reach the UE.
    examples:
      - expect: pass
        flow: |
          with gruu
          attach
          reauthenticate
          deregister
      - expect: fail
        flow: |
          register
            in answer replace Contact: $port_us => $port_uc
      - expect: fail
        flow: |
          register
          subscribe
            replace Contact: $port_us => 5060

  - id: ue.sa.via-port
    title: Over UDP, Via has the protected server port
    spec: TS 24.229
    clause: *by_request
    actor: ue
    severity: error
    releases: 6+
    on: from_ue
    when: judges_ports && message.via.transport == 'udp'
    check: is_server_port(message.via.port)
    message: Via does not have the UE's protected server port
    expected: "{own_sas.ue.port_s}"
    actual: "{message.via.port}"
    header: Via
    yields_to: *port_causes
    why: Responses over UDP go to this port, and the only SA that carries them ends at the server port.
    examples:
      - expect: pass
        flow: |
          with udp
          attach
      - expect: fail
        flow: |
          with udp
          register
            in answer replace Via: $port_us => $port_uc

  - id: ue.sa.via-port-tcp
    title: Over TCP too, Via has the protected server port, except when registering
    spec: TS 24.229
    clause: *by_request
    actor: ue
    # Conformance testers check this port over UDP only.
    severity: warning
    releases: 6+
    on: from_ue
    when: judges_ports && message.via.transport == 'tcp' && (message.method != 'REGISTER' || is_deregistration)
    check: is_server_port(message.via.port)
    once: true
    message: Via does not have the UE's protected server port
    expected: "{own_sas.ue.port_s}"
    actual: "{message.via.port}"
    header: Via
    yields_to: *port_causes
    why: If the connection breaks, the P-CSCF opens a new one to this port for the response.
    examples:
      - expect: pass
        flow: |
          with tcp
          attach
      - expect: fail
        flow: |
          with tcp
          register
          subscribe
            replace Via: $port_us => $port_uc

  - id: ue.sa.route-port
    title: The first Route has the P-CSCF's protected server port
    spec: TS 24.229
    clause: 5.1.2A.1.1
    actor: ue
    severity: error
    on: from_ue
    when: judges_ports && preloads_route
    check: message.route[0].port == own_sas.pcscf.port_s
    message: the first Route does not have the P-CSCF's protected server port
    expected: "{own_sas.pcscf.port_s}"
    actual: "{message.route[0].port}"
    header: Route
    yields_to: [ue.subscribe.route*]
    why: A P-CSCF that does not know itself in the Route forwards the request to that address, or refuses it.
    examples:
      - {expect: pass, flow: attach}
      - expect: fail
        flow: |
          register
          subscribe
            replace Route: $port_ps => 5060

  - id: ue.sa.initial-port
    title: An unprotected REGISTER does not go to a protected port
    spec: TS 24.229
    clause: 5.1.1.2.1
    actor: ue
    severity: error
    on: register
    when: aka && (starting || declining) && sent_clear && has(binding.pcscf) && message.destination.ip == binding.pcscf.ip
    check: message.destination.port == binding.pcscf.port || !sa.is_pcscf_port(message.destination.port)
    message: an unprotected REGISTER went to a protected port of the P-CSCF
    expected: port {binding.pcscf.port}
    actual: port {message.destination.port}
    yields_to: [ue.register.pcscf-port, ue.sa.decline]
    doubt:
      when: ue.looks_decrypted
      because: "{stripped_reason}"
    why: The P-CSCF accepts nothing in clear there, so the REGISTER gets no response.
    examples:
      - expect: pass
        flow: |
          REGISTER
          401 mac=bad
          REGISTER
      - expect: fail
        flow: |
          REGISTER
          401 mac=bad
          REGISTER to-port=$port_ps

  - id: ue.auth.unprotected-route-port
    title: Without SAs or TLS, the first Route has the port that the UE registered at
    spec: TS 24.229
    clause: 5.1.2A.1.1
    actor: ue
    severity: error
    releases: 8+
    on: from_ue
    # A name without a port is looked up in DNS.
    when: >-
      without_security && preloads_route && (has(registered_at.port) ?? false) && !message.reported
      && (has(message.route[0].port) || has(message.route[0].ip))
    check: (message.route[0].port ?? 5060) == registered_at.port
    message: the first Route does not have the P-CSCF's port of the registration
    header: Route
    yields_to: [ue.subscribe.route*, ue.giba.same-port, ue.tls.protected]
    why: The P-CSCF ties the registration to that port, and may not listen on another.
    examples:
      - expect: pass
        flow: |
          with nass-bundled
          attach
      - expect: fail
        flow: |
          with digest
          register
          subscribe
            replace Route: <sip:$pcscf...; => <sip:$pcscf:5070;

  - id: ue.auth.subscribe-contact-port
    title: Without SAs, the subscription's Contact has the registered port
    spec: TS 24.229
    clause: 5.1.1.3
    actor: ue
    severity: error
    releases: 8
    on: subscribe
    when: (without_security || digest_tls) && has_own_contact && (has(binding.contact) ?? false)
    check: (message.contact.uri.port ?? 5060) == (binding.contact.port ?? 5060)
    message: Contact has another port than the one that was registered
    header: Contact
    why: The P-CSCF knows the UE by the registered address and port, and sends the NOTIFYs there.
    examples:
      - expect: pass
        flow: |
          with giba
          attach
      - expect: fail
        flow: |
          with giba
          register
          subscribe
            set Contact: <sip:$ue:5070>
