# The Authorization header of a REGISTER, for IMS AKA and for what SIP digest shares with it.
format: 1

settings:
  auth_algorithms:
    type: list
    about: The digest algorithms that the UE supports, such as AKAv2-SHA-256 and AKAv1-MD5

define:
  any_digest: digest || digest_tls
  credentials: message.authorization
  # What a REGISTER does with a challenge. All are false where the capture cannot tell.
  answering: register.answers_challenge ?? false
  declining: register.declines_challenge ?? false
  unprompted: "!(register.answers_challenge ?? true) && !(register.declines_challenge ?? true)"
  starting: unprompted && (register.initial ?? false)
  continuing: unprompted && !(register.initial ?? true) && !digest_restart
  # With SIP digest, only the empty nonce tells a new start on the same Call-ID from a refresh.
  digest_restart: >-
    (any_digest && size(credentials.nonce) == 0 && !is_deregistration && size(message.security_verify) == 0
      && (tls_agreed || register.after_gap || ue.gap_since(grant.time))) ?? false
  aka_answer: aka && answering
  # SAs that no known authentication established tell of one that the capture lacks.
  on_other_sas: (has(message.spi) && !(sa.used.status in ['current', 'old'])) ?? false
  aka_on_sas: aka && continuing && (has(sa.current) ?? false) && !on_other_sas
  # The initial REGISTER of SIP digest has a rule of its own, from a weaker source.
  names_user: has(credentials) && (aka || (any_digest && !starting && !digest_restart))
  is_impi(name): name.contains('@') && !name.startsWith('@') && !name.endsWith('@') && !name.contains(':')
  has_imsi_username: credentials.username.lower() == (message.to.uri.user + '@' + string(message.to.uri.host)).lower()
  is_home_uri(uri): uri.host == message.request_uri.host && !has(uri.user) && uri.scheme in ['sip', 'sips']
  was_offered(nonce): challenge.www_authenticates.exists(each, each.nonce == nonce)
  is_challenge_realm(realm): challenge.www_authenticates.exists(each, each.realm == realm)
  is_home_realm(realm): realm.lower() == string(message.request_uri.host).lower()
  challenge_seen: (size(challenge.www_authenticates) ?? 0) > 0
  # The UE asked for SIP digest, was challenged, and carries on with the same Call-ID.
  follows_digest_challenge: >-
    register.follows_challenge && !register.after_gap && attempt.retransmissions == 0
    && attempt.challenge.status == 401 && !aka_challenge && message.call_id == attempt.challenge.call_id
    && has(attempt.challenged.authorization) && !has(attempt.challenged.client_side)
  supported_challenges: >-
    challenge.www_authenticates.filter(each, each.realm == credentials.realm &&
      (each.algorithm == credentials.algorithm
       || (has(each.algorithm) && each.algorithm == (attempt.challenged.authorization.algorithm ?? 'none'))
       || ((each.algorithm in config.auth_algorithms) ?? false)))

rules:
  - id: ue.auth.authorization
    title: A REGISTER has an Authorization header
    spec: TS 24.229
    clause: &by_mechanism
      aka && declining: 5.1.1.5.3
      aka && answering: 5.1.1.5.1
      config.release < 8 && is_deregistration: 5.1.1.6
      config.release < 8 && continuing: 5.1.1.4
      config.release < 8: 5.1.1.2
      aka && is_deregistration: 5.1.1.6.2
      aka && continuing: 5.1.1.4.2
      aka: 5.1.1.2.2
      answering || register.follows_challenge: 5.1.1.5.4
      is_deregistration: 5.1.1.6.3
      else: 5.1.1.4.3
    actor: ue
    severity: error
    on: register
    when: aka || (any_digest && continuing && challenge_seen) || (follows_digest_challenge ?? false)
    check: has(message.authorization)
    message: the REGISTER has no Authorization header
    expected: Authorization with the private user identity
    actual: none
    why: It carries the private user identity, by which the network finds the subscriber's keys.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          register
            remove Authorization
      - name: a digest refresh
        expect: fail
        flow: |
          with digest
          register
          refresh
            remove Authorization
      - {name: after a digest challenge, expect: fail, flow: "with digest\nREGISTER\n401\nREGISTER\n  remove Authorization"}

  - id: ue.auth.username
    title: The user name is a private user identity
    spec: TS 24.229
    clause: *by_mechanism
    actor: ue
    severity: error
    on: register
    when: names_user
    check: is_impi(credentials.username)
    message: the user name in Authorization is no private user identity
    expected: user@realm, with no scheme
    actual: "{credentials.username}"
    header: Authorization
    why: The HSS knows the subscriber by the private identity, and refuses a public one or a bare number.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          register once
            set Authorization.username: "$impu"
      - expect: fail
        flow: |
          register once
            remove Authorization.username

  - id: ue.auth.username-from-imsi
    title: Without an ISIM, the private identity comes from the IMSI
    spec: TS 24.229
    clause: *by_mechanism
    actor: ue
    severity: error
    on: register
    when: >-
      aka && starting && has(credentials) && !(config.has_isim ?? false)
      && is_temporary(message.to.uri) && message.to.uri.host == message.request_uri.host
    # An ISIM may hold a public identity of the temporary form, but hardly beside another IMSI.
    check: >-
      has_imsi_username
      || (!credentials.username.matches('(?i)^\d{14,15}@.*\.3gppnetwork\.org$') && config.has_isim)
    message: the private identity and the temporary public identity do not come from one IMSI
    expected: "{message.to.uri.user}@{message.to.uri.host}"
    actual: "{credentials.username}"
    header: Authorization
    yields_to: [ue.auth.username, ue.register.from, ue.register.to]
    why: The HSS refuses a private and a public identity that do not belong together.
    examples:
      - expect: pass
        flow: |
          with imsi
          register
      - expect: fail
        flow: |
          with imsi
          register
            set Authorization.username: "001010000000009@$domain"
      - name: an ISIM could hold these identities
        expect: inconclusive
        flow: |
          with imsi
          register
            set Authorization.username: "alice@$domain"

  - id: ue.auth.username-kept
    title: The private identity stays the same throughout a registration
    spec: TS 24.229
    clause: *by_mechanism
    actor: ue
    severity: error
    on: register
    when: names_user && (answering || declining || continuing) && (has(previous.authorization) ?? false)
    check: >-
      credentials.username == previous.authorization.username || credentials.username == ue.impi
      || !is_impi(previous.authorization.username) || has_imsi_username
    message: the private identity differs from that of the REGISTER before
    expected: "{previous.authorization.username}"
    actual: "{credentials.username}"
    header: Authorization
    yields_to: [ue.auth.username]
    why: The challenge and the SAs belong to one private identity, and the P-CSCF answers another with 403.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          register
            in answer set Authorization.username: "other@$domain"

  - id: ue.auth.uri
    title: The uri in Authorization is that of the home domain
    spec: TS 24.229
    clause: *by_mechanism
    actor: ue
    severity: error
    releases: 6+
    on: register
    when: names_user
    check: is_home_uri(credentials.uri)
    message: the uri in Authorization is not the SIP URI of the home domain
    expected: "sip:{message.request_uri.host}"
    actual: "{credentials.uri}"
    header: Authorization
    yields_to: [ue.register.request-uri, ue.register.*-domain]
    why: The digest covers this URI, and a registrar may refuse one that is not the Request-URI.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          register
            in answer set Authorization.uri: "$impu"

  - id: ue.auth.home-realm
    title: An initial REGISTER names the home domain as its realm
    spec: TS 24.229
    clause: {config.release < 8: 5.1.1.2, else: 5.1.1.2.2}
    actor: ue
    severity: error
    releases: 6+
    on: register
    # A MAC failure that leaves out the nonce looks like a new start, and may echo the realm.
    when: aka && starting && has(credentials) && !(register.follows_challenge && is_challenge_realm(credentials.realm))
    check: is_home_realm(credentials.realm)
    message: the realm in Authorization is not the home domain
    expected: "{message.request_uri.host}"
    actual: "{credentials.realm}"
    header: Authorization
    yields_to: [ue.register.request-uri, ue.register.*-domain]
    why: The S-CSCF looks for the credentials of its own realm, and passes over others.
    examples:
      - name: the challenge has another realm
        expect: pass
        flow: |
          with realm=auth.example
          register
      - expect: fail
        flow: |
          register
            set Authorization.realm: "other.example"

  - id: ue.auth.empty-credentials
    title: An initial REGISTER has an empty nonce and response
    spec: TS 24.229
    clause: {config.release < 8: 5.1.1.2, else: 5.1.1.2.2}
    actor: ue
    severity: error
    releases: 6+
    on: register
    when: aka && starting && has(credentials)
    check: credentials.nonce == '' && credentials.response == ''
    message: nonce and response must both be there, and empty, before a challenge
    expected: nonce="", response=""
    actual: "nonce {credentials.nonce}, response {credentials.response}"
    header: Authorization
    yields_to: [ue.sa.deleted, ue.auth.abandon]
    why: The S-CSCF may take values left from an earlier registration for a wrong answer, and refuse.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          register
            remove Authorization.nonce
      - name: left over from before the capture
        expect: fail
        flow: |
          register
            set Authorization.nonce: "AAAA"
      - name: left over from the last registration
        expect: fail
        flow: |
          register
          deregister
          register
            set Authorization.nonce: "$nonce"

  - id: ue.auth.realm
    title: The realm is that of the challenge
    spec: TS 24.229
    clause: *by_mechanism
    actor: ue
    severity: error
    releases: 6+
    on: register
    when: (answering || aka_on_sas) && names_user && challenge_seen
    check: >-
      config.release <= 7 && continuing && register.deregisters ? is_home_realm(credentials.realm)
      : is_challenge_realm(credentials.realm)
        || (continuing && (config.release <= 7 || register.additional) && is_home_realm(credentials.realm))
    message: the realm in Authorization is not the one that is due
    expected: >-
      {config.release <= 7 && continuing ? string(message.request_uri.host) : challenge.www_authenticate.realm}
    actual: "{credentials.realm}"
    header: Authorization
    yields_to: [ue.sa.register-protected, ue.auth.abandon]
    why: The realm goes into the digest, and tells the S-CSCF which credentials are meant for it.
    examples:
      - expect: pass
        flow: |
          with realm=auth.example
          register
          refresh
          deregister
      - expect: fail
        flow: |
          with realm=auth.example
          register
            in answer set Authorization.realm: "$domain"
      - name: up to Rel-7 a deregistration names the home domain
        expect: pass
        release: 7
        flow: |
          with realm=auth.example
          register
          deregister
            set Authorization.realm: "$domain"

  - id: ue.auth.nonce
    title: The nonce is the last one received
    spec: TS 24.229
    clause: *by_mechanism
    actor: ue
    severity: error
    releases: 6+
    on: register
    # A further identity may start with empty credentials, like any initial registration.
    when: >-
      (answering || has(credentials.auts) || (aka_on_sas && !(register.additional && credentials.nonce == '')))
      && names_user && challenge_seen
    check: >-
      was_offered(credentials.nonce)
      || (continuing && has(credentials.nonce) && (credentials.nonce == binding.next_nonce
          || sa.current.challenge.www_authenticates.exists(each, each.nonce == credentials.nonce)))
      || (register.after_gap && unknown)
    message: the nonce in Authorization is not that of the last challenge
    expected: "{challenge.www_authenticate.nonce}"
    actual: "{credentials.nonce == '' ? 'empty' : credentials.nonce}"
    header: Authorization
    related: [challenge]
    yields_to: [ue.sa.register-protected]
    why: The S-CSCF finds the authentication vector by the nonce, and challenges or refuses an unknown one.
    examples:
      - expect: pass
        flow: |
          register
          reauthenticate
          refresh
      - expect: fail
        flow: |
          register
          reauthenticate
          refresh
            set Authorization.nonce: "$old_nonce"
      - expect: fail
        flow: |
          register
            in answer set Authorization.nonce: "AAAA"

  - id: ue.auth.last-response
    title: A later REGISTER carries the last calculated response
    spec: TS 24.229
    clause: *by_mechanism
    actor: ue
    severity: error
    releases: 6+
    on: register
    when: aka_on_sas && size(credentials.nonce) > 0
    # Other inputs give another digest, which only the secrets can check.
    check: >-
      size(credentials.response) > 0 && (register.after_gap || (message.response_valid ?? false)
      || ((credentials.response == previous.authorization.response || size(previous.authorization.response) == 0
           || credentials.response == binding.request.authorization.response
           || ['nonce', 'nc', 'cnonce', 'qop', 'uri', 'realm', 'username'].exists(name,
                credentials.param(name) != previous.authorization.param(name))) ?? true))
    message: the response in Authorization is not the last one that the UE calculated
    expected: "{previous.authorization.response}"
    actual: "{credentials.response == '' ? 'empty' : credentials.response}"
    header: Authorization
    yields_to: [ue.auth.nonce, ue.sa.register-protected]
    why: The S-CSCF may check it again, and then challenges anew or refuses.
    examples:
      - name: repeated, then calculated again with a higher count
        expect: pass
        flow: |
          with keys=session
          register
          refresh
          refresh count
      - expect: fail
        flow: |
          with keys=session
          register
          refresh
            set Authorization.response: "00112233445566778899aabbccddeeff"
      - expect: fail
        flow: |
          register
          deregister
            set Authorization.response: ""

  - id: ue.auth.algorithm
    title: The answer names the algorithm of the challenge
    spec: TS 24.229
    clause: *by_mechanism
    actor: ue
    severity: error
    on: register
    when: answering && names_user && ((has(register.answered) && (!aka || register.answered.is_aka)) ?? false)
    check: (credentials.algorithm ?? 'MD5') == (register.answered.algorithm ?? 'MD5')
    message: the algorithm in Authorization is not that of the challenge
    expected: "{register.answered.algorithm ?? 'MD5'}"
    actual: "{credentials.algorithm}"
    header: Authorization
    related: [challenge]
    why: Without it the S-CSCF assumes plain MD5, and the digest does not verify.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
          401
          REGISTER
            set Authorization.algorithm: MD5

  - id: ue.auth.topmost-challenge
    title: Of several challenges, the UE answers the topmost that it supports
    spec: TS 24.229
    clause: *by_mechanism
    actor: ue
    severity: error
    releases: 17+
    on: register
    when: answering && (size(challenge.www_authenticates) ?? 0) > 1 && has(register.answered)
    check: >-
      supported_challenges.first().nonce == credentials.nonce
      && supported_challenges.first().algorithm == credentials.algorithm
    message: the UE passed over a challenge that it supports
    expected: "{supported_challenges.first()}"
    actual: "{register.answered}"
    header: Authorization
    yields_to: [ue.auth.algorithm, ue.auth.realm]
    why: The network lists its strongest algorithm first.
    examples:
      - name: nothing shows that the UE supports AKAv2
        expect: pass
        flow: &second_challenge |
          REGISTER
          401 both
          REGISTER
            set Authorization.algorithm: AKAv1-MD5
          200
      - expect: fail
        settings: {auth_algorithms: [AKAv2-SHA-256, AKAv1-MD5]}
        flow: *second_challenge

  - id: ue.auth.qop
    title: The answer takes up an offered qop, with cnonce and nc
    spec: TS 24.229
    clause: *by_mechanism
    actor: ue
    severity: error
    on: register
    when: >-
      (answering || (any_digest && continuing && size(credentials.response) > 0))
      && names_user && (has(register.answered.qop) ?? false)
    check: credentials.qop in register.answered.qop_options && size(credentials.cnonce) > 0 && has(credentials.nc)
    message: Authorization needs one of the offered qop values, a cnonce and an nc
    expected: "qop from {register.answered.qop}, with cnonce and nc"
    actual: "qop {credentials.qop}, cnonce {credentials.cnonce}, nc {credentials.param('nc')}"
    header: Authorization
    related: [challenge]
    yields_to: [ue.digest.deregistration]
    why: They guard the digest against replay, and RFC 8760 2.6 obliges a client that is offered qop to use it.
    examples:
      - expect: pass
        flow: |
          with qop=auth-int
          register
      - expect: not-exercised
        flow: |
          with qop=none
          register
      - expect: fail
        flow: |
          register
            in answer remove Authorization.cnonce

  - id: ue.auth.opaque
    title: The answer returns the challenge's opaque value
    spec: RFC 7616
    clause: "3.3"
    actor: ue
    severity: warning
    on: register
    when: answering && names_user && (has(register.answered.opaque) ?? false)
    check: credentials.opaque == register.answered.opaque
    message: opaque does not come back as the challenge gave it
    header: Authorization
    related: [challenge]
    why: A registrar may keep the state of the challenge in it.
    examples:
      - expect: pass
        flow: |
          register
            in 401 set WWW-Authenticate.opaque: "5ccc"
      - expect: fail
        flow: |
          register
            in 401 set WWW-Authenticate.opaque: "5ccc"
            in answer set Authorization.opaque: "0000"
