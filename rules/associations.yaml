# The UE's use of its IPsec security associations: which set, which SA, which ports.
format: 1

define:
  sent_clear: (message.protection == 'clear') ?? false
  # In ESP, or as good as that where a log or decryption hides it.
  sent_protected: "!sent_clear || ((message.source.port == own_sas.ue.port_c) ?? false)"
  own_sas: "(has(message.spi) ?? false) ? sa.used : answering ? sa.temporary : sa.current"
  on_known_sas: has(sa.used) ?? false
  # The UE has SAs at this address, and no reason to think them dead.
  sas_alive: >-
    (has(sa.current) && binding.state == 'registered' && binding.remaining > 0s && message.source.ip == ue.address
      && (!has(attempt) || (attempt.unanswered == 0 && attempt.failures == 0))) ?? false
  on_client_pair: >-
    message.source.port == sa.used.ue.port_c && message.destination.port == sa.used.pcscf.port_s
    && message.spi == sa.used.pcscf.spi_s
  on_server_pair: >-
    message.source.port == sa.used.ue.port_s && message.destination.port == sa.used.pcscf.port_c
    && message.spi == sa.used.pcscf.spi_c
  # The P-CSCF's own Via or Record-Route named a port other than its server port.
  misdirected: >-
    message.source.port == sa.used.ue.port_c && message.destination.port != sa.used.pcscf.port_s
    && message.destination.port == (message.is_response ? message.via.port : transaction.in_dialog ? message.route[0].port : absent)
  uses_algorithms(entry): message.integrity == entry.alg && message.cipher == entry.ealg

rules:
  - id: ue.sa.answer-protected
    title: The answer to a challenge travels on the new SAs
    spec: TS 24.229
    clause: 5.1.1.5.1
    actor: ue
    severity: error
    on: register
    when: aka_answer && offer_challenged && (has(sa.temporary) ?? false) && has(sa.agreement.first)
    check: >-
      message.protection == 'esp' && sa.used.status == 'temporary'
      && message.destination.port == sa.used.pcscf.port_s && message.spi == sa.used.pcscf.spi_s
    message: >-
      the answer was sent {sent_clear ? 'unprotected'
      : sa.used.status == 'temporary' ? 'on another SA than the one to the protected server port'
      : has(sa.used) ? 'on the SAs of an earlier challenge' : 'with an SPI that was not agreed'}
    expected: ESP with SPI {sa.temporary.pcscf.spi_s}, from port {sa.temporary.ue.port_c} to {sa.temporary.pcscf.port_s}
    actual: "{sent_clear ? 'clear' : 'ESP with SPI ' + string(message.spi)}, from port {message.source.port} to {message.destination.port}"
    related: [sa.temporary.made]
    yields_to: [ue.auth.abandon, ue.auth.bad-challenge-answered]
    doubt: &decrypted
      when: ue.looks_decrypted
      because: "{stripped_reason}"
    why: Using the new SAs proves that the UE holds their keys. The network accepts an answer on no others.
    examples:
      - expect: pass
        flow: |
          register
          reauthenticate
      - expect: fail
        flow: |
          REGISTER
          401
          REGISTER clear
      - expect: fail
        flow: |
          register
          REGISTER
          401
          REGISTER sa=current
      - name: a decrypted capture
        expect: inconclusive
        also: [pcscf.*, scscf.*]
        flow: |
          REGISTER
          401
          REGISTER bare
          200 bare
      - {name: to the client port of the P-CSCF, expect: fail, flow: "with udp\nREGISTER\n401\nREGISTER other-pair"}

  - id: ue.sa.register-protected
    title: A refresh or deregistration travels on the SAs
    spec: TS 24.229
    clause:
      config.release < 8 && register.deregisters: 5.1.1.6
      config.release < 8: 5.1.1.4
      register.deregisters: 5.1.1.6.1
      else: 5.1.1.4.1
    actor: ue
    severity: error
    on: register
    when: aka && continuing && sas_alive && known(message.protection)
    check: message.protection == 'esp'
    message: the {register.procedure} was sent unprotected, though the UE has SAs
    expected: ESP with SPI {sa.current.pcscf.spi_s}, from port {sa.current.ue.port_c} to {sa.current.pcscf.port_s}
    actual: clear, from port {message.source.port} to {message.destination.port}
    related: [sa.current.made]
    doubt: *decrypted
    why: The network takes an unprotected REGISTER for a new registration, and ignores an unprotected deregistration.
    examples:
      - expect: pass
        flow: |
          register
          refresh
          deregister
      - expect: fail
        flow: |
          register
          REGISTER deregister clear
      - name: an initial registration may be unprotected at any time
        expect: not-exercised
        flow: |
          register
          REGISTER initial

  - id: ue.sa.decline
    title: An invalid challenge is declined on the SAs that the UE had, if any
    spec: TS 24.229
    clause: 5.1.1.5.3
    actor: ue
    severity: error
    on: register
    when: aka && declining && offer_challenged && known(message.protection) && known(sa.used)
    check: sa.used.status != 'temporary' && (message.protection == 'esp' || attempt.challenged.protection != 'esp')
    message: >-
      {sent_clear ? 'the UE declined the challenge unprotected, though it has SAs' : 'the UE set up SAs from a challenge that it declined'}
    expected: "{attempt.challenged.protection == 'esp' ? 'on the SAs in use' : 'unprotected'}"
    actual: "{sent_clear ? 'unprotected' : 'on temporary SAs'}"
    related: [attempt.challenge]
    yields_to: [ue.auth.good-challenge-declined, ue.auth.bad-challenge-answered, ue.auth.decline-response]
    why: An invalid challenge gives no keys to trust, and the P-CSCF expects the report the way that the request came.
    examples:
      - expect: pass
        flow: |
          register
          REGISTER
          401 mac=bad
          REGISTER
      - expect: fail
        flow: |
          register
          REGISTER
          401 mac=bad
          REGISTER clear
      - expect: fail
        flow: |
          with keys=session
          REGISTER
          401
          REGISTER answer
            set Authorization.auts: "AAECAwQFBgcICQoLDA0="

  - id: ue.sa.clear-on-protected-port
    title: Nothing unprotected leaves a protected port
    spec: TS 33.203
    clause: "7.1"
    actor: ue
    severity: error
    on: from_ue
    # A UE that starts again or declines has dropped those SAs, or never made them.
    when: >-
      aka && known(message.protection) && known(message.source.port) && (has(sa.current) ?? false)
      && (message.method != 'REGISTER' || continuing) && ((now <= sa.current.binding_end + config.sa_margin) ?? false)
    check: >-
      !sent_clear || message.source.port in [5060, 5061]
      || !(message.source.port in [sa.current.ue.port_c, sa.current.ue.port_s, sa.old.ue.port_c ?? 0])
    message: the UE sent from its protected port {message.source.port} outside ESP
    expected: ESP
    actual: clear, to port {message.destination.port}
    related: [sa.current.made]
    yields_to: [ue.sa.register-protected]
    doubt: *decrypted
    why: Anyone can forge such a message, so the P-CSCF has to drop it. Often no SA matches the port that it went to.
    examples:
      - {expect: pass, flow: attach}
      - expect: fail
        flow: |
          register
          SUBSCRIBE bare

  - id: ue.sa.unprotected
    title: Once it has SAs, the UE sends nothing but REGISTER outside them
    spec: TS 24.229
    clause: 5.1.1.5.1
    actor: ue
    severity: error
    on: from_ue
    when: aka && message.method != 'REGISTER' && known(message.protection) && sas_alive
    # An emergency call, whose dialog is not followed, and an error about an unprotected request may go in clear.
    check: >-
      !sent_clear || message.destination.ip != binding.pcscf.ip || request.request_uri.scheme == 'urn'
      || (message.status >= 400 && request.protection == 'clear')
      || (transaction.in_dialog && !(message.method in ['SUBSCRIBE', 'NOTIFY'])
          && size(message.security_verify) == 0 && request.protection == 'clear')
    message: "{message} was sent outside the SAs"
    expected: ESP with SPI {sa.current.pcscf.spi_s}, from port {sa.current.ue.port_c} to {sa.current.pcscf.port_s}
    actual: clear, from port {message.source.port} to {message.destination.port}
    related: [sa.current.made]
    yields_to: [ue.sa.clear-on-protected-port]
    doubt: *decrypted
    why: The P-CSCF discards it, since it cannot tell who sent it.
    examples:
      - {expect: pass, flow: attach}
      - expect: fail
        flow: |
          register
          SUBSCRIBE clear
      - name: an emergency call
        expect: pass
        flow: |
          attach
          INVITE clear
            set uri: urn:service:sos

  - id: ue.sa.pair
    title: Each message uses the SPI and ports of the right SA
    spec: TS 33.203
    clause: "7.1"
    actor: ue
    severity: error
    on: from_ue
    when: aka && (has(sa.used.ue) ?? false)
    check: on_client_pair || (message.transport == 'tcp' && on_server_pair) || misdirected
    message: >-
      {on_server_pair ? 'UDP was sent on the SA that only serves TCP connections opened by the P-CSCF'
      : 'the SPI and ports belong to no agreed SA'}
    expected: SPI {sa.used.pcscf.spi_s}, from port {sa.used.ue.port_c} to {sa.used.pcscf.port_s}
    actual: SPI {message.spi}, from port {message.source.port} to {message.destination.port}
    related: [sa.used.made]
    yields_to: [ue.auth.security-client-unchanged, ue.sa.answer-protected]
    why: The P-CSCF discards a packet whose ports do not match its SA.
    examples:
      - expect: pass
        flow: |
          with tcp
          attach
      - expect: fail
        flow: |
          with udp
          register
          SUBSCRIBE
          200
          NOTIFY
          200 other-pair
      - expect: fail
        flow: |
          register
          SUBSCRIBE from-port=7777

  - id: ue.sa.spi
    title: The SPI is one that the P-CSCF gave
    spec: TS 33.203
    clause: "7.1"
    actor: ue
    severity: error
    on: from_ue
    # Only the last few sets are remembered, so an unknown SPI is told by the ports of the current one.
    when: >-
      aka && !answering && (known(sa.used) && has(message.spi) && message.source.port == sa.current.ue.port_c
        && message.destination.port == sa.current.pcscf.port_s && !ue.gap_since(sa.current.changed)
        && (message.is_request || request.protection != 'esp' || has(sa.of(request)))) ?? false
    check: has(sa.used)
    message: the SPI is in no Security-Server
    expected: "{sa.current.pcscf.spi_s}"
    actual: "{message.spi}"
    related: [sa.current.made]
    why: The P-CSCF has no SA for it, and drops the packet without a word.
    examples:
      - {expect: pass, flow: attach}
      - expect: fail
        flow: |
          with ealg=null
          register
          SUBSCRIBE spi=99999

  - id: ue.sa.algorithm
    title: The SAs use the algorithms that the P-CSCF prefers
    spec: TS 24.229
    clause: 5.1.1.5.1
    actor: ue
    severity: error
    on: register
    # Without a good ICV, clear text in ESP may be the work of a probe that decrypts in place.
    when: aka_answer && (message.icv_good ?? false) && offer_challenged && has(sa.agreement.first) && sa.used.status == 'temporary'
    # TS 33.203 goes by the order of the list, and RFC 3329 by q.
    check: uses_algorithms(sa.agreement.preferred) || uses_algorithms(sa.agreement.first)
    message: the UE did not use the P-CSCF's first choice among the algorithms that it offered
    expected: "{sa.agreement.preferred.alg}/{sa.agreement.preferred.ealg}"
    actual: "{message.integrity}/{message.cipher}"
    related: [attempt.challenge]
    why: The choice is not signalled. The P-CSCF works it out from the two lists, and cannot open what uses another.
    examples:
      - expect: pass
        flow: |
          with alg=aes-gmac ealg=null
          register
      - expect: fail
        flow: |
          REGISTER
          401
          REGISTER alg=hmac-md5-96

  - id: ue.sa.changeover
    title: After a new authentication, the UE moves to the new SAs
    spec: TS 24.229
    clause: 5.1.1.5.1
    actor: ue
    severity: error
    on: from_ue
    when: >-
      aka && (has(sa.old) ?? false) && on_known_sas && !answering && !(message.method in ['ACK', 'CANCEL'])
      && has(sa.current) && (message.source.ip == ue.address)
    # A transaction ends where it began. A request may have crossed the 200 OK, unless the UE has acted on that.
    check: >-
      sa.used.status != 'old'
      || (message.is_response ? transaction.sa_set != sa.current.number
          : message.method != 'REGISTER' && now - sa.current.changed <= config.tolerance && unknown)
    message: "{message} was sent on the old SAs"
    expected: SPI {sa.current.pcscf.spi_s}, from port {sa.current.ue.port_c}
    actual: SPI {message.spi}, from port {message.source.port}
    related: [sa.current.made]
    why: The P-CSCF keeps the old set only for transactions that are under way, and then deletes it.
    examples:
      - expect: pass
        flow: |
          attach
          reauthenticate
          notify
          refresh
      - expect: fail
        flow: |
          attach
          reauthenticate
          wait 10s
          OPTIONS sa=old

  - id: ue.sa.deleted
    title: SAs are not used after a failure or the last deregistration
    spec: TS 24.229
    clause:
      "!has(sa.used.binding_end)": 5.1.1.5.1
      binding.ended_by == 'network': 5.1.1.7
      else: 5.1.1.6.1
    actor: ue
    severity: error
    on: from_ue
    when: >-
      aka && (has(sa.deleted) ?? false) && message.is_request && on_known_sas && !answering && !message.cut
      && !(message.method in ['ACK', 'CANCEL']) && (has(sa.current) || (binding.state ?? 'registered') != 'registered')
    check: >-
      sa.used.status != 'deleted' || (message.method != 'REGISTER' && now - sa.used.changed <= config.tolerance)
      || (ue.gap_since(sa.used.changed) && unknown)
    message: >-
      {message} was sent on SAs that ended with
      {has(sa.used.binding_end) ? 'the deregistration' : 'the failed authentication'}
    expected: "{has(sa.current) ? 'the SAs of the last successful authentication' : 'an unprotected initial REGISTER'}"
    actual: ESP with SPI {message.spi}
    related: [sa.used.made]
    yields_to: [ue.notify.starts-over, ue.deregister.no-further-use]
    why: The P-CSCF has deleted them, so the message is lost.
    examples:
      - expect: pass
        flow: |
          register
          deregister
          attach
      - expect: fail
        flow: |
          REGISTER
          401
          REGISTER
          403
          REGISTER initial sa=old

  - id: ue.sa.lifetime
    title: SAs are not used once their registration has run out
    spec: TS 24.229
    clause: 5.1.1.5.1
    actor: ue
    # The missed refresh is the error.
    severity: warning
    on: from_ue
    when: aka && other_request && ((sa.used.status == 'current' && has(sa.used.binding_end) && !ue.gap_since(grant.time + 1ms)) ?? false)
    check: now <= sa.used.binding_end + config.sa_margin + config.tolerance
    once: true
    message: "{message} was sent on SAs whose lifetime is over"
    expected: at most {config.sa_margin} after the registration ran out
    actual: "{now - sa.used.binding_end} after"
    related: [grant]
    why: The P-CSCF has deleted them, so the message is lost.
    examples:
      - {expect: pass, flow: attach}
      - expect: fail
        also: [ue.refresh.on-time]
        flow: |
          register grant=100
          subscribe
          wait 200s
          OPTIONS sa=current

  - id: ue.sa.temporary-lifetime
    title: Temporary SAs last no longer than reg-await-auth
    spec: TS 24.229
    clause: 5.1.1.5.1
    actor: ue
    severity: error
    on: register
    when: aka_answer && !register.after_gap && ((sa.used.status == 'temporary') ?? false)
    check: now - sa.used.changed <= config.reg_await_auth + config.tolerance
    message: the UE used temporary SAs after their lifetime
    expected: within {config.reg_await_auth} of the 401
    actual: after {now - sa.used.changed}
    related: [sa.used.made]
    why: The P-CSCF has deleted them and the S-CSCF has dropped the challenge, so the UE has to start again.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
          401
          wait 5m
          REGISTER answer
