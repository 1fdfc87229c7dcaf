# What RFC 3261 asks of any registering client. Where TS 24.229 asks the same or more, an IMS UE is
# judged by that rule in place of the one here.
format: 1

define:
  same_call_id: (message.call_id == previous.call_id) ?? false

rules:
  - id: sip.message.syntax
    title: A REGISTER or reg SUBSCRIBE keeps to the grammar of SIP
    spec: RFC 3261
    clause: "25"
    actor: ue
    severity: error
    plain_sip: true
    on: [register, subscribe]
    when: known(message.problems)
    check: message.problems.size() == 0
    yields_to: [ue.deregister.wildcard, sip.register.wildcard]
    message: "the {message.method} is malformed: {message.problems[0]}"
    expected: a well-formed message
    actual: "{message.problems}"
    why: A strict server answers 400 or drops it, and two lenient ones may read it differently.
    examples:
      - {expect: pass, flow: "with plain\nregister"}
      - {expect: fail, flow: "with plain\nREGISTER\n  add Expires: 60"}
      - {expect: fail, flow: "REGISTER\n  set Contact.q: 7"}

  - id: sip.request.max-forwards
    title: A request has Max-Forwards, above 0
    spec: RFC 3261
    clause: 8.1.1.6
    actor: ue
    severity: error
    plain_sip: true
    on: [register, subscribe]
    # A registrar that is the first hop accepts 0; behind a P-CSCF it never is.
    check: has(message.max_forwards) && (message.max_forwards > 0 || !ue.ims)
    yields_to: [sip.message.syntax]
    message: "Max-Forwards is {has(message.max_forwards) ? '0' : 'missing'}"
    header: Max-Forwards
    expected: "70"
    actual: "{has(message.max_forwards) ? '0' : 'no such header'}"
    why: It stops routing loops. A proxy refuses a request with 0, and some refuse one without it.
    examples:
      - {expect: pass, flow: "with plain\nregister"}
      - {expect: fail, flow: "with plain\nREGISTER\n  remove Max-Forwards"}
      - {expect: fail, flow: "REGISTER stop=p-cscf\n  set Max-Forwards: 0"}

  - id: sip.request.branch
    title: The branch in Via starts with z9hG4bK
    spec: RFC 3261
    clause: 8.1.1.7
    actor: ue
    severity: error
    plain_sip: true
    on: [register, subscribe]
    when: has(message.via) ?? false
    check: message.via.branch.startsWith('z9hG4bK')
    message: Via has no branch that starts with z9hG4bK
    header: Via
    expected: branch=z9hG4bK and a unique rest
    actual: "{message.via.branch ?? 'no branch'}"
    why: Without the prefix a server falls back to the rules of RFC 2543 to tell a retransmission from a new request.
    examples:
      - {expect: pass, flow: "with plain\nregister"}
      - {expect: fail, flow: "with plain\nREGISTER\n  set Via.branch: 1234"}

  - id: sip.request.from-tag
    title: From has a tag
    spec: RFC 3261
    clause: 8.1.1.3
    actor: ue
    severity: error
    plain_sip: true
    on: [register, subscribe]
    when: has(message.from) ?? false
    check: message.from.tag.size() > 0
    yields_to: [ue.subscribe.same-dialog]
    message: From has no tag
    header: From
    expected: a tag parameter
    actual: "{message.from}"
    why: Servers use it to spot a request that reached them twice, and it is half of a dialog's name.
    examples:
      - {expect: pass, flow: "with plain\nregister"}
      - {expect: fail, flow: "with plain\nREGISTER\n  remove From.tag"}

  - id: sip.register.to-tag
    title: The To of a REGISTER has no tag
    spec: RFC 3261
    clause: 8.1.1.2
    actor: ue
    severity: error
    plain_sip: true
    on: register
    when: known(message.to)
    check: "!has(message.to.tag)"
    message: To has a tag, though a REGISTER belongs to no dialog
    header: To
    expected: no tag
    actual: "{message.to}"
    why: A server looks for the dialog that the tag names, and may answer 481.
    examples:
      - {expect: pass, flow: "with plain\nregister"}
      - {expect: fail, flow: "with plain\nREGISTER\n  set To.tag: 1"}

  - id: sip.register.cseq
    title: CSeq rises from one REGISTER to the next with the same Call-ID
    spec: RFC 3261
    clause: "10.2"
    actor: ue
    severity: error
    plain_sip: true
    on: register
    # A step of more than one is taken for a gap in the capture. A client that got no response may
    # send the same request to another server, or over another transport.
    when: same_call_id && ((has(message.cseq) && has(previous.cseq)) ?? false)
    check: message.cseq > previous.cseq || attempt.pending && message.cseq == previous.cseq
    message: CSeq did not rise
    header: CSeq
    expected: "{previous.cseq + 1}"
    actual: "{message.cseq}"
    why: The registrar takes a REGISTER whose number is not higher for a delayed one, and refuses it.
    examples:
      - {expect: pass, flow: "with plain\nregister\nrefresh"}
      - {expect: fail, flow: "with plain\nregister\nREGISTER\n  set CSeq: 1 REGISTER"}
      - {expect: fail, flow: "REGISTER\n401\nREGISTER\n  set CSeq: 1 REGISTER"}

  - id: sip.register.call-id
    title: A refresh keeps the Call-ID
    spec: RFC 3261
    clause: 10.2.4
    actor: ue
    severity: warning
    plain_sip: true
    on: register
    when: >-
      opens_procedure && !looks_initial && attempt.registers == 1 && binding.state == 'registered'
      && (has(previous.call_id) ?? false)
    check: message.call_id == previous.call_id
    once: true
    message: the Call-ID differs from that of the last REGISTER
    why: The registrar can put a client's REGISTERs in order only within one Call-ID.
    examples:
      - {expect: pass, flow: "with plain\nregister\nrefresh"}
      - {expect: fail, flow: "register\nrefresh new-call-id"}

  - id: sip.register.request-uri
    title: The Request-URI of a REGISTER has no user part
    spec: RFC 3261
    clause: "10.2"
    actor: ue
    severity: error
    plain_sip: true
    on: register
    when: "!ue.ims"
    check: "!has(message.request_uri.user)"
    message: the Request-URI names a user, not the registrar's domain
    expected: sip:{message.request_uri.host ?? 'DOMAIN'}
    actual: "{message.request_uri}"
    why: A proxy may route the request to that user, and a registrar may refuse it.
    examples:
      - {expect: pass, flow: "with plain\nregister"}
      - {expect: fail, flow: "with plain\nREGISTER\n  set uri: $impu"}

  - id: sip.register.to
    title: The address of record is a SIP or SIPS URI
    spec: RFC 3261
    clause: "10.2"
    actor: ue
    severity: error
    plain_sip: true
    on: register
    when: "!ue.ims && (has(message.to) ?? false)"
    check: is_sip(message.to.uri)
    message: To holds a {message.to.uri.scheme} URI, which cannot be registered
    header: To
    expected: a SIP URI
    actual: "{message.to.uri}"
    why: A registrar keeps bindings for the SIP addresses of its domain only.
    examples:
      - {expect: pass, flow: "with plain\nregister"}
      - {expect: fail, flow: "with plain\nREGISTER\n  set To: <$tel>"}

  - id: sip.register.wildcard
    title: "`Contact: *` comes with `Expires: 0`"
    spec: RFC 3261
    clause: 10.2.2
    actor: ue
    severity: error
    plain_sip: true
    on: register
    when: "!ue.ims && is_wildcard"
    check: message.expires == 0s
    message: "`Contact: *` comes without Expires: 0"
    header: Expires
    why: The registrar answers 400, and all the bindings stay.
    examples:
      - {expect: pass, flow: "with plain\nregister\nREGISTER star\n200"}
      - {expect: fail, flow: "with plain\nregister\nREGISTER star expires=60"}

  - id: sip.register.pending
    title: A client sends no new REGISTER while one awaits its response
    spec: RFC 3261
    clause: "10.2"
    actor: ue
    severity: error
    plain_sip: true
    on: register
    when: "!ue.ims && attempt.registers > 1 && (!attempt.pending || asks_for_time && (interrupts_pending ?? false))"
    check: "!attempt.pending || may_be_answered"
    doubt:
      when: ue.one_way || ue.gap_since(0s)
      because: the capture lacks messages, and the response may be one of them
    message: a new REGISTER, though the last has neither a final response nor timed out
    related: [attempt.request]
    expected: a retransmission, or a wait for timer F
    actual: a new request after {now - attempt.request.time}
    why: The two may reach the registrar in either order, and the older may undo the newer.
    examples:
      - {expect: pass, flow: "with plain\nregister"}
      - {expect: fail, flow: "with plain udp\nREGISTER\nwait 1s\nretransmit\nwait 1s\nretransmit\nwait 1s\nREGISTER initial"}

  - id: sip.register.min-expires
    title: A client that retries after 423 asks for at least Min-Expires
    spec: RFC 3261
    clause: 10.2.8
    actor: ue
    severity: warning
    plain_sip: true
    on: register
    when: "!ue.ims && asks_for_time && (follows_423 ?? false)"
    check: "!(asked_expiry < binding.min_expires)"
    message: the client asks for less than the Min-Expires of the 423
    header: Expires
    related: [attempt.response]
    expected: at least {binding.min_expires}
    actual: "{asked_expiry}"
    why: The registrar refuses it again, and the client never registers.
    examples:
      - {expect: pass, flow: "with plain\nREGISTER\n423 min-expires=7200\nregister"}
      - {expect: fail, flow: "with plain\nREGISTER\n423 min-expires=7200\nREGISTER expires=3600"}

  - id: sip.register.before-expiry
    title: A client refreshes its binding before it runs out
    spec: RFC 3261
    clause: 10.2.4
    actor: ue
    # The RFC describes this without a MUST, and sets no margin such as that of TS 24.229.
    severity: warning
    plain_sip: true
    on: register
    when: >-
      !ue.ims && asks_for_time && attempt.registers == 1 && same_call_id
      && ((binding.state in ['registered', 'expired'] && !register.after_gap) ?? false)
    check: binding.state == 'registered'
    message: the binding had run out before this refresh
    related: [grant]
    expected: within {binding.granted} of the 200 OK
    actual: after {now - grant.time}
    why: In between, the registrar has no contact for the user and calls fail.
    examples:
      - {expect: pass, flow: "with plain\nregister grant=600\nwait 595s\nrefresh"}
      - {expect: fail, flow: "with plain\nregister grant=600\nwait 700s\nREGISTER refresh"}
