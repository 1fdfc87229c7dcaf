# What the UE does with a 401: answer it, decline it or abandon it. Includes the checks that need secrets.
format: 1

define:
  aka_challenge: attempt.challenge.www_authenticates.exists(each, each.is_aka) ?? false
  after_aka_challenge: aka && register.follows_challenge && !register.after_gap && aka_challenge
  # Without the secrets, a proof is unknown and its rule has nothing to say.
  mac_bad: "!(attempt.challenge.autn_valid ?? true) && !(attempt.challenge.op_opc_swapped ?? true)"
  mac_good: attempt.challenge.autn_valid ?? false
  sim_is_proven: >-
    (attempt.answer.sim_proven ?? false) || (previous.sim_proven ?? false) || (binding.request.sim_proven ?? false)

rules:
  - id: ue.auth.call-id
    title: The answer has the Call-ID of the challenge
    spec: TS 24.229
    clause: {aka: 5.1.1.5.1, digest_tls: 5.1.1.5.6, else: 5.1.1.5.4}
    actor: ue
    severity: error
    on: register
    when: answering && register.follows_challenge && !register.after_gap
    check: message.call_id == attempt.challenge.call_id
    message: the answer has another Call-ID than the 401
    yields_to: [ue.auth.abandon, ue.tls.abandon]
    why: The S-CSCF matches the answer to its challenge by the Call-ID, and refuses one that it cannot match.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          register
            in answer set Call-ID: another

  - id: ue.auth.reacts
    title: A challenge gets another REGISTER
    spec: TS 24.229
    clause: {aka: 5.1.1.5.1, digest_tls: 5.1.1.5.6, else: 5.1.1.5.4}
    actor: ue
    # The 401 may have been lost past the tap.
    severity: warning
    on: challenged
    # A UE may give up on a challenge of the wrong kind or with no algorithm in common, on a third
    # invalid one, and once its answer was refused. After a gap those cannot be counted.
    when: >-
      message.status == 401 && (has(request.authorization) ?? false) && attempt.chained_declines < 2
      && attempt.refused_answers == 0 && (aka_challenge == (has(request.client_side) ?? aka))
      && !((server_usable && !has(sa.agreement.first)) ?? false)
      && (!(register.declines_challenge ?? true) || !ue.gap_since(attempt.start.time) && known(register.procedure))
    expect: register
    within: config.patience
    unless: connecting || retransmitted
    silence: warning
    label: REGISTER
    since: the 401
    yields_to: [ue.sa.temporary-lifetime]
    why: The UE has to answer a challenge, report it as invalid, or start again. Silence tells the network nothing.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
          401
          wait 5m
      - name: the UE tries to connect, and gets no reply
        expect: not-exercised
        flow: |
          REGISTER
          401
          syn
          wait 5m

  - id: ue.auth.challenge-ignored
    title: A usable challenge is answered or declined, not ignored
    spec: TS 24.229
    clause: 5.1.1.5.1
    actor: ue
    severity: warning
    on: register
    when: >-
      after_aka_challenge && offer_challenged && server_usable && has(sa.agreement.first)
      && attempt.protected_sent == 0 && attempt.retransmissions == 0
      && attempt.declines < 2 && attempt.refused_answers == 0 && !(register.deregisters ?? true)
      && now - attempt.challenge.time <= config.patience && !ue.gap_since(attempt.challenge.time)
    # On the same Call-ID, an empty response may be the report of a bad MAC.
    check: "!unprompted || (message.call_id == attempt.challenge.call_id && !mac_good)"
    once: true
    message: the UE started again in place of answering the 401
    expected: an answer, auts, or an empty response on the same Call-ID
    actual: a REGISTER that ignores the challenge
    related: [attempt.challenge]
    why: Either the 401 did not reach the UE, or it found fault with it and did not say so.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
          401
          REGISTER initial new-call-id

  - id: ue.auth.abandon
    title: Without a usable Security-Server, the UE starts again with a new Call-ID
    spec: TS 24.229
    clause: 5.1.1.5.1
    actor: ue
    severity: error
    on: register
    when: after_aka_challenge && offer_challenged && !server_usable && !declining
    check: "!answering && (message.call_id != attempt.challenge.call_id || mac_bad || attempt.retransmissions > 0)"
    message: >-
      the 401 had {size(attempt.challenge.security_server) == 0 ? 'no' : 'an incomplete'} Security-Server, yet the UE
      {answering ? 'answered it' : 'kept its Call-ID'}
    expected: a new REGISTER with a new Call-ID
    actual: "{answering ? 'an answer to the challenge' : 'the same Call-ID'}"
    related: [attempt.challenge]
    why: No SAs can be set up. A UE that goes on lets anyone who strips the header turn its protection off.
    examples:
      - expect: pass
        also: [pcscf.*]
        flow: |
          REGISTER
          401
            remove Security-Server
          register
      - expect: fail
        also: [pcscf.*]
        flow: |
          REGISTER
          401
            remove Security-Server.spi-s
          REGISTER answer clear
      - expect: fail
        also: [pcscf.*]
        flow: |
          REGISTER
          401
            remove Security-Server
          REGISTER
            set Call-ID: $old_call_id

  - id: ue.auth.decline-response
    title: A bad MAC is reported with an empty response
    spec: TS 24.229
    clause: 5.1.1.5.3
    actor: ue
    severity: error
    on: register
    when: aka && declining && !has(credentials.auts)
    check: credentials.response == ''
    message: the UE declined the challenge with neither an empty response nor auts
    expected: response="" for a bad MAC, or auts for a bad SQN
    actual: response {credentials.response}
    header: Authorization
    yields_to: [ue.auth.good-challenge-declined]
    why: The empty value is how the S-CSCF learns that the SIM refused the network.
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
          REGISTER
            remove Authorization.response
      - expect: fail
        flow: |
          REGISTER
          401 mac=bad
          REGISTER
            set Authorization.response: "00112233445566778899aabbccddeeff"

  - id: ue.auth.decline-call-id
    title: The report of an invalid challenge keeps the Call-ID
    spec: TS 34.229-1
    clause: {has(credentials.auts): "9.2", else: "9.1"}
    actor: ue
    severity: note
    on: register
    when: aka && declining && register.follows_challenge && !register.after_gap
    check: message.call_id == attempt.challenge.call_id
    message: the REGISTER that declines the challenge has another Call-ID than the 401
    why: A conformance tester expects the same one, and an S-CSCF may need it to find the challenge.
    examples:
      - expect: pass
        also: [scscf.challenge.*]
        flow: |
          REGISTER
          401 sqn=old
          REGISTER
      - expect: fail
        also: [scscf.challenge.*]
        flow: |
          REGISTER
          401 sqn=old
          REGISTER new-call-id

  - id: ue.auth.auts
    title: auts is the SIM's resynchronisation token
    spec: TS 24.229
    clause: 5.1.1.5.3
    actor: ue
    severity: error
    on: register
    when: aka && declining && has(credentials.auts)
    check: credentials.auts_well_formed && (message.auts_valid ?? true)
    message: "auts {credentials.auts_well_formed ? 'does not fit the SIM and the challenge' : 'is not the base64 of 14 bytes'}"
    expected: the AUTS that the SIM gave for this challenge
    actual: "{credentials.auts}"
    header: Authorization
    yields_to: [ue.auth.nonce]
    why: The HSS takes over the SIM's sequence number only from an AUTS that verifies, so the registration loops.
    examples:
      - expect: pass
        also: [scscf.challenge.*]
        flow: |
          REGISTER
          401 sqn=old
          REGISTER
      - expect: fail
        also: [scscf.challenge.*]
        flow: |
          REGISTER
          401 sqn=old
          REGISTER
            set Authorization.auts: "AAECAwQFBgcICQoLDA0="
      - expect: fail
        flow: |
          with keys=none
          REGISTER
          401 sqn=old
          REGISTER
            set Authorization.auts: "000102030405060708090a0b0c0d"

  - id: ue.auth.invalid-challenges
    title: The UE responds to at most two invalid challenges in a row
    spec: TS 24.229
    clause: 5.1.1.5.12
    actor: ue
    severity: error
    on: register
    when: declining
    check: attempt.chained_declines <= 2
    message: the UE responded to more than two invalid challenges in a row
    expected: at most 2
    actual: "{attempt.chained_declines}"
    related: [attempt.challenge]
    why: Each round costs an authentication vector, and a false network can keep the UE busy for ever.
    examples:
      - name: it gives up, and tries again later
        expect: pass
        flow: |
          REGISTER
          401 mac=bad
          REGISTER
          401 mac=bad
          REGISTER
          401 mac=bad
          wait 30m
          REGISTER initial new-call-id
          401 mac=bad
          REGISTER
      - expect: fail
        flow: |
          REGISTER
          401 mac=bad
          REGISTER
          401 mac=bad
          REGISTER
          401 mac=bad
          REGISTER empty

  - id: ue.auth.response
    title: The AKA response is the digest of RES
    spec: TS 24.229
    clause:
      answering: 5.1.1.5.1
      is_deregistration: 5.1.1.6.2
      else: 5.1.1.4.2
    actor: ue
    severity: error
    on: register
    # A wrong answer that a refresh only repeats is one fault.
    when: >-
      aka && known(message.response_valid) && !declining && !starting
      && (answering || ((credentials.response != previous.authorization.response) ?? true))
    check: message.response_valid
    message: >-
      the response is wrong{(message.res_truncated ?? false) ? ': the UE cut RES at its first zero byte' : ''}
    expected: the digest with RES as the password
    actual: "{credentials.response}"
    header: Authorization
    yields_to: [ue.auth.realm, ue.auth.uri, ue.auth.algorithm, ue.auth.qop, ue.auth.nonce, ue.auth.username*, ue.auth.last-response, ue.auth.abandon]
    why: The S-CSCF refuses it. The SIM is not at fault, since the secrets fit the challenge.
    examples:
      - expect: pass
        flow: |
          with algorithm=AKAv2-SHA-256
          register
      - expect: fail
        flow: |
          REGISTER
          401 zero-res
          REGISTER password=cut
          403
      - name: the given K is wrong
        expect: not-exercised
        flow: |
          with keys=wrong ealg=null
          register

  - id: ue.auth.bad-challenge-answered
    title: A challenge with a bad MAC gets no response and no auts
    spec: TS 24.229
    clause: 5.1.1.5.3
    actor: ue
    severity: error
    on: register
    when: mac_bad && aka && register.follows_challenge && has(register.answered)
    check: size(credentials.response) == 0 && !has(credentials.auts)
    once: true
    yields_to: [ue.auth.decline-response]
    message: "the challenge's MAC is wrong, yet the UE sent {has(credentials.auts) ? 'auts' : 'a response'}"
    expected: an empty response, and no auts
    actual: "{credentials}"
    header: Authorization
    related: [attempt.challenge]
    doubt:
      when: "!sim_is_proven"
      because: nothing from the UE fits the given secrets, so it may be they that are wrong
    why: The MAC is how the UE knows the network. One that ignores it will register with an impostor.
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
          REGISTER answer
      - expect: fail
        flow: |
          REGISTER
          401 mac=bad
          REGISTER auts
      - name: the given K is wrong
        expect: inconclusive
        flow: |
          with keys=wrong ealg=null
          register

  - id: ue.auth.good-challenge-declined
    title: A challenge with a good MAC is not reported as bad
    spec: TS 24.229
    clause: 5.1.1.5.1
    actor: ue
    severity: error
    on: register
    when: mac_good && aka && (answering || declining) && register.follows_challenge && has(credentials)
    check: size(credentials.response) > 0 || has(credentials.auts)
    message: the challenge's MAC is right, yet the UE sent no response
    expected: a response, or auts
    actual: an empty response
    header: Authorization
    related: [attempt.challenge]
    doubt:
      when: "!sim_is_proven && !(attempt.answer.icv_good ?? false)"
      because: the given secrets are the network's, and nothing shows that the SIM holds the same
    why: The network takes it for a failure of its own authentication, and refuses the registration.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
          401
          REGISTER empty
          401
          REGISTER
          200
      - name: the SIM may hold another K
        expect: inconclusive
        flow: |
          REGISTER
          401
          REGISTER empty
          403

  - id: ue.auth.nat-mode
    title: Behind a NAT, the UE answers only if UDP encapsulation is agreed
    spec: TS 33.203
    clause: M.7
    actor: ue
    severity: error
    releases: 7+
    on: register
    # Only a UE that offers this mode follows the annex.
    when: >-
      after_aka_challenge && offer_challenged && server_usable
      && attempt.challenged.security_client.exists(entry, entry.mod == 'UDP-enc-tun')
      && has(attempt.challenge.via.received) && has(attempt.challenge.via.ip)
      && attempt.challenge.via.received != attempt.challenge.via.ip
    check: "!answering || attempt.challenge.security_server.exists(entry, entry.mod == 'UDP-enc-tun')"
    message: the 401 shows a NAT and names no UDP encapsulation, yet the UE answered it
    expected: the registration aborted
    actual: an answer to the challenge
    related: [attempt.challenge]
    why: ESP in transport mode does not get through a NAT.
    examples:
      - expect: pass
        flow: |
          with nat
          register
      - expect: fail
        also: [pcscf.*]
        flow: |
          with nat
          REGISTER
            add Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=$spi_uc;spi-s=$spi_us;port-c=$port_uc;port-s=$port_us
          401
            remove Security-Server.mod
          REGISTER
