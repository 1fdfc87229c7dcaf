# What the P-CSCF and the I-CSCF add to a registration and take from it: TS 24.229 5.2.2 and 5.3.1.
# The text of these clauses was not at hand, so most are warnings.
format: 1

define:
  forwards_register: has(register) && !register.from_network
  integrity_mark: message.authorization.integrity_protected
  # An answer counts on the SAs of its challenge, any other REGISTER on the current ones.
  came_protected: >-
    received.protection == 'esp'
    && sa.of(received).status == (register.answers_challenge ? 'temporary' : 'current')
  challenges_for_ipsec: >-
    aka && message.www_authenticates.exists(c, c.is_aka)
    && (request.security_client.exists(m, m.name == 'ipsec-3gpp') ?? false)

rules:
  - id: pcscf.register.path
    title: The P-CSCF puts itself in Path
    spec: TS 24.229
    clause: 5.2.2.1
    actor: p-cscf
    severity: warning
    on: pcscf_forwards
    when: forwards_register
    check: message.path.size() > 0
    message: the forwarded REGISTER has no Path
    expected: the P-CSCF's URI
    actual: none
    doubt: &relayed {when: ue.relay_before_pcscf, because: "{relay_reason}"}
    why: The S-CSCF then sends calls straight to the contact, past the P-CSCF and its SAs.
    examples:
      - {expect: pass, flow: "with taps=core\nregister"}
      - {expect: fail, flow: "with taps=core\nREGISTER\n  at p-i remove Path"}
      - expect: fail
        name: a node that ends the security agreement is no mere SBC
        also: [pcscf.*]
        flow: |
          with taps=both
          REGISTER
            at p-i remove Path
            at p-i remove P-Visited-Network-ID
            at p-i remove P-Charging-Vector
            at p-i remove Authorization.integrity-protected

  - id: pcscf.register.require-path
    title: The P-CSCF requires support for Path
    spec: TS 24.229
    clause: 5.2.2.1
    actor: p-cscf
    severity: note
    on: pcscf_forwards
    when: forwards_register && message.path.size() > 0
    check: "'path' in message.require"
    message: the forwarded REGISTER has no `path` in Require
    doubt: *relayed
    why: A registrar that ignores Path would otherwise accept the REGISTER and lose the route.
    examples:
      - {expect: pass, flow: "with taps=core\nregister"}
      - {expect: fail, flow: "with taps=core\nREGISTER\n  at p-i remove Require"}

  - id: pcscf.register.visited-network
    title: The P-CSCF names its network
    spec: TS 24.229
    clause: 5.2.2.1
    actor: p-cscf
    severity: warning
    on: pcscf_forwards
    when: forwards_register
    check: has(message.visited_network)
    message: the forwarded REGISTER has no P-Visited-Network-ID
    doubt: *relayed
    why: The HSS checks the roaming agreement by it, and may refuse the registration.
    examples:
      - {expect: pass, flow: "with taps=core\nregister"}
      - {expect: fail, flow: "with taps=core\nREGISTER\n  at p-i remove P-Visited-Network-ID"}

  - id: pcscf.register.charging-vector
    title: The P-CSCF adds a P-Charging-Vector
    spec: TS 24.229
    clause: 5.2.2.1
    actor: p-cscf
    severity: warning
    on: pcscf_forwards
    when: forwards_register
    check: has(message.charging_vector.icid) && !has(message.charging_vector.term_ioi)
    message: >-
      the forwarded REGISTER has {has(message.charging_vector.icid) ? 'a term-ioi in P-Charging-Vector'
      : 'no P-Charging-Vector with an icid-value'}
    expected: an icid-value, and no term-ioi
    actual: "{message.header('P-Charging-Vector') ?? 'no such header'}"
    header: P-Charging-Vector
    doubt: *relayed
    why: The icid-value ties the charging records of all nodes together.
    examples:
      - {expect: pass, flow: "with taps=core\nregister"}
      - {expect: not-exercised, name: Gm alone, flow: register}
      - {expect: fail, flow: "with taps=core\nREGISTER\n  at p-i remove P-Charging-Vector"}

  - id: pcscf.register.sec-agree
    title: The P-CSCF takes sec-agree out of Require and Proxy-Require
    spec: RFC 3329
    clause: 2.3.1
    actor: p-cscf
    on: pcscf_forwards
    when: forwards_register && (aka || digest_tls)
    check: "!('sec-agree' in message.require) && !('sec-agree' in message.proxy_require)"
    message: >-
      sec-agree is still in {'sec-agree' in message.require ? 'Require' : 'Proxy-Require'} of the
      forwarded REGISTER
    expected: removed, since the agreement ends at the P-CSCF
    actual: left in
    doubt: *relayed
    why: The next node that does not know the option must refuse the REGISTER with 420.
    examples:
      - {expect: pass, flow: "with taps=core\nregister"}
      - {expect: fail, flow: "with taps=core\nREGISTER\n  at p-i set Proxy-Require: sec-agree"}
      - expect: inconclusive
        name: an SBC passes the REGISTER on as it came
        also: [pcscf.*]
        flow: |
          with taps=core
          REGISTER
            at p-i set Proxy-Require: sec-agree
            at p-i set Security-Client: ipsec-3gpp;alg=hmac-sha-1-96
            at p-i remove Path
            at p-i remove P-Visited-Network-ID
            at p-i remove P-Charging-Vector
            at p-i remove Authorization.integrity-protected
      - expect: inconclusive
        name: an SBC adds a Path, and the next node does the rest
        also: [pcscf.*]
        flow: |
          with taps=core
          REGISTER
            at p-i set Proxy-Require: sec-agree
            at p-i set Security-Client: ipsec-3gpp;alg=hmac-sha-1-96
            at p-i remove P-Visited-Network-ID
            at p-i remove P-Charging-Vector
            at p-i remove Authorization.integrity-protected
            at i-s set P-Visited-Network-ID: visited.example

  - id: pcscf.register.security-headers
    title: The P-CSCF keeps Security-Client and Security-Verify to itself
    spec: TS 24.229
    clause: 5.2.2.2
    actor: p-cscf
    severity: warning
    on: pcscf_forwards
    when: forwards_register && aka
    check: message.security_client.size() == 0 && message.security_verify.size() == 0
    message: >-
      the forwarded REGISTER still has {message.security_client.size() > 0 ? 'Security-Client' : 'Security-Verify'}
    expected: neither header
    actual: "{message.security_client.size() > 0 ? message.security_client : message.security_verify}"
    doubt: *relayed
    why: They describe the first hop only, and give its SPIs and ports to other networks.
    examples:
      - {expect: pass, flow: "with taps=core\nregister"}
      - {expect: fail, flow: "with taps=core\nREGISTER\n  at p-i set Security-Client: ipsec-3gpp;alg=hmac-sha-1-96"}

  - id: pcscf.register.integrity-protected
    title: The P-CSCF says whether a REGISTER was protected
    spec: TS 24.229
    clause: 5.2.2.2
    actor: p-cscf
    severity: warning
    on: pcscf_forwards
    when: forwards_register && aka && has(message.authorization)
    # A REGISTER that declines a challenge can be read as with or without an answer.
    check: has(integrity_mark) && !((came_protected ?? false) && !declining && integrity_mark != 'yes')
    message: >-
      the forwarded REGISTER {has(integrity_mark) ? 'came over the SAs, but is not marked so'
      : 'has no integrity-protected parameter'}
    expected: >-
      integrity-protected={known(came_protected) ? (came_protected ? '"yes"' : '"no"') : '"yes" or "no"'}
    actual: "{integrity_mark ?? 'none'}"
    header: Authorization
    doubt: *relayed
    why: The S-CSCF must challenge every REGISTER that is not marked "yes", so the UE never gets in.
    examples:
      - {expect: pass, flow: "with taps=both\nregister"}
      - expect: pass
        name: a resynchronisation over the old SAs
        flow: "with taps=both\nattach\nREGISTER\n401 sqn=behind\nREGISTER\n  at p-i set Authorization.integrity-protected: \"no\""
      - {expect: fail, flow: "with taps=both\nREGISTER\n  at p-i remove Authorization.integrity-protected"}
      - expect: fail
        flow: |
          with taps=both
          REGISTER
          401
          REGISTER
            at p-i set Authorization.integrity-protected: "no"

  - id: pcscf.register.falsely-protected
    title: Only a REGISTER that came over the right SAs is marked as protected
    spec: TS 33.203
    clause: 6.1.5
    actor: p-cscf
    on: pcscf_forwards
    when: forwards_register && aka && integrity_mark == 'yes' && known(came_protected) && received.vias.size() == 1
    check: came_protected || (!register.answers_challenge && sa.of(received).status == 'old')
    message: a REGISTER is marked as protected, though it did not come over the SAs that count for it
    expected: integrity-protected="no"
    actual: >-
      "yes", for a REGISTER that came {received.protection == 'clear' ? 'in clear' : 'over other SAs'}
      in frame {received.frame}
    header: Authorization
    related: [received]
    doubt:
      - {when: ue.looks_decrypted, because: "{stripped_reason}"}
      - *relayed
    why: The S-CSCF trusts the mark, and accepts such a REGISTER without a challenge.
    examples:
      - {expect: pass, flow: "with taps=both\nattach\nreauthenticate"}
      - expect: fail
        flow: |
          with taps=both
          REGISTER
            at p-i set Authorization.integrity-protected: "yes"

  - id: pcscf.challenge.keys
    title: ck and ik never reach the UE
    spec: TS 24.229
    clause: 5.2.2.2
    actor: p-cscf
    severity: warning
    on: challenged
    when: aka
    check: "!message.www_authenticates.exists(c, c.has_ck || c.has_ik)"
    message: the 401 carries ck and ik to the UE
    expected: both removed by the P-CSCF
    actual: left in WWW-Authenticate
    header: WWW-Authenticate
    why: Whoever overhears the 401 has the keys of the SAs. Some phones drop such a challenge.
    examples:
      - {expect: pass, flow: "with taps=both\nregister"}
      - {expect: fail, flow: "REGISTER\n401\n  at gm set WWW-Authenticate.ck: \"$ck\""}

  - id: pcscf.challenge.security-server
    title: The 401 has a complete Security-Server
    spec: TS 33.203
    clause: "7.2"
    actor: p-cscf
    on: challenged
    when: challenges_for_ipsec
    check: has(message.server_side) && message.security_server.exists(m, m.name == 'ipsec-3gpp' && has(m.alg))
    message: >-
      {message.security_server.size() == 0 ? 'the 401 has no Security-Server'
      : 'Security-Server lacks a parameter that the SAs need'}
    expected: ipsec-3gpp with alg, spi-c, spi-s, port-c and port-s
    actual: "{message.security_server.size() == 0 ? 'none' : string(message.security_server)}"
    header: Security-Server
    why: The UE cannot set up its SAs, and has to start over.
    examples:
      - {expect: pass, flow: register}
      - {expect: fail, flow: "REGISTER\n401\n  remove Security-Server.spi-s"}
      - {expect: fail, flow: "REGISTER\n401\n  remove Security-Server"}

  - id: pcscf.challenge.ports
    title: The P-CSCF's protected ports and SPIs are its own
    spec: TS 33.203
    clause: "7.1"
    actor: p-cscf
    on: challenged
    when: aka && has(sa.temporary ?? absent) && known(sa.temporary.ue)
    check: >-
      ![sa.temporary.pcscf.port_c, sa.temporary.pcscf.port_s].exists(p, p in [5060, 5061])
      && ![sa.temporary.pcscf.spi_c, sa.temporary.pcscf.spi_s].exists(s, s in [sa.temporary.ue.spi_c, sa.temporary.ue.spi_s])
    message: Security-Server uses a standard SIP port, or one of the UE's SPIs
    expected: ports other than 5060 and 5061, SPIs other than those in {sa.temporary.ue}
    actual: "{sa.temporary.pcscf}"
    header: Security-Server
    why: Both directions share their keys, so a shared SPI lets a packet be reflected.
    examples:
      - {expect: pass, flow: register}
      - {expect: fail, flow: "REGISTER\n401\n  set Security-Server.spi-s: $spi_us"}

  - id: pcscf.challenge.new-values
    title: At re-authentication the P-CSCF keeps its server port and changes the rest
    spec: TS 33.203
    clause: "7.4"
    actor: p-cscf
    on: challenged
    when: aka && has(sa.temporary ?? absent) && has(sa.current ?? absent) && (request.protection ?? 'clear') == 'esp'
    check: >-
      sa.temporary.pcscf.port_s == sa.current.pcscf.port_s && sa.temporary.pcscf.port_c != sa.current.pcscf.port_c
      && ![sa.temporary.pcscf.spi_c, sa.temporary.pcscf.spi_s].exists(s, s in [sa.current.pcscf.spi_c, sa.current.pcscf.spi_s])
    message: the new Security-Server cannot stand beside the SAs in use
    expected: port-s as in {sa.current.pcscf}, and new values for the rest
    actual: "{sa.temporary.pcscf}"
    header: Security-Server
    related: [sa.current.made]
    why: Both sets are alive during the changeover, and the UE's routes name the server port.
    examples:
      - {expect: pass, flow: "attach\nreauthenticate"}
      - {expect: fail, flow: "attach\nREGISTER\n401\n  set Security-Server.port-c: $old_port_pc"}

  - id: pcscf.answer.security-verify
    title: The P-CSCF refuses an answer that alters the security agreement
    spec: TS 33.203
    clause: "7.2"
    actor: p-cscf
    on: register
    when: >-
      (register.answers_challenge ?? false) && aka && message.protection == 'esp'
      && ((message.security_verify != challenge.security_server
           || message.security_client != previous.security_client) ?? false)
    never: pcscf_forwards || (register_response && message.status < 300)
    until: register_response && message.status >= 300
    scope: transaction
    message: the P-CSCF let an answer pass whose Security-Verify or Security-Client had been changed
    expected: the registration aborted with a 4xx
    actual: "{message.is_request ? 'the REGISTER forwarded' : string(message)}"
    doubt: *relayed
    why: The comparison is the only defence against an attacker who talks both ends down to a weak algorithm.
    examples:
      - {expect: pass, also: [ue.*], flow: "REGISTER\n401\nREGISTER\n  set Security-Verify.q: 0.55\n494 from=p-cscf"}
      - {expect: fail, also: [ue.*], flow: "REGISTER\n401\nREGISTER\n  set Security-Verify.q: 0.55\n200"}

  - id: pcscf.refresh.security-verify
    title: The P-CSCF refuses a later REGISTER whose Security-Verify is wrong
    spec: RFC 3329
    clause: 2.3.1
    actor: p-cscf
    # 3GPP asks for the comparison only in the answer to a challenge, so a compliant P-CSCF may skip it.
    severity: note
    on: register
    when: >-
      aka && message.protection == 'esp' && unprompted
      && ((sa.used.status == 'current' && message.security_verify.size() > 0
           && message.security_verify != sa.current.challenge.security_server) ?? false)
    never: pcscf_forwards || (register_response && message.status < 300)
    until: register_response && message.status >= 300
    scope: transaction
    message: the P-CSCF let a REGISTER pass whose Security-Verify differs from its Security-Server
    expected: a 494
    actual: "{message.is_request ? 'the REGISTER forwarded' : string(message)}"
    once: true
    doubt: *relayed
    why: The UE and the P-CSCF no longer hold the same agreement, and a stricter P-CSCF would refuse the UE.
    examples:
      - {expect: pass, also: [ue.*], flow: "attach\nREGISTER\n  set Security-Verify.q: 0.55\n494 from=p-cscf"}
      - {expect: fail, also: [ue.*], flow: "attach\nREGISTER\n  set Security-Verify.q: 0.55\n200"}
      - {expect: not-exercised, flow: "attach\nrefresh"}

  - id: pcscf.response.charging
    title: Charging headers do not reach the UE
    spec: TS 24.229
    clause: 5.2.1
    actor: p-cscf
    severity: warning
    on: [register_response, notify]
    when: "!message.cut"
    check: "!has(message.charging_vector) && !has(message.charging_addresses)"
    message: "{has(message.charging_vector) ? 'P-Charging-Vector' : 'P-Charging-Function-Addresses'} reaches the UE"
    expected: removed by the P-CSCF
    actual: left in
    why: They give away the operator's internal addresses.
    examples:
      - {expect: pass, flow: "with taps=both\nattach"}
      - {expect: fail, flow: "register\n  in 200 at gm set P-Charging-Vector: icid-value=1"}

  - id: icscf.register.request-uri
    title: The I-CSCF addresses the REGISTER to the S-CSCF
    spec: TS 24.229
    clause: 5.3.1.2
    actor: i-cscf
    severity: warning
    on: icscf_forwards
    # A proxy that joins Path is a border node. A second S-CSCF's copy is not made from the first one's.
    when: >-
      known(received) && message.route.size() == 0 && message.path.size() <= received.path.size()
      && message.vias.size() > received.vias.size()
    check: message.request_uri != received.request_uri
    message: the I-CSCF left the Request-URI as it was
    expected: the S-CSCF's URI
    actual: "{message.request_uri}"
    doubt: &extra_hop
      when: ue.extra_hop
      because: the REGISTER passes a further proxy, such as an SBC or IBCF, so this node may not be the I-CSCF
    why: A proxy on the way would resolve the home domain again, and loop back to the I-CSCF.
    examples:
      - {expect: pass, flow: "with taps=core\nregister"}
      - {expect: fail, flow: "with taps=core\nREGISTER\n  at i-s set uri: sip:$domain"}
      - expect: not-exercised
        name: a border node
        flow: "with taps=core\nREGISTER\n  at i-s set uri: sip:$domain\n  at i-s prepend Path: <sip:ibcf.example;lr>"

  - id: icscf.register.hss-refusal
    title: The HSS's refusal becomes a 403
    spec: TS 24.229
    clause: 5.3.1.3
    actor: i-cscf
    severity: warning
    on: cx
    when: cx.name == 'UAA' && cx.result in [5001, 5002, 5004] && has(attempt)
    next: icscf_forwards || (core_message && hop.from == 'i-cscf' && message.status >= 200)
    within: config.stall_time
    check: message.status == 403
    message: the I-CSCF did not turn the HSS's refusal into a 403
    expected: 403 Forbidden
    actual: "{message.is_request ? 'the REGISTER forwarded' : string(message)}"
    doubt: *extra_hop
    why: Other codes tell the UE to retry soon, and hide the cause from whoever reads the trace.
    examples:
      - {expect: pass, flow: "with taps=core cx\nREGISTER uaa=5001\n403"}
      - {expect: fail, flow: "with taps=core cx\nREGISTER uaa=5001\n500"}
