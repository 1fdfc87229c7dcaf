# GPRS-IMS-Bundled authentication, and the fall-back to it.
format: 1

settings:
  supports_giba:
    type: bool
    about: Whether the UE supports GPRS-IMS-Bundled authentication

define:
  # A network that grants a REGISTER with credentials unchallenged does not make the UE a GIBA one.
  uses_giba: >-
    giba && (starting || !has(message.authorization)
      || ((has(binding.request) && !has(binding.request.authorization)) ?? false))

rules:
  - id: ue.giba.no-authorization
    title: A GIBA REGISTER has no Authorization header
    spec: TS 24.229
    clause: &by_procedure
      is_deregistration: 5.1.1.6.6
      register.initial ?? false: 5.1.1.2.6
      else: 5.1.1.4.6
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: uses_giba
    check: "!has(message.authorization)"
    message: a GIBA REGISTER has an Authorization header
    expected: none
    actual: "{message.authorization}"
    header: Authorization
    why: Its absence is what asks for GIBA. With it, the network picks another mechanism.
    examples:
      - expect: pass
        flow: |
          with giba
          register
          refresh
      - expect: fail
        flow: |
          with giba
          register
          refresh
            set Authorization: Digest username="$impi", realm="$domain", uri="sip:$domain", nonce="", response=""

  - id: ue.giba.no-agreement
    title: A GIBA REGISTER offers no security for signalling
    spec: TS 24.229
    clause: *by_procedure
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: uses_giba
    check: >-
      size(message.security_client) == 0 && size(message.security_verify) == 0
      && (!('sec-agree' in message.proxy_require) || size(message.media_security_client) > 0)
    message: a GIBA REGISTER asks for a security agreement
    expected: no Security-Client or Security-Verify for signalling, and no sec-agree
    actual: "{message.security_client + message.security_verify}, Proxy-Require {message.proxy_require}"
    why: A P-CSCF that knows only GIBA answers 420, and any other starts IMS AKA.
    examples:
      - expect: pass
        flow: |
          with giba mediasec
          register
      - expect: fail
        flow: |
          with giba
          register
            set Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1001;spi-s=1002;port-c=6001;port-s=6002

  - id: ue.giba.identity
    title: A GIBA REGISTER is for the temporary identity
    spec: TS 24.229
    clause: *by_procedure
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: uses_giba
    check: is_temporary(message.to.uri) && is_temporary(message.from.uri)
    message: From and To of a GIBA REGISTER must hold the identity that comes from the IMSI
    expected: sip:IMSI@ims.mncMNC.mccMCC.3gppnetwork.org
    actual: From {message.from.uri}, To {message.to.uri}
    header: To
    yields_to: [ue.register.from, ue.register.to]
    why: With no Authorization, the network works out the private identity from this one.
    examples:
      - expect: pass
        flow: |
          with giba
          register
      - expect: fail
        flow: |
          REGISTER
          420
          REGISTER
            set From: <sip:user1@ims.example>;tag=1
            set To: <sip:user1@ims.example>

  - id: ue.giba.same-port
    title: With GIBA, every request goes to the port of the initial registration
    spec: TS 24.229
    clause: 5.1.2A.1.1
    actor: ue
    severity: error
    releases: 8+
    on: from_ue
    when: giba && other_request && ((message.destination.ip == registered_at.ip) ?? false)
    # Inside a dialog the P-CSCF's Record-Route decides.
    check: >-
      message.destination.port == registered_at.port
      || (transaction.in_dialog && message.destination.port == message.route[0].port)
    message: the request went to another port of the P-CSCF than the registration
    expected: "{registered_at.port}"
    actual: "{message.destination.port}"
    why: GIBA agrees no further port, so the P-CSCF may not listen on it.
    examples:
      - expect: pass
        flow: |
          with giba
          attach
      - expect: fail
        flow: |
          with giba
          register
          SUBSCRIBE to-port=5070

  - id: ue.giba.fallback
    title: After a 420 for sec-agree, a UE that supports GIBA tries that
    spec: TS 24.229
    clause: 5.1.1.5.3
    actor: ue
    severity: error
    releases: 8+
    on: rejected
    when: message.status == 420 && aka && 'sec-agree' in message.unsupported && (config.supports_giba ?? false)
    expect: register && giba
    within: config.patience
    silence: warning
    label: GIBA REGISTER
    since: the 420
    why: The network knows only GIBA, and will refuse every further attempt at IMS AKA.
    examples:
      - expect: pass
        settings: {supports_giba: true}
        flow: |
          with imsi
          REGISTER
          420
          REGISTER
          200
      - expect: fail
        settings: {supports_giba: true}
        flow: |
          with imsi
          REGISTER
          420
          wait 2m
          REGISTER initial
            set Require: sec-agree
            set Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1001;spi-s=1002;port-c=6001;port-s=6002
            set Proxy-Require: sec-agree
            set Authorization: Digest username="$impi", realm="$domain", uri="sip:$domain", nonce="", response=""
