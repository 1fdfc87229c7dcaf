# How the P-CSCF uses the IPsec SAs: TS 33.203 clause 7.
format: 1

define:
  joins_protected_port(sent): sa.is_ue_port(sent.destination.port) || sa.is_pcscf_port(sent.source.port)
  # What a P-CSCF may take in clear: a REGISTER on its unprotected port, and emergency messages.
  must_be_refused(sent): >-
    sent.protection == 'clear'
    && (sa.is_pcscf_port(sent.destination.port)
        || (sent.is_request && sent.method != 'REGISTER' && has(sa.current ?? absent)
            && sent.request_uri.scheme != 'urn' && !binding.emergency))

rules:
  - id: pcscf.sa.sends-clear
    title: Nothing goes in clear to or from a protected port
    spec: TS 33.203
    clause: "7.1"
    actor: p-cscf
    on: to_ue
    when: >-
      aka && known(message.protection) && joins_protected_port(message)
      && !(message.is_response && (request.protection ?? 'clear') == 'clear')
    check: message.protection != 'clear'
    message: the P-CSCF sent {message} in clear on a protected port
    expected: ESP
    actual: clear, from port {message.source.port} to port {message.destination.port}
    doubt: &stripped
      when: ue.looks_decrypted
      because: "{stripped_reason}"
    why: The UE must discard it, so the message is as good as lost.
    examples:
      - {expect: pass, flow: attach}
      - {expect: fail, flow: "attach\nOPTIONS network bare"}

  - id: pcscf.sa.requests-protected
    title: Requests to a registered UE go over the SAs
    spec: TS 33.203
    clause: "7.1"
    actor: p-cscf
    severity: warning
    on: to_ue
    when: aka && message.is_request && known(message.protection) && has(sa.current ?? absent) && binding.state == 'registered'
    check: message.protection != 'clear'
    message: the P-CSCF sent {message} in clear to the UE's unprotected port
    expected: ESP
    actual: clear, to port {message.destination.port}
    yields_to: [pcscf.sa.sends-clear]
    doubt: *stripped
    why: On its unprotected port the UE takes only responses to an unprotected REGISTER.
    examples:
      - {expect: pass, flow: attach}
      - {expect: fail, flow: "attach\nOPTIONS network clear"}

  - id: pcscf.sa.accepts-clear
    title: The P-CSCF discards what should have been protected
    spec: TS 33.203
    clause: "7.1"
    actor: p-cscf
    on: from_ue
    when: aka && (must_be_refused(message) ?? false)
    never: pcscf_forwards || (to_ue && message.status >= 200 && message.status < 300)
    within: config.stall_time
    scope: transaction
    message: the P-CSCF accepted a message that came in clear instead of over the SAs
    expected: the message discarded
    actual: "{pcscf_forwards ? string(message) + ' forwarded into the core' : string(message) + ' in reply'}"
    doubt:
      - *stripped
      - {when: ue.relay_before_pcscf, because: "{relay_reason}"}
    why: Anyone who can spoof the UE's address could then speak for it.
    examples:
      - {expect: pass, also: [ue.*], flow: "with taps=both\nattach\nMESSAGE bare stop=p-cscf\nwait 60s"}
      - {expect: fail, also: [ue.*], flow: "with taps=both\nattach\nMESSAGE bare"}
      - {expect: fail, name: Gm alone, also: [ue.*], flow: "attach\nMESSAGE bare\n200"}

  - id: pcscf.sa.pair
    title: The P-CSCF sends on the SA that belongs to the ports and the transport
    spec: TS 33.203
    clause: "7.1"
    actor: p-cscf
    on: to_ue
    when: message.protection == 'esp' && aka && known(sa.used.ue) && has(sa.used)
    check: >-
      (message.spi == sa.used.ue.spi_s && message.source.port == sa.used.pcscf.port_c && message.destination.port == sa.used.ue.port_s)
      || (message.transport == 'tcp' && message.spi == sa.used.ue.spi_c
          && message.source.port == sa.used.pcscf.port_s && message.destination.port == sa.used.ue.port_c)
    message: the P-CSCF sent {message} on the wrong SA
    expected: >-
      port {sa.used.pcscf.port_c} to {sa.used.ue.port_s} with SPI {sa.used.ue.spi_s}{message.transport == 'tcp'
      ? ', or the connection that the UE opened' : ', as all that it sends over UDP'}
    actual: port {message.source.port} to {message.destination.port} with SPI {message.spi}
    why: A UE that checks the SA's ports discards the message.
    examples:
      - {expect: pass, flow: "with udp\nattach"}
      - {expect: pass, flow: "with tcp\nattach"}
      - {expect: fail, flow: "with udp\nregister\nSUBSCRIBE\n200 other-pair"}

  - id: pcscf.sa.response
    title: A 401 or 200 to a REGISTER goes back the way that the REGISTER came
    spec: TS 33.203
    clause: "7.4"
    actor: p-cscf
    on: register_response
    when: >-
      aka && (message.status < 300 || (challenged && !(register.answers_challenge ?? true)))
      && has(transaction.sa_set) && known(sa.used)
    check: sa.used.number == transaction.sa_set
    message: the {message.status} did not come on the SAs that carried the REGISTER
    expected: SA set {transaction.sa_set}
    actual: "{has(sa.used) ? 'SA set ' + string(sa.used.number) : message.protection == 'clear' ? 'clear' : 'SPI ' + string(message.spi)}"
    yields_to: [pcscf.sa.sends-clear]
    why: The UE discards a response on other SAs, and a 200 on the new ones is what confirms them.
    examples:
      - {expect: pass, flow: "attach\nreauthenticate"}
      - {expect: fail, flow: "attach\nreauthenticate\n  in 200 send sa=current"}
