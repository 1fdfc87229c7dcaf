# What every REGISTER of an IMS UE holds, whatever its security mechanism.
format: 1

settings:
  home_domain:
    type: text
    about: The home network's domain name, as the UE's card or configuration has it
  has_isim:
    type: bool
    about: Whether the UE has an ISIM or other stored identities, and so derives none from the IMSI
  pcscf_port:
    type: int
    about: The port that P-CSCF discovery gives the UE; 5060 if discovery names none

define:
  ims_expiry: 600000s
  # A REGISTER with nothing before it to go by is taken as initial if it has no nonce.
  looks_initial: register.initial ?? (message.authorization.nonce.size() == 0)
  # It starts a procedure, and does not carry on with one that was challenged.
  opens_procedure: "!(register.answers_challenge ?? false) && !(register.declines_challenge ?? has_form_of_decline)"
  has_form_of_decline: (message.authorization.response == '' || has(message.authorization.auts)) ?? false
  asks_for_time: register.registers ?? false
  is_deregistration: register.deregisters ?? false
  is_sip(uri): uri.scheme == 'sip' || uri.scheme == 'sips'
  is_3gpp_domain(host): host.lower().endsWith('.3gppnetwork.org')
  is_temporary(uri): >-
    uri.user.size() >= 14 && uri.user.size() <= 15 && has(int(uri.user))
    && !uri.user.startsWith('+') && is_3gpp_domain(uri.host)
  # Contacts with expiry 0 may stand beside the one that is being registered.
  asked_expiry: >-
    message.expiry != 0s ? message.expiry
    : message.contacts.map(c, c.expires ?? message.expires).filter(e, e != 0s).first()

  # Where the Request-URI and To disagree, the messages must show which of them names the home.
  derived_home: >-
    is_temporary(message.to.uri) && !(config.has_isim ?? false)
    && (known(config.has_isim) || !has(message.authorization)
    || is_3gpp_domain(message.request_uri.host))
  shown_home: >-
    message.request_uri.host == message.to.uri.host || derived_home ? message.to.uri.host
    : !opens_procedure ? attempt.challenged.request_uri.host
    : !looks_initial ? binding.request.request_uri.host
    : message.to.uri.host == message.authorization.realm ? message.to.uri.host
    : message.request_uri.host
  home_domain(host): host == (config.home_domain ?? shown_home)

  behind_nat: has(message.via.ip) && message.via.ip != message.source.ip
  is_private(ip): >-
    string(ip).matches('^(10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|100\.(6[4-9]|[7-9]\d|1[01]\d|12[0-7])\.)')
  # Without IPsec a UE may name its address on the other side of a NAT, or of the other family.
  may_be_own(ip): >-
    !aka && (ip.version != message.source.ip.version
    || is_private(ip) != is_private(message.source.ip))

rules:
  - id: ue.register.to
    title: To holds the public identity as a SIP URI
    spec: TS 24.229
    clause: &procedure
      config.release < 8 && is_deregistration: 5.1.1.6
      config.release < 8 && looks_initial: 5.1.1.2
      config.release < 8: 5.1.1.4
      is_deregistration: 5.1.1.6.1
      looks_initial: 5.1.1.2.1
      else: 5.1.1.4.1
    actor: ue
    severity: error
    on: register
    when: has(message.to) ?? false
    check: is_sip(message.to.uri)
    message: >-
      {message.from.uri == message.to.uri ? 'From and To hold' : 'To holds'} a
      {message.to.uri.scheme} URI, which cannot be registered
    header: To
    expected: a SIP URI
    actual: "{message.to.uri}"
    why: A registrar binds contacts to SIP URIs only. A tel URI is registered implicitly, with one of those.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
            set From: <$tel>;tag=1
            set To: <$tel>

  - id: ue.register.same-identity
    title: The answer to a challenge is for the identity that was challenged
    spec: TS 24.229
    clause:
      digest_tls: 5.1.1.5.6
      digest: 5.1.1.5.4
      else: 5.1.1.5.1
    actor: ue
    severity: error
    on: register
    when: "!opens_procedure && (is_sip(binding.identity) ?? false) && (has(message.to) ?? false)"
    check: message.to.uri.same_target(binding.identity)
    yields_to: [ue.register.to]
    message: To changed between the challenged REGISTER and its answer
    header: To
    expected: "{binding.identity}"
    actual: "{message.to.uri}"
    why: The S-CSCF fetched the challenge for one identity, and has none open for another.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
          401
          REGISTER
            set To: <sip:other@$domain>

  - id: ue.register.from
    title: From holds the same identity as To
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    on: register
    when: (has(message.from) && has(message.to)) ?? false
    check: message.from.uri.same_target(message.to.uri) || message.from.uri == message.to.uri
    yields_to: [ue.register.to, ue.register.same-identity]
    message: From and To hold different identities
    header: From
    expected: "{message.to.uri}, as in To"
    actual: "{message.from.uri}"
    why: A UE registers only itself. Two identities make a third-party registration, which the S-CSCF refuses.
    examples:
      - name: a display name and another tag in the answer
        expect: pass
        flow: |
          register
            in answer set From: "Me" <$impu>;tag=2
      - expect: fail
        flow: |
          REGISTER
            set From: <sip:anonymous@anonymous.invalid>;tag=1

  - id: ue.register.request-uri
    title: The Request-URI is a SIP URI with no user part
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    on: register
    check: is_sip(message.request_uri) && !has(message.request_uri.user)
    message: the Request-URI names a user or a number, not the home domain
    expected: sip:{message.request_uri.host ?? 'HOME-DOMAIN'}
    actual: "{message.request_uri}"
    why: The P-CSCF finds the home network by this URI, and a registrar may refuse one that names a user.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
            set uri: $impu

  - id: ue.register.home-domain
    title: The Request-URI names the home domain
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    on: register
    when: has(message.request_uri.host) && has(config.home_domain ?? shown_home ?? absent)
    check: home_domain(message.request_uri.host)
    yields_to: [ue.register.request-uri]
    message: the Request-URI names another domain than the UE's home
    expected: sip:{config.home_domain ?? shown_home}
    actual: "{message.request_uri}"
    why: >-
      The P-CSCF routes by this name, so the REGISTER reaches the wrong network or none. Without the
      setting home_domain, the home is what the UE's identities, realm and earlier REGISTER agree on.
    examples:
      - {expect: pass, flow: register}
      - name: an ISIM whose identity lies in another domain
        expect: pass
        flow: |
          register
            set From: <sip:user1@brand.example>;tag=1
            set To: <sip:user1@brand.example>
          refresh
      - name: the P-CSCF's address in its place
        expect: fail
        flow: |
          REGISTER
            set uri: sip:$pcscf
      - name: another domain in a refresh
        expect: fail
        flow: |
          register
          refresh
            set uri: sip:other.example
      - {expect: fail, settings: {home_domain: home.example}, flow: REGISTER}

  - id: ue.register.derived-domain
    title: A domain derived from the IMSI has that IMSI's MCC and MNC
    spec: TS 24.229
    clause: 5.1.1.1A
    actor: ue
    severity: error
    on: register
    when: >-
      opens_procedure && looks_initial && !(config.has_isim ?? false)
      && (is_temporary(message.to.uri) ?? false)
    check: >-
      message.to.uri.text.matches('(?i)^sips?:(\d{3})(\d\d)(\d)\d+@ims\.(nid\w+\.)?mnc(0\2|\2\3)\.mcc\1\.3gppnetwork\.org')
    message: the domain of the temporary identity does not follow from its IMSI; if an ISIM holds it so, set has_isim
    header: To
    expected: ims.mncMNC.mccMCC.3gppnetwork.org, each code in three digits, for IMSI {message.to.uri.user}
    actual: "{message.to.uri.host}"
    why: The HSS derives the same names (TS 23.003 clause 13), and knows no subscriber under any other.
    examples:
      - {expect: pass, flow: "with imsi\nregister"}
      - name: a three-digit MNC
        expect: pass
        flow: |
          with giba
          REGISTER
            set uri: sip:ims.mnc010.mcc001.3gppnetwork.org
            replace From: mnc001 => mnc010
            replace To: mnc001 => mnc010
      - name: a two-digit MNC that is not padded
        expect: fail
        flow: |
          with giba
          REGISTER
            set uri: sip:ims.mnc01.mcc001.3gppnetwork.org
            replace From: mnc001 => mnc01
            replace To: mnc001 => mnc01

  - id: ue.register.contact
    title: A REGISTER that sets up a registration has a Contact
    spec: TS 24.229
    clause:
      config.release < 8: 5.1.1.2
      ue.bindings == 0: 5.1.1.2.1
      else: 5.1.1.4.1
    actor: ue
    severity: error
    on: register
    # Without Contact it fetches the bindings, which only a registered UE does.
    when: >-
      (opens_procedure ? aka && ue.bindings == 0 && message.authorization.nonce == '' && !has(message.security_verify[0])
      : has(attempt.challenged.contact) && message.call_id == attempt.challenged.call_id) ?? false
    check: has(message.contact)
    message: Contact is missing, so the REGISTER binds nothing
    header: Contact
    expected: a SIP URI with the UE's address
    actual: no such header
    why: The registrar takes it for a query. It may answer 200 OK, and yet the UE is not registered.
    examples:
      - {expect: pass, flow: "register\nREGISTER fetch\n200"}
      - {expect: fail, flow: "REGISTER\n  remove Contact"}
      - {expect: fail, flow: "REGISTER\n401\nREGISTER\n  remove Contact"}

  - id: ue.register.contact-host
    title: Contact is a SIP URI with the UE's own address or name
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    on: register
    when: (has(message.contact.uri) ?? false) && known(message.source) && known(message.via)
    check: >-
      message.contacts.exists(c, is_sip(c.uri) && (!has(c.uri.ip) || c.uri.ip == message.source.ip
      || behind_nat || may_be_own(c.uri.ip)
      || is_deregistration && (ue.has_address(c.uri.ip) || has(c.reg_id) || binding.grants == 0)))
    message: Contact does not hold the address that the UE sends from
    header: Contact
    expected: a SIP URI with {message.source.ip} or the UE's host name
    actual: "{message.contact.uri}"
    why: Calls and notifications are sent to this address, so the UE is registered but cannot be reached.
    examples:
      - {expect: pass, flow: "with ipv6\nregister"}
      - {name: behind a NAT, expect: pass, flow: "with nat\nregister\nrefresh"}
      - name: a host name
        expect: pass
        flow: |
          REGISTER
            replace Contact: $ue => phone.example
      - expect: fail
        flow: |
          REGISTER
            replace Contact: $ue => 10.9.9.9

  - id: ue.register.via-host
    title: Via has the UE's own address or name
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    releases: 7+
    on: register
    # A Contact with the source address shows that no NAT has changed it.
    when: (has(message.via.ip) && message.contact.uri.ip == message.source.ip) ?? false
    check: message.via.ip == message.source.ip || may_be_own(message.via.ip)
    message: Via does not hold the address that the UE sends from
    header: Via
    expected: "{message.source.ip}"
    actual: "{message.via.ip}"
    why: The P-CSCF takes the difference for a NAT, and with IMS AKA it may then drop the REGISTER unanswered.
    examples:
      - {expect: pass, flow: register}
      - {name: behind a NAT, expect: not-exercised, flow: "with digest nat\nregister"}
      - expect: fail
        flow: |
          REGISTER
            replace Via: $ue => 10.9.9.9

  - id: ue.register.rport
    title: An initial REGISTER over UDP has rport, with no value
    spec: TS 24.229
    clause: 5.1.1.2.1
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: opens_procedure && ((register.initial && message.via.transport == 'UDP') ?? false)
    check: message.via.param('rport') == ''
    message: "Via {message.via.has_param('rport') ? 'gives rport a value' : 'lacks rport'}"
    header: Via
    expected: ;rport
    actual: "{message.via}"
    why: Without it the response goes to the port written in Via, which a NAT has not opened.
    examples:
      - {expect: pass, flow: "with udp\nregister"}
      - expect: fail
        flow: |
          REGISTER udp
            remove Via.rport
      - expect: not-exercised
        flow: |
          REGISTER tcp
            remove Via.rport

  - id: ue.register.pcscf-port
    title: An initial REGISTER goes to the port that discovery gave
    spec: TS 24.229
    clause: 5.1.1.2.1
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: known(config.pcscf_port) && opens_procedure && ((register.initial && message.protection == 'clear') ?? false)
    check: message.destination.port == config.pcscf_port
    message: the unprotected REGISTER went to another port of the P-CSCF than the advertised one
    why: The P-CSCF accepts unprotected requests on that port alone.
    examples:
      - {expect: pass, settings: {pcscf_port: 5060}, flow: register}
      - {expect: fail, settings: {pcscf_port: 5060}, flow: REGISTER to-port=5070}

  - id: ue.register.expiry
    title: The UE asks for 600000 seconds
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    on: register
    when: asks_for_time && attempt.too_brief == 0
    # A 423 that the capture lacks can explain a longer time, or a change within one attempt.
    check: >-
      asked_expiry == ims_expiry || asked_expiry >= binding.min_expires
      && (known(binding.min_expires) || asked_expiry > ims_expiry
      || register.after_gap && attempt.registers > 1)
    message: "the UE asks for {has(asked_expiry) ? string(asked_expiry) : 'no particular time'}, not 600000 s"
    header: Expires
    expected: 600000 s
    actual: "{has(asked_expiry) ? string(asked_expiry) : 'no expiry'}"
    why: >-
      The network is meant to choose the time, and can only shorten what was asked. A lower value
      causes needless refreshes, or a 423.
    examples:
      - name: the Contact parameter outweighs the header
        expect: pass
        flow: |
          REGISTER expires=3600
            set Contact.Expires: 600000
      - {name: the time learnt from a 423, expect: pass, flow: "REGISTER\n423\nregister\nrefresh"}
      - {expect: fail, flow: REGISTER expires=3600}
      - {name: in a refresh, expect: fail, flow: "register\nrefresh expires=3600"}
      - name: no expiry at all
        expect: fail
        flow: |
          REGISTER
            remove Expires

  - id: ue.register.supported-path
    title: Supported lists path
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    on: register
    when: asks_for_time || (register.fetches ?? false)
    check: "'path' in message.supported"
    message: Supported lacks the option tag path
    header: Supported
    expected: path
    actual: "{has(message.supported[0]) ? string(message.supported) : 'no option tags'}"
    why: The P-CSCF adds Path so that requests find their way back, and a registrar may refuse that without this tag.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER
            remove Supported.path
      - name: a deregistration needs none
        expect: pass
        flow: |
          register
          deregister
            remove Supported.path
