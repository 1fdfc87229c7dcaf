# The security agreement of RFC 3329 as the UE makes it: Security-Client, Security-Verify, sec-agree.
format: 1

define:
  lists(entries, wanted): entries.exists(entry, entry.name == wanted)
  ipsec_offers: message.security_client.filter(entry, entry.name == 'ipsec-3gpp')
  # Both halves of the challenge were seen on Gm, and the UE's offer was one to build on.
  offer_challenged: >-
    (sa.agreement.ue_complete
      && attempt.challenged.security_client.all(entry, entry.name != 'ipsec-3gpp' || has(entry.alg))) ?? false
  server_usable: >-
    sa.agreement.pcscf_complete
    && attempt.challenge.security_server.exists(entry, entry.name == 'ipsec-3gpp' && has(entry.alg))
  tls_agreed: any_digest && (lists(challenge.security_server, 'tls') ?? false)
  requires_agreement: "'sec-agree' in message.require && 'sec-agree' in message.proxy_require"
  shares_client_values(offer, other): >-
    offer.spi_c == other.spi_c || offer.spi_s == other.spi_s || offer.port_c == other.port_c
  other_request: message.is_request && !(message.method in ['REGISTER', 'ACK', 'CANCEL'])

rules:
  - id: ue.auth.security-client
    title: Security-Client offers ipsec-3gpp with its algorithms, SPIs and ports
    spec: TS 24.229
    clause: &by_procedure
      declining: 5.1.1.5.3
      answering: 5.1.1.5.1
      config.release < 8 && is_deregistration: 5.1.1.6
      config.release < 8 && continuing: 5.1.1.4
      config.release < 8: 5.1.1.2
      is_deregistration: 5.1.1.6.2
      continuing: 5.1.1.4.2
      else: 5.1.1.2.2
    actor: ue
    severity: error
    on: register
    # An answer repeats the offer. It is judged here only if nothing before it had shown IMS AKA.
    when: >-
      aka && (!answering || ((size(attempt.challenged.security_client) == 0 && has(sa.agreement)
        && !attempt.challenged.authorization.is_aka && !('sec-agree' in attempt.challenged.require)) ?? false))
    check: >-
      !answering && has(register.offer) && message.security_client.all(entry, entry.name != 'ipsec-3gpp' || has(entry.alg))
    message: >-
      {size(ipsec_offers) == 0 ? 'the REGISTER has no Security-Client with ipsec-3gpp'
      : answering ? 'the answer has a Security-Client, but the challenged REGISTER had none'
      : 'Security-Client lacks a parameter that the SAs need'}
    expected: ipsec-3gpp with alg, spi-c, spi-s, port-c and port-s
    actual: "{message.security_client}"
    header: Security-Client
    yields_to: [ue.sa.register-protected]
    why: The P-CSCF cannot set up the SAs without these values, and refuses the registration.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
            remove Security-Client
      - expect: fail
        flow: |
          register
          refresh
            remove Security-Client.spi-s

  - id: ue.auth.offer-values
    title: The offered SPIs, ports and algorithms are ones that IMS allows
    spec: TS 33.203
    clause: "7.1"
    actor: ue
    severity: error
    on: register
    when: aka && !answering && has(register.offer)
    check: >-
      register.offer.spi_c != register.offer.spi_s
      && !(register.offer.port_c in [5060, 5061]) && !(register.offer.port_s in [5060, 5061])
      && message.security_client.all(entry, entry.name != 'ipsec-3gpp'
           || (entry.prot == 'esp' && (entry.alg == 'null') == (entry.ealg in ['aes-gcm', 'aes-gcm-us'])))
    message: >-
      Security-Client {register.offer.spi_c == register.offer.spi_s ? 'has one SPI for both SAs'
      : [register.offer.port_c, register.offer.port_s].exists(port, port in [5060, 5061]) ? 'offers a standard SIP port as a protected one'
      : ipsec_offers.exists(entry, entry.prot != 'esp') ? 'offers a protocol other than ESP'
      : 'pairs alg=null with another cipher than AES-GCM, or AES-GCM with another alg'}
    expected: two SPIs, ports other than 5060 and 5061, ESP, and alg=null with AES-GCM alone
    actual: "{message.security_client}"
    header: Security-Client
    yields_to: [ue.auth.security-client]
    why: SAs with these values cannot be told apart, leave no port for unprotected SIP, or protect nothing.
    examples:
      - expect: pass
        flow: |
          with alg=null ealg=aes-gcm high-spis
          register
      - expect: fail
        flow: |
          REGISTER
            set Security-Client.port-s: 5060
      - expect: fail
        flow: |
          REGISTER
            set Security-Client.spi-c: 4000
            set Security-Client.spi-s: 4000

  - id: ue.auth.offer-algorithms
    title: The UE offers an integrity algorithm other than MD5
    spec: TS 24.229
    clause: 5.1.1.2.2
    actor: ue
    severity: note
    releases: 6+
    on: register
    when: aka && starting && has(register.offer)
    check: ipsec_offers.exists(entry, entry.alg != 'hmac-md5-96')
    once: true
    message: Security-Client offers only hmac-md5-96
    expected: every algorithm that the UE supports, such as hmac-sha-1-96
    actual: hmac-md5-96
    header: Security-Client
    why: Later releases of TS 33.203 have dropped MD5, so a newer P-CSCF shares nothing with this offer.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
            set Security-Client.alg: hmac-md5-96

  - id: ue.auth.offer-both-hmacs
    title: The UE offers both HMAC-MD5-96 and HMAC-SHA-1-96
    spec: TS 24.229
    clause: 5.1.1.2
    actor: ue
    severity: error
    releases: 5
    on: register
    when: aka && starting && has(register.offer)
    check: ipsec_offers.exists(entry, entry.alg == 'hmac-md5-96') && ipsec_offers.exists(entry, entry.alg == 'hmac-sha-1-96')
    message: Security-Client lacks one of the two mandatory integrity algorithms
    expected: hmac-md5-96 and hmac-sha-1-96
    actual: "{ipsec_offers.map(entry, entry.alg)}"
    header: Security-Client
    why: A P-CSCF may allow only one of the two.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
            set Security-Client.alg: hmac-sha-1-96

  - id: ue.auth.offer-unranked
    title: Security-Client has no q values
    spec: RFC 3329
    clause: 2.3.1
    actor: ue
    severity: warning
    on: register
    when: starting && size(message.security_client) > 0
    check: "!message.security_client.exists(entry, has(entry.q))"
    once: true
    message: Security-Client ranks its entries with q
    expected: no q
    actual: "{message.security_client}"
    header: Security-Client
    why: Only the server's preference counts.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
            set Security-Client.q: 0.5

  - id: ue.auth.security-client-unchanged
    title: The answer to a challenge repeats Security-Client
    spec: TS 24.229
    clause: {aka: 5.1.1.5.1, else: 5.1.1.5.6}
    actor: ue
    severity: error
    on: register
    when: >-
      answering && register.follows_challenge && !register.after_gap
      && (aka ? offer_challenged : tls_agreed && (has(sa.agreement) ?? false) && size(attempt.challenged.security_client) > 0)
    check: message.security_client == attempt.challenged.security_client
    message: Security-Client differs from that of the challenged REGISTER
    header: Security-Client
    related: [attempt.challenged]
    yields_to: [ue.auth.abandon]
    why: The first offer travelled unprotected. The P-CSCF compares the two, and aborts when they differ.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        also: [pcscf.answer.*]
        flow: |
          register
            in answer set Security-Client.spi-c: 4000
      - expect: fail
        also: [pcscf.answer.*]
        flow: |
          register
            in answer remove Security-Client

  - id: ue.auth.new-offer
    title: Each offer has new SPIs and a new client port
    spec: TS 24.229
    clause: *by_procedure
    actor: ue
    severity: error
    on: register
    when: >-
      (aka_on_sas || (aka && declining)) && has(register.offer)
      && (declining ? size(attempt.earlier_offers) > 0 : known(sa.current.ue))
    check: >-
      declining
      ? !shares_client_values(register.offer, attempt.earlier_offers[0])
        && !(attempt.chained_declines > 1 && shares_client_values(register.offer, attempt.earlier_offers[1]))
      : !shares_client_values(register.offer, sa.current.ue)
        && register.offer.spi_c != sa.current.ue.spi_s && register.offer.spi_s != sa.current.ue.spi_c
    message: >-
      Security-Client repeats an SPI or the client port of
      {declining ? 'the offer that was challenged' : 'the SAs in use'}
    expected: "spi-c, spi-s and port-c unlike {declining ? attempt.earlier_offers[0] : sa.current.ue}"
    actual: "{register.offer}"
    header: Security-Client
    yields_to: [ue.sa.register-protected, ue.sa.decline, ue.auth.good-challenge-declined, ue.auth.invalid-challenges]
    why: Any REGISTER may be challenged, and the new SAs must then stand beside the old ones.
    examples:
      - expect: pass
        flow: |
          register
          refresh
          refresh same-offer
      - expect: fail
        flow: |
          register
          refresh same-offer
      - expect: fail
        flow: |
          REGISTER
          401 mac=bad
          REGISTER same-offer

  - id: ue.auth.server-port-kept
    title: The protected server port stays while the UE is registered
    spec: TS 33.203
    clause: "7.4"
    actor: ue
    severity: error
    on: register
    when: aka_on_sas && has(register.offer) && known(sa.current.ue) && !register.deregisters
    check: register.offer.port_s == sa.current.ue.port_s
    message: Security-Client offers another protected server port than the one in use
    header: Security-Client
    related: [sa.current.made]
    yields_to: [ue.sa.register-protected, ue.auth.offer-values]
    why: The registered contact and every dialog point to that port, and would be lost at the next authentication.
    examples:
      - expect: pass
        flow: |
          register
          reauthenticate
      - expect: fail
        flow: |
          register
          refresh
            set Security-Client.port-s: 7777

  - id: ue.auth.security-verify
    title: Security-Verify mirrors Security-Server
    spec: TS 24.229
    clause:
      aka && answering: 5.1.1.5.1
      aka && (register.initial ?? false): 5.1.1.5.1
      config.release < 8 && is_deregistration: 5.1.1.6
      config.release < 8: 5.1.1.4
      aka && is_deregistration: 5.1.1.6.2
      aka: 5.1.1.4.2
      answering: 5.1.1.5.6
      is_deregistration: 5.1.1.6.4
      else: 5.1.1.4.4
    actor: ue
    severity: error
    on: register
    # The header list of Rel-5 asks for it in the answer only.
    when: >-
      !starting && !declining && (config.release > 5 || answering || size(message.security_verify) > 0)
      && (aka ? (answering ? has(challenge.server_side) : has(sa.current) && !on_other_sas) : tls_agreed && !digest_restart)
    check: >-
      message.security_verify == (aka && !answering ? sa.current.challenge ?? challenge : challenge).security_server
    message: >-
      {size(message.security_verify) == 0 ? 'the REGISTER has no Security-Verify' : 'Security-Verify differs from Security-Server'}
    header: Security-Verify
    yields_to: [ue.auth.abandon, ue.sa.register-protected, ue.sa.answer-protected, ue.tls.protected, ue.register.contact]
    why: The P-CSCF compares the two lists to detect a downgrade, and aborts when they differ.
    examples:
      - expect: pass
        flow: |
          register
          reauthenticate
          refresh
          deregister
      - expect: fail
        also: [pcscf.answer.*]
        flow: |
          register
            in answer set Security-Verify.q: 0.3
      - name: the list of the authentication before
        expect: fail
        also: [pcscf.refresh.security-verify]
        flow: |
          register
          reauthenticate
          refresh
            set Security-Verify: $old_security_server
      - expect: fail
        flow: |
          with digest-tls
          register
          deregister
            remove Security-Verify
      - name: the challenge came before the capture
        expect: inconclusive
        flow: |
          with ealg=null
          register
          start
          refresh
      - {name: a Rel-5 refresh without it, expect: pass, release: 5, flow: "attach\nREGISTER\n  remove Security-Verify"}

  - id: ue.auth.security-verify-request
    title: Other requests carry Security-Verify too
    spec: RFC 3329
    clause: 2.3.1
    actor: ue
    severity: error
    on: from_ue
    when: >-
      other_request && (aka ? sent_protected && (has(own_sas.challenge) ?? false) : tls_agreed)
    check: >-
      message.security_verify == (aka ? own_sas.challenge : challenge).security_server
    message: >-
      {size(message.security_verify) == 0 ? 'the request has no Security-Verify' : 'Security-Verify differs from Security-Server'}
    header: Security-Verify
    yields_to: [ue.tls.protected]
    why: The P-CSCF checks the list on every request, and answers 494 when it is missing or altered.
    examples:
      - {expect: pass, flow: attach}
      - expect: fail
        flow: |
          register
          subscribe
            remove Security-Verify

  - id: ue.auth.sec-agree
    title: Require and Proxy-Require both have sec-agree
    spec: RFC 3329
    clause: 2.3.1
    actor: ue
    severity: error
    on: from_ue
    when: >-
      message.is_request && (aka || digest_tls)
      && (message.method == 'REGISTER' ? size(message.security_client) > 0 : other_request && size(message.security_verify) > 0)
    check: requires_agreement
    message: >-
      sec-agree is missing from {!('sec-agree' in message.require) ? 'Require' : 'Proxy-Require'}
    expected: sec-agree in Require and in Proxy-Require
    actual: "Require {message.require}, Proxy-Require {message.proxy_require}"
    why: The P-CSCF takes the tag as the request for a security agreement, and may pick another mechanism without it.
    examples:
      - {expect: pass, flow: attach}
      - expect: fail
        flow: |
          register
            remove Proxy-Require
