# What a REGISTER holds only if the UE has some capability. That comes from the config file, or else
# from what the UE's own messages show.
format: 1

settings:
  supports_gruu: {type: bool, about: Whether the UE supports GRUU}
  supports_outbound: {type: bool, about: Whether the UE supports multiple registrations (RFC 5626)}
  supports_keep:
    type: bool
    about: Whether the UE is set to send keep-alives, on an access where a NAT may be in use
  supports_mediasec: {type: bool, about: Whether the UE supports a media plane security mechanism}
  supports_sms: {type: bool, about: Whether the UE receives SMS over IP}
  supports_bulk: {type: bool, about: Whether the UE registers bulk number contacts (RFC 6140)}
  has_imei: {type: bool, about: Whether the UE has an IMEI}
  has_access_info: {type: bool, about: Whether the UE knows what to put in P-Access-Network-Info}
  icsi_values: {type: list, about: The URNs of the communication services that the UE means to use}
  iari_values: {type: list, about: The URNs of the applications that the UE means to use}

define:
  names_contact: has(message.contact.uri) ?? false
  # A deregistration need not repeat Supported.
  announces(tag): >-
    (tag in message.supported || !looks_initial && tag in binding.request.supported) ?? false
  uses_outbound: config.supports_outbound ?? announces('outbound')
  needs_instance: >-
    uses_outbound || (config.supports_gruu ?? announces('gruu')) || has(message.contact.reg_id)
    || config.release >= 10 && (config.has_imei ?? ue.instance.lower().contains('urn:gsma:imei:') ?? false)
  uses_bulk: >-
    config.supports_bulk ?? (message.contact.uri.has_param('bnc') || 'gin' in message.require
    || 'gin' in message.proxy_require) ?? false
  # IMS AKA comes with accesses whose annexes give the UE this information.
  knows_access: config.has_access_info ?? (ue.named_access || (aka ?? false))
  advertises_features: asks_for_time && !binding.emergency
  missing_values(tag, wanted): wanted.filter(v, !message.contact.feature_values(tag).exists(u, u == v))

rules:
  - id: ue.register.access-network
    title: A protected REGISTER, a refresh and a deregistration have P-Access-Network-Info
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
    when: >-
      (opens_procedure ? !looks_initial
      : (register.answers_challenge && (aka && has(sa.temporary) || digest_tls)) ?? false)
      && knows_access
    check: has(message.access_network)
    yields_to: [ue.register.contact]
    doubt:
      when: config.release > 5 && !known(config.has_access_info) && !ue.named_access
      because: no message of the UE has this header, so it may lack the information; set has_access_info
    message: P-Access-Network-Info is missing
    header: P-Access-Network-Info
    expected: the access type, and the cell if there is one
    actual: no such header
    why: The network uses it for charging, for routing local and emergency numbers, and to choose between access domains.
    examples:
      - name: the first REGISTER needs none
        expect: pass
        flow: |
          register
            remove P-Access-Network-Info
      - expect: fail
        flow: |
          register
          refresh
            remove P-Access-Network-Info
      - name: the SUBSCRIBE shows that the UE has it
        expect: fail
        flow: |
          register
            remove P-Access-Network-Info
            in answer remove P-Access-Network-Info
          subscribe
      - name: nothing shows that
        expect: inconclusive
        flow: |
          register
            remove P-Access-Network-Info
            in answer remove P-Access-Network-Info

  - id: ue.register.cell-id
    title: The cell identity has the length of its access type
    spec: TS 24.229
    clause: 7.2A.4.3
    actor: ue
    severity: warning
    on: register
    when: looks_initial && (has(message.access_network.cell_id) ?? false)
    check: >-
      message.access_network.cell_id.size() in (message.access_network.type.lower().startsWith('3gpp-nr')
      ? [20, 21, 31, 32] : [16, 17, 18, 19])
    once: true
    message: utran-cell-id-3gpp is too short or too long for {message.access_network.type}
    header: P-Access-Network-Info
    expected: MCC, MNC, area code and cell, each padded to its full width
    actual: "{message.access_network.cell_id}"
    why: The parts have no separators, so a missing zero puts the UE in another cell.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          register
            in answer set P-Access-Network-Info.utran-cell-id-3gpp: 001011101

  - id: ue.register.instance
    title: Contact has +sip.instance if the UE has an IMEI, GRUU or multiple registrations
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: names_contact && (has(message.contact.instance) || needs_instance)
    check: has(message.contact.instance)
    message: Contact lacks +sip.instance
    header: Contact
    expected: +sip.instance with the UE's instance ID
    actual: "{message.contact}"
    why: Without it the registrar cannot give out GRUUs or tell the UE's flows from another device's.
    examples:
      - {expect: pass, flow: "with gruu\nregister\nderegister"}
      - {expect: fail, flow: "with gruu no-instance\nREGISTER"}
      - {expect: fail, settings: {has_imei: true}, flow: "with no-instance\nREGISTER"}
      - name: an earlier REGISTER shows the IMEI
        expect: fail
        flow: |
          register
          deregister
            remove Contact.+sip.instance
      - {name: an IMEI asks for it only from Rel-10, expect: not-exercised, release: 9, settings: {has_imei: true}, flow: "with no-instance\nREGISTER"}
      - {expect: not-exercised, flow: "with no-instance\nregister"}

  - id: ue.register.instance-format
    title: The instance ID is a URN, and the bare IMEI URN if the UE has an IMEI
    spec: TS 23.003
    clause: "13.8"
    actor: ue
    severity: warning
    releases: 8+
    on: register
    when: opens_procedure && looks_initial && (has(message.contact.instance) ?? false)
    check: >-
      message.contact.instance.matches('(?i)^urn:gsma:imei:\d{8}-\d{6}-\d$')
      || !(config.release >= 10 && (config.has_imei ?? false))
      && message.contact.instance.matches('(?i)^urn:(?!gsma:imei:)')
    once: true
    message: +sip.instance is not in the form of an instance ID
    header: Contact
    expected: urn:gsma:imei with 8, 6 and 1 digits and nothing after them; without an IMEI, urn:uuid
    actual: "{message.contact.instance}"
    why: The network compares it with the IMEI that it has from the access, as in a handover to circuit switching.
    examples:
      - {expect: pass, flow: register}
      - expect: pass
        flow: &uuid |
          REGISTER
            set Contact.+sip.instance: "<urn:uuid:0b0e7c7e-2f51-4c0e-9d55-6a1f0c3b9e21>"
      - {expect: fail, settings: {has_imei: true}, flow: *uuid}
      - expect: fail
        flow: |
          REGISTER
            set Contact.+sip.instance: "<urn:gsma:imei:350000000000010>"

  - id: ue.register.supported-gruu
    title: A UE that supports GRUU says so in Supported
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: (config.supports_gruu ?? false) && asks_for_time
    check: "'gruu' in message.supported"
    message: Supported lacks the option tag gruu
    header: Supported
    why: The registrar gives out GRUUs only when asked, and transfers then cannot address this one device.
    examples:
      - {expect: pass, settings: {supports_gruu: true}, flow: "with gruu\nregister"}
      - {expect: fail, settings: {supports_gruu: true}, flow: REGISTER}
      - {expect: not-exercised, flow: register}

  - id: ue.register.supported-outbound
    title: A UE with multiple registrations lists outbound in Supported
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: >-
      advertises_features && (config.supports_outbound ?? has(message.contact.reg_id) ?? false)
      && (looks_initial || config.release >= 11)
    check: "'outbound' in message.supported"
    message: Supported lacks the option tag outbound
    header: Supported
    why: Without it the registrar does not confirm the flow, and each new one replaces the last.
    examples:
      - {expect: pass, flow: "with outbound\nregister"}
      - expect: fail
        flow: |
          with outbound
          REGISTER
            remove Supported.outbound

  - id: ue.register.reg-id
    title: A UE with multiple registrations numbers the flow with reg-id
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    releases: 8+
    on: register
    # From Rel-11 a deregistration leaves it out to remove all the flows of a contact.
    when: >-
      names_contact && uses_outbound && !binding.emergency
      && (asks_for_time || is_deregistration && config.release <= 10)
    check: message.contact.reg_id >= 1
    yields_to: [ue.register.supported-outbound]
    message: Contact has no reg-id, though the UE supports multiple registrations
    header: Contact
    expected: reg-id, from 1 up
    actual: "{message.contact}"
    why: A contact without it is no flow, and takes the place of the UE's other registrations.
    examples:
      - {expect: pass, flow: "with outbound\nregister"}
      - expect: fail
        flow: |
          with outbound
          REGISTER
            remove Contact.reg-id
      - expect: pass
        flow: &without_flow |
          with outbound
          register
          deregister
            remove Contact.reg-id
      - {expect: fail, release: 10, flow: *without_flow}

  - id: ue.register.no-further-flow
    title: The UE adds no flow where the S-CSCF has not confirmed outbound
    spec: TS 24.229
    clause: 5.1.1.2.1
    actor: ue
    severity: error
    releases: 8+
    on: registered
    when: >-
      (register.initial && has(request.contact.reg_id) && 'outbound' in request.supported
      && !('outbound' in message.require)) ?? false
    never: >-
      register && register.initial && !binding.emergency && has(message.contact.reg_id)
      && message.contact.reg_id != old(request.contact.reg_id)
    until: unbound || deregistered || expired || rejected || timeout
    scope: ue
    message: the UE registers a further flow, though the 200 OK did not have outbound in Require
    expected: no other reg-id than {old(request.contact.reg_id)}
    actual: reg-id={message.contact.reg_id}
    why: Such an S-CSCF keeps one contact, so the new flow ends the old one.
    examples:
      - expect: pass
        flow: |
          with outbound
          register
            in 200 remove Require
          deregister
      - expect: fail
        flow: |
          with outbound
          register
            in 200 remove Require
          REGISTER new-flow

  - id: ue.register.keep
    title: The UE offers keep-alives with a keep that has no value
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: >-
      asks_for_time && opens_procedure
      && (looks_initial && (config.supports_keep ?? false) || (message.via.has_param('keep') ?? false))
    check: message.via.param('keep') == ''
    message: "Via {message.via.has_param('keep') ? 'gives keep a value' : 'lacks keep'}"
    header: Via
    expected: ;keep
    actual: "{message.via}"
    why: The P-CSCF accepts by filling in the interval. Without keep-alives a NAT soon forgets the UE.
    examples:
      - {expect: pass, settings: {supports_keep: true}, flow: register}
      - {expect: fail, settings: {supports_keep: true}, flow: "REGISTER\n  remove Via.keep"}
      - {expect: fail, flow: "REGISTER\n  set Via.keep: 30"}
      - {expect: not-exercised, flow: "REGISTER\n  remove Via.keep"}

  - id: ue.register.mediasec
    title: A UE with media plane security announces it in Security-Client
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    releases: 9+
    on: register
    when: >-
      opens_procedure && (looks_initial || !register.after_gap)
      && (config.supports_mediasec ?? (!looks_initial && has(previous.media_security_client[0])) ?? false)
      && !((looks_initial || attempt.failures > 0) && (giba ?? false))
    check: has(message.media_security_client[0])
    yields_to: [ue.register.mediasec-label]
    message: Security-Client announces no media plane mechanism, though the UE supports one
    header: Security-Client
    expected: an entry with mediasec
    actual: none
    why: The P-CSCF offers protected media only to a UE that announced it when it last registered.
    examples:
      - {expect: pass, flow: "with mediasec\nregister\nrefresh"}
      - {expect: fail, settings: {supports_mediasec: true}, flow: REGISTER}
      - name: with GIBA, starting over after a timeout looks like a refresh
        expect: not-exercised
        flow: "with giba udp mediasec\nattach\nREGISTER\ntimeout\nwait 60s\nregister"

  - id: ue.register.mediasec-label
    title: A media plane mechanism is labelled with mediasec
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    releases: 9+
    on: register
    when: opens_procedure && (has(message.security_client[0]) ?? false)
    check: >-
      message.security_client.all(m, m.name == 'ipsec-3gpp'
      || !(m.name in ['sdes-srtp', 'dtls-srtp', 'msrp-tls', 'bfcp-tls', 'udptl-dtls']))
    message: a media plane mechanism in Security-Client lacks the parameter mediasec
    header: Security-Client
    expected: ;mediasec on that entry
    actual: "{message.security_client.map(m, m.name)}"
    why: The P-CSCF takes an entry without the label for a way to protect signalling.
    examples:
      - {expect: pass, flow: "with mediasec\nregister"}
      - {expect: fail, flow: "REGISTER\n  add Security-Client: sdes-srtp"}

  - id: ue.register.icsi
    title: Contact lists the UE's communication services
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: known(config.icsi_values) && advertises_features
    check: missing_values('+g.3gpp.icsi-ref', config.icsi_values).size() == 0
    message: +g.3gpp.icsi-ref lacks {missing_values('+g.3gpp.icsi-ref', config.icsi_values)}
    header: Contact
    expected: "{config.icsi_values}"
    actual: "{message.contact.param('+g.3gpp.icsi-ref') ?? 'no such tag'}"
    why: The S-CSCF sends a service's requests to the contacts that list it, so voice calls may pass the UE by.
    examples:
      - {expect: pass, settings: &mmtel {icsi_values: ["urn:urn-7:3gpp-service.ims.icsi.mmtel"]}, flow: "with icsi\nregister"}
      - {expect: fail, settings: *mmtel, flow: REGISTER}

  - id: ue.register.iari
    title: Contact lists the UE's applications
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: known(config.iari_values) && advertises_features
    check: missing_values('+g.3gpp.iari-ref', config.iari_values).size() == 0
    message: +g.3gpp.iari-ref lacks {missing_values('+g.3gpp.iari-ref', config.iari_values)}
    header: Contact
    expected: "{config.iari_values}"
    actual: "{message.contact.param('+g.3gpp.iari-ref') ?? 'no such tag'}"
    why: The S-CSCF sends an application's requests to the contacts that list it.
    examples:
      - expect: pass
        settings: &game {iari_values: ["urn:urn-7:3gpp-application.ims.iari.game"]}
        flow: |
          REGISTER
            set Contact.+g.3gpp.iari-ref: "urn%3Aurn-7%3A3gpp-application.ims.iari.game"
      - {expect: fail, settings: *game, flow: REGISTER}

  - id: ue.register.sms
    title: A UE that receives SMS over IP says so in Contact
    spec: TS 24.341
    clause: 5.3.2.2
    actor: ue
    severity: error
    releases: 7+
    on: register
    when: (config.supports_sms ?? false) && advertises_features
    check: message.contact.has_param('+g.3gpp.smsip')
    message: Contact lacks +g.3gpp.smsip
    header: Contact
    expected: +g.3gpp.smsip
    actual: "{message.contact}"
    why: The SMS gateway delivers over IMS only to contacts with this tag.
    examples:
      - {expect: pass, settings: {supports_sms: true}, flow: "REGISTER\n  set Contact.+g.3gpp.smsip:"}
      - {expect: fail, settings: {supports_sms: true}, flow: REGISTER}
      - {expect: not-exercised, settings: {supports_sms: true}, flow: REGISTER sos}

  - id: ue.register.bulk-contact
    title: A bulk number contact has bnc and no user part
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    releases: 11+
    on: register
    when: names_contact && uses_bulk
    check: message.contacts.exists(c, c.uri.has_param('bnc') && !has(c.uri.user))
    message: "the Contact URI of a bulk registration {has(message.contact.uri.user) ? 'has a user part' : 'lacks bnc'}"
    header: Contact
    expected: sip:{message.contact.uri.host};bnc
    actual: "{message.contact.uri}"
    why: The registrar makes a contact for each number by putting it in as the user part (RFC 6140).
    examples:
      - {expect: pass, flow: "with bulk\nregister\nderegister"}
      - {expect: fail, flow: "with bulk\nREGISTER\n  replace Contact: sip: => sip:pbx@"}

  - id: ue.register.bulk-gin
    title: A bulk registration has gin in Require and Proxy-Require
    spec: TS 24.229
    clause: *procedure
    actor: ue
    severity: error
    releases: 11+
    on: register
    when: names_contact && uses_bulk
    check: "'gin' in message.require && 'gin' in message.proxy_require"
    yields_to: [ue.register.bulk-contact]
    message: "{'gin' in message.require ? 'Proxy-Require' : 'Require'} lacks the option tag gin"
    why: A node that does not know RFC 6140 must refuse the request, or it would bind one identity in place of many.
    examples:
      - {expect: pass, flow: "with bulk\nregister"}
      - {expect: fail, flow: "with bulk\nREGISTER\n  remove Proxy-Require.gin"}
