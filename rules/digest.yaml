# SIP digest, without and with TLS. What it shares with IMS AKA is in credentials.yaml and agreement.yaml.
format: 1

define:
  digest_refresh: any_digest && continuing && !register.deregisters && has(credentials) && challenge_seen
  repeats_nonce: (credentials.nonce == previous.authorization.nonce) ?? false

rules:
  - id: ue.digest.initial
    title: An initial REGISTER names the private identity and home domain, with no nonce or response
    spec: TS 24.229
    clause: {digest_tls: 5.1.1.2.4, else: 5.1.1.2.3}
    actor: ue
    # By analogy with 5.1.1.2.2 and 5.1.1.6.3.
    severity: warning
    releases: 8+
    on: register
    when: any_digest && starting && has(credentials) && size(credentials.nonce) == 0
    check: >-
      is_impi(credentials.username) && is_home_realm(credentials.realm) && is_home_uri(credentials.uri)
      && credentials.nonce == '' && credentials.response == ''
    message: Authorization is not that of an initial REGISTER
    expected: username="user@realm", realm="{message.request_uri.host}", uri="sip:{message.request_uri.host}", nonce="", response=""
    actual: "{credentials}"
    header: Authorization
    yields_to: [ue.register.request-uri, ue.register.*-domain]
    why: The network finds the subscriber by these values before it can challenge.
    examples:
      - expect: pass
        flow: |
          with digest
          register
      - expect: fail
        flow: |
          with digest
          register
            set Authorization.realm: "other.example"

  - id: ue.digest.no-agreement
    title: Without TLS, the answer has no security agreement headers
    spec: TS 24.229
    clause: 5.1.1.5.4
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: digest && answering && !tls_agreed
    check: size(message.security_client) == 0 && size(message.security_verify) == 0
    message: "the answer to a SIP digest challenge has {size(message.security_client) > 0 ? 'Security-Client' : 'Security-Verify'}"
    expected: neither Security-Client nor Security-Verify
    actual: "{message.security_client + message.security_verify}"
    why: The P-CSCF takes these headers for a request to set up IPsec or TLS.
    examples:
      - expect: pass
        flow: |
          with digest mediasec
          register
      - expect: fail
        flow: |
          with digest
          register
            in answer set Security-Verify: tls;q=0.1

  - id: ue.digest.stored-nonce
    title: A refresh responds to the stored nonce
    spec: TS 24.229
    clause: &refresh {digest_tls: 5.1.1.4.4, else: 5.1.1.4.3}
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: digest_refresh && !register.after_gap && known(binding.next_nonce) && !(grant.cut ?? true)
    check: >-
      (has(binding.next_nonce) ? credentials.nonce == binding.next_nonce : was_offered(credentials.nonce))
      && size(credentials.response) > 0
    message: >-
      the refresh has no response to {has(binding.next_nonce) ? 'the last nextnonce' : 'the nonce of the last challenge'}
    expected: nonce {binding.next_nonce ?? challenge.www_authenticate.nonce}, with a response
    actual: nonce "{credentials.nonce}", response "{credentials.response}"
    header: Authorization
    why: The S-CSCF keeps one nonce for the registration. Any other costs a new challenge.
    examples:
      - expect: pass
        flow: |
          with digest nextnonce
          register
          refresh
          refresh
      - expect: fail
        flow: |
          with digest nextnonce
          register
          refresh
            set Authorization.nonce: "$old_nonce"

  - id: ue.digest.realm
    title: A refresh names the home domain as its realm
    spec: TS 24.229
    clause: *refresh
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: digest_refresh
    # The response can only verify with the realm that the challenge had.
    check: is_home_realm(credentials.realm) || is_challenge_realm(credentials.realm)
    message: the realm in Authorization is neither the home domain nor that of the challenge
    expected: "{message.request_uri.host}"
    actual: "{credentials.realm}"
    header: Authorization
    yields_to: [ue.register.request-uri, ue.register.*-domain]
    why: The S-CSCF looks for the credentials of its own realm, and passes over others.
    examples:
      - expect: pass
        flow: |
          with digest realm=auth.example
          register
          refresh
      - expect: fail
        flow: |
          with digest
          register
          refresh
            set Authorization.realm: "other.example"

  - id: ue.digest.nonce-count
    title: nc rises each time that a nonce is used
    spec: TS 24.229
    clause: *refresh
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: digest_refresh && repeats_nonce && has(credentials.nc) && has(previous.authorization.nc)
    check: credentials.nc > previous.authorization.nc
    message: the nonce is used again without a higher nc
    expected: above {previous.authorization.nc}
    actual: "{credentials.nc}"
    header: Authorization
    yields_to: [ue.digest.stored-nonce]
    why: Only the count tells a new request from a replayed one, so the S-CSCF refuses it.
    examples:
      - expect: pass
        flow: |
          with digest
          register
          refresh
      - expect: fail
        flow: |
          with digest
          register
          refresh
            set Authorization.nc: 00000001

  - id: ue.digest.deregistration
    title: A deregistration names the home domain, with an empty nonce and response
    spec: TS 24.229
    clause: {digest_tls: 5.1.1.6.4, else: 5.1.1.6.3}
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: any_digest && unprompted && is_deregistration && has(credentials) && challenge_seen && !register.after_gap
    check: credentials.nonce == '' && credentials.response == '' && is_home_realm(credentials.realm)
    message: Authorization is not that of a deregistration
    expected: realm "{message.request_uri.host}", nonce "", response ""
    actual: realm "{credentials.realm}", nonce "{credentials.nonce}", response "{credentials.response}"
    header: Authorization
    yields_to: [ue.register.request-uri, ue.register.*-domain]
    why: The S-CSCF is to decide for itself whether a deregistration needs a fresh challenge.
    examples:
      - expect: pass
        flow: |
          with digest
          register
          deregister
      - expect: fail
        flow: |
          with digest
          register
          deregister
            set Authorization.nonce: "$nonce"

  - id: ue.digest.response
    title: The response is the digest of the password
    spec: TS 24.229
    clause: {answering && digest_tls: 5.1.1.5.6, answering: 5.1.1.5.4, digest_tls: 5.1.1.4.4, else: 5.1.1.4.3}
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: any_digest && known(message.response_valid)
    check: message.response_valid
    once: true
    message: the response is not the expected digest
    expected: the digest of the password
    actual: "{credentials.response}"
    header: Authorization
    yields_to: [ue.auth.realm, ue.auth.uri, ue.auth.algorithm, ue.auth.qop, ue.auth.nonce, ue.auth.username*, ue.digest.stored-nonce, ue.digest.realm, ue.digest.nonce-count, ue.digest.deregistration]
    doubt:
      when: >-
        !(binding.request.response_valid ?? false) && !(previous.response_valid ?? false)
        && !(binding.grants == 0 && ((attempt.answer_rejected && attempt.rejection.status == 403) || attempt.refused_answers > 0))
      because: no response fits the given password and the network refused none, so it may be that password that is wrong
    why: The S-CSCF refuses it. The UE has another password, or computes the digest wrongly.
    examples:
      - expect: pass
        flow: |
          with digest algorithm=SHA-256
          register
          refresh
      - expect: fail
        flow: |
          with digest
          REGISTER
          401
          REGISTER password=wrong
          403
      - name: the given password is wrong
        expect: inconclusive
        flow: |
          with digest keys=wrong
          REGISTER
          401
          REGISTER

  - id: ue.digest.rspauth
    title: The UE does not go on after a wrong rspauth
    spec: TS 24.229
    clause: 5.1.1.5.4
    actor: ue
    # The UE must check it, but what it does then is left open.
    severity: warning
    releases: 8+
    on: registered
    when: any_digest && !(message.rspauth_valid ?? true)
    next: from_ue && message.is_request
    check: message.method == 'REGISTER' && !(register.refresh ?? false)
    message: the UE used the registration, though the rspauth of the 200 OK was wrong
    expected: a new registration, or nothing
    actual: "{message}"
    related: [grant]
    why: rspauth is the only proof that the network knows the password.
    examples:
      - expect: pass
        also: [scscf.grant.rspauth]
        flow: |
          with digest
          register
            in 200 set Authentication-Info.rspauth: "00112233445566778899aabbccddeeff"
          deregister
      - expect: fail
        also: [scscf.grant.rspauth]
        flow: |
          with digest
          register
            in 200 set Authentication-Info.rspauth: "00112233445566778899aabbccddeeff"
          subscribe

  - id: ue.tls.abandon
    title: If Security-Server lacks tls, the UE starts again
    spec: TS 24.229
    clause: 5.1.1.5.6
    actor: ue
    severity: error
    releases: 8+
    on: register
    # TLS that was set up before the first REGISTER needs no agreement.
    when: >-
      digest_tls && register.follows_challenge && !register.after_gap && (has(sa.agreement) ?? false) && !tls_agreed
      && lists(attempt.challenged.security_client, 'tls') && ((attempt.challenged.protection == 'clear') ?? false)
    # A UE that drops its offer goes on with SIP digest alone.
    check: "!answering || size(message.security_client) == 0"
    message: the 401 had no Security-Server with tls, yet the UE answered it
    expected: a new REGISTER
    actual: an answer to the challenge
    related: [attempt.challenge]
    why: A UE that goes on lets anyone who strips the header turn TLS off.
    examples:
      - expect: pass
        also: [pcscf.*]
        flow: |
          with digest-tls
          REGISTER
          401
            remove Security-Server
          REGISTER initial
      - expect: fail
        also: [pcscf.*]
        flow: |
          with digest-tls
          REGISTER
          401
            remove Security-Server
          REGISTER answer clear

  - id: ue.tls.protected
    title: Once TLS is agreed, every message uses it
    spec: TS 24.229
    clause:
      message.method != 'REGISTER' || answering: 5.1.1.5.6
      is_deregistration: 5.1.1.6.1
      else: 5.1.1.4.1
    actor: ue
    severity: error
    releases: 8+
    on: from_ue
    when: >-
      tls_agreed && known(message.protection)
      && (answering ? lists(attempt.challenged.security_client, 'tls') ?? false
          : digest_tls && (binding.state ?? 'failed') == 'registered' && request.request_uri.scheme != 'urn'
            && (message.method != 'REGISTER' || (continuing && size(message.security_verify) > 0)))
    # A decrypted export shows TLS as plain TCP, but Via still names it.
    check: message.protection == 'tls' || (message.transport == 'tcp' && message.via.transport == 'tls' && unknown)
    message: "{message} was sent outside TLS"
    expected: TLS
    actual: clear, to port {message.destination.port}
    related: [challenge]
    why: The P-CSCF ties the registration to the TLS session, and discards what comes outside it.
    examples:
      - expect: pass
        flow: |
          with digest-tls
          attach
          refresh
      - expect: fail
        flow: |
          with digest-tls
          REGISTER
          401
          REGISTER clear

  - id: ue.tls.security-client
    title: A refresh or deregistration offers tls again
    spec: TS 24.229
    clause: {is_deregistration: 5.1.1.6.4, else: 5.1.1.4.4}
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: digest_tls && continuing && tls_agreed
    check: lists(message.security_client, 'tls')
    message: the REGISTER has no Security-Client with tls
    expected: tls
    actual: "{message.security_client}"
    header: Security-Client
    why: The P-CSCF picks the mechanism for each REGISTER from this header.
    examples:
      - expect: pass
        flow: |
          with digest-tls
          register
          refresh
      - expect: fail
        flow: |
          with digest-tls
          register
          refresh
            remove Security-Client
