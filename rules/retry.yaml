# What a UE does after a REGISTER was refused, or got no response.
format: 1

settings:
  backoff_base:
    type: duration
    default: 30s
    about: The base-time of RFC 5626 4.5 for when all flows have failed; a network may provision another
  backoff_max:
    type: duration
    default: 1800s
    about: The max-time of RFC 5626 4.5
  pcscf_addresses:
    type: list
    about: The P-CSCF addresses that the UE has from discovery or its configuration

define:
  # The timer F of RFC 3261, which UEs also use on 3GPP access.
  shortest_timer_f: min(config.timer_f, 32s)
  follows_423: >-
    attempt.too_brief > 0 && has(binding.min_expires) && (attempt.response.status == 423
    ? now - attempt.response.time < config.timer_f
    : !opens_procedure && attempt.challenged.expiry >= binding.min_expires)
  # Retransmissions that are 4 s apart from the first on began before the capture did.
  joined_retransmissions: >-
    attempt.registers == 2 && binding.grants == 0 && attempt.retransmissions > 0
    && attempt.last_message.time - attempt.request.time >= 3900ms * attempt.retransmissions
  # A transport error or a new address ends a transaction too, and a UE that shuts down cannot wait.
  interrupts_pending: >-
    attempt.pending && opens_procedure && !is_deregistration && !joined_retransmissions
    && now - attempt.request.time < shortest_timer_f - config.tolerance
    && !has(attempt.icmp) && attempt.resets == 0 && attempt.syns <= 1
    && message.transport == attempt.request.transport && message.source.ip == ue.address
    && message.authorization.nonce == attempt.request.authorization.nonce
  # Retransmissions, or a TCP connection with no hole, show that the UE too lacks the response.
  same_connection: >-
    message.transport == 'tcp' && !message.reported && message.source == attempt.request.source
    && !ue.gap_since(attempt.request.time)
  may_be_answered: register.after_gap && !(same_connection ?? false) && has(attempt.response)
  # A 403 to the answer to a challenge leaves the UE on its old SAs.
  refresh_failed: >-
    (register.refresh ?? false) && !binding.emergency && (message.status in [305, 408, 500, 504]
    || message.status == 403 && unprompted && known(request))
  same_pcscf: message.destination.ip == old(message.source.ip)
  # The last REGISTER was an initial one to this P-CSCF, and nothing told the UE what to do next.
  repeats_failure: >-
    opens_procedure && register.initial && attempt.procedure == 'initial'
    && message.destination.ip == binding.pcscf.ip && message.source.ip == ue.address
    && (attempt.pending ? attempt.retransmissions >= 2 && now - attempt.request.time >= shortest_timer_f
    : attempt.response.status >= 402 && !(attempt.response.status in [407, 420, 421, 423, 494])
    && !has(attempt.response.retry_after))
  # The first failure after a grant is that of the refresh.
  failed_initials: "attempt.unguided_failures - (binding.grants > 0 ? 1 : 0)"
  shortest_backoff: >-
    min(config.backoff_max,
    config.backoff_base * [1, 2, 4, 8, 16, 32, 64, 128, 256, 512][min(failed_initials, 9)]) / 2
  backed_off: now - attempt.last_message.time + config.tolerance >= shortest_backoff

rules:
  - id: ue.retry.min-expires
    title: After 423 the UE asks for at least Min-Expires
    spec: TS 24.229
    clause:
      config.release < 8 && looks_initial: 5.1.1.2
      config.release < 8: 5.1.1.4
      looks_initial: 5.1.1.2.1
      else: 5.1.1.4.1
    actor: ue
    severity: error
    on: register
    when: asks_for_time && (follows_423 ?? false)
    check: asked_expiry >= binding.min_expires
    message: the UE asks for less than the Min-Expires of the 423
    header: Expires
    related: [attempt.response]
    expected: at least {binding.min_expires}
    actual: "{has(asked_expiry) ? string(asked_expiry) : 'no expiry'}"
    why: The registrar refuses it again, and the UE never registers.
    examples:
      - {expect: pass, flow: "REGISTER\n423\nregister"}
      - {name: in a refresh, expect: pass, flow: "register\nREGISTER\n423\nREGISTER expires=800000\n200"}
      - {expect: fail, flow: "REGISTER\n423\nREGISTER expires=600000"}
      - {name: forgotten in the answer, expect: fail, flow: "REGISTER\n423\nREGISTER\n401\nREGISTER expires=600000"}

  - id: ue.retry.after-423
    title: After 423 the UE tries again
    spec: TS 24.229
    clause:
      config.release < 8 && (register.initial ?? true): 5.1.1.2
      config.release < 8: 5.1.1.4
      register.initial ?? true: 5.1.1.2.1
      else: 5.1.1.4.1
    actor: ue
    severity: error
    on: rejected
    when: message.status == 423 && asks_for_time && (has(message.min_expires) ?? false)
    expect: register
    within: config.patience
    label: new REGISTER
    since: the 423
    why: A 423 is no failure. It only names the time that the registrar will accept.
    examples:
      - {expect: pass, flow: "REGISTER\n423\nregister"}
      - {expect: fail, flow: "REGISTER\n423\nwait 90s\nalive"}
      - {name: the UE is gone, expect: inconclusive, flow: "REGISTER\n423\nwait 90s"}

  - id: ue.retry.pending
    title: The UE starts no registration while a REGISTER awaits its response
    spec: TS 24.229
    clause: &initial
      config.release < 8: 5.1.1.2
      else: 5.1.1.2.1
    actor: ue
    severity: error
    on: register
    when: attempt.registers > 1 && (!attempt.pending || asks_for_time && (interrupts_pending ?? false))
    check: "!attempt.pending || may_be_answered"
    doubt:
      when: ue.one_way || ue.gap_since(0s)
      because: the capture lacks messages, and the response may be one of them
    message: a new REGISTER, though the last has neither a final response nor timed out
    related: [attempt.request]
    expected: a retransmission, or a wait for timer F
    actual: a new request after {now - attempt.request.time}
    why: Each REGISTER draws its own challenge and cancels the one before, so the two spoil each other.
    examples:
      - {expect: pass, flow: register}
      - expect: fail
        flow: |
          REGISTER udp
          wait 2s
          retransmit
          wait 4s
          retransmit
          wait 1s
          REGISTER udp initial
      - {name: on one connection, expect: fail, flow: "with tcp\nREGISTER\nwait 5s\nREGISTER initial\n500"}
      - {name: a hole in the connection, expect: inconclusive, flow: "with tcp\nREGISTER\n500 lost\nwait 5s\nREGISTER"}
      - {name: after timer F, expect: not-exercised, flow: "REGISTER udp\ntimeout\nwait 60s\nREGISTER udp"}
      - {name: the capture may lack the response, expect: inconclusive, flow: "REGISTER udp\n500 lost\nwait 5s\nREGISTER udp"}

  - id: ue.retry.overtaken
    title: The UE waits for a response that is on its way
    spec: TS 24.229
    clause: *initial
    actor: ue
    severity: error
    on: register_response
    # After two retransmissions, or on one TCP connection, ue.retry.pending has said it.
    when: >-
      transaction.retransmissions < 2 && now - transaction.start.time < shortest_timer_f - config.tolerance
      && (!transaction.overtaken || request.transport != 'tcp' || request.source != attempt.request.source)
    check: >-
      !transaction.overtaken || ue.gap_since(transaction.start.time)
      || !((attempt.procedure != 'deregistration' && attempt.request.transport == request.transport
      && attempt.request.source.ip == request.source.ip && attempt.request.time < now
      && (attempt.request.cseq != request.cseq || attempt.request.call_id != request.call_id)) ?? false)
    message: the UE had sent another REGISTER before this response came
    related: [request, attempt.request]
    expected: no new REGISTER before the final response
    actual: one in frame {frame(attempt.request)}
    why: Each REGISTER draws its own challenge and cancels the one before, so the two spoil each other.
    examples:
      - {expect: pass, flow: register}
      - {expect: fail, also: [ue.retry.pending], flow: "REGISTER udp\nwait 1s\nREGISTER udp initial\n500\n500"}

  - id: ue.retry.registers-again
    title: After a refresh fails with 305, 403, 408, 500 or 504, the UE registers again
    spec: TS 24.229
    clause: 5.1.1.4.1
    actor: ue
    severity: error
    releases: 8+
    on: rejected
    when: refresh_failed
    expect: register
    within: config.patience + (message.retry_after ?? 0s)
    scope: ue
    label: initial registration
    since: the refusal
    basis: "{message} to a refresh"
    why: The network may have lost the binding, so the UE is unreachable until it starts over.
    examples:
      - {expect: pass, flow: "attach\nREGISTER\n504\nattach"}
      - {expect: pass, flow: "attach\nREGISTER\n500 retry-after=120\nwait 125s\nattach"}
      - {expect: fail, flow: "attach\nREGISTER\n408\nwait 120s\nalive"}

  - id: ue.retry.starts-over
    title: What follows such a failed refresh is an initial registration
    spec: TS 24.229
    clause: 5.1.1.4.1
    actor: ue
    severity: error
    releases: 8+
    on: rejected
    when: refresh_failed
    next: register && register.registers
    check: register.initial
    unless: deregistered
    message: the UE repeats the refresh that got {old(message.status)}
    expected: an unprotected initial REGISTER, with no nonce
    actual: another refresh
    why: The S-CSCF may have failed or lost the user. Only an initial registration makes the network choose one anew.
    examples:
      - {expect: pass, flow: "attach\nREGISTER\n500\nattach"}
      - {expect: fail, flow: "attach\nREGISTER\n500\nREGISTER refresh"}

  - id: ue.retry.other-pcscf
    title: After 305 to a refresh the UE turns to another P-CSCF
    spec: TS 24.229
    clause: 5.1.1.4.1
    actor: ue
    severity: error
    releases: 8+
    on: rejected
    when: message.status == 305 && (register.refresh ?? false) && known(message.source)
    next: register && register.registers
    check: message.destination != binding.pcscf
    yields_to: [ue.retry.starts-over]
    message: the UE registers through the P-CSCF that sent it away
    expected: another P-CSCF than {binding.pcscf}
    actual: "{message.destination}"
    why: A P-CSCF sends 305 to shed its users, and will send it again.
    examples:
      - {expect: pass, flow: "attach\nREGISTER\n305\nattach"}
      - {expect: fail, flow: "attach\nREGISTER\n305\nREGISTER initial same-pcscf"}

  - id: ue.retry.other-pcscf-initial
    title: After 305 to an initial REGISTER the UE turns to another P-CSCF
    spec: TS 24.229
    clause: 5.1.1.2.1
    actor: ue
    severity: warning
    releases: 8+
    on: rejected
    when: message.status == 305 && (register.initial ?? false) && known(message.source)
    next: register && register.registers
    check: message.destination != binding.pcscf
    message: the UE registers through the P-CSCF that sent it away
    expected: another P-CSCF than {binding.pcscf}
    actual: "{message.destination}"
    why: A P-CSCF sends 305 to shed its users, and will send it again.
    examples:
      - {expect: pass, flow: "REGISTER\n305\nregister"}
      - {expect: fail, flow: "REGISTER\n305\nREGISTER initial same-pcscf"}

  - id: ue.retry.ignores-305-contact
    title: The UE does not take its P-CSCF from the Contact of a 305
    spec: TS 24.229
    clause: 5.1.1.4.1
    actor: ue
    severity: error
    releases: 8+
    on: rejected
    when: message.status == 305 && ((register.refresh && has(message.contact.uri.ip)) ?? false)
    next: register && register.registers
    check: >-
      message.destination.ip != old(message.contact.uri.ip)
      || config.pcscf_addresses.exists(a, message.destination.ip == a)
    message: the UE registers at the address that the 305 named, which is none of its P-CSCFs
    expected: one of pcscf_addresses
    actual: "{message.destination.ip}"
    why: A forged 305 could otherwise draw the UE to any proxy.
    examples:
      - expect: pass
        settings: {pcscf_addresses: [192.0.2.1, 192.0.2.2]}
        flow: &redirected |
          attach
          REGISTER
          305
            set Contact: <sip:192.0.2.2>
          REGISTER
      - {expect: fail, settings: {pcscf_addresses: [192.0.2.1, 192.0.2.3]}, flow: *redirected}
      - {expect: inconclusive, flow: *redirected}

  - id: ue.retry.retry-after
    title: The UE leaves a P-CSCF alone for the time in Retry-After
    spec: TS 24.229
    clause:
      old(register.initial ?? true): 5.1.1.2.1
      else: 5.1.1.4.1
    actor: ue
    severity: warning
    releases: 8+
    on: rejected
    when: message.status >= 400 && (has(message.retry_after) ?? false) && known(message.source)
    never: register && register.registers && same_pcscf
    within: message.retry_after
    label: new REGISTER
    since: the refusal
    basis: "{message}, Retry-After {message.retry_after}"
    why: The network asks for the pause because it is overloaded, and early retries keep it so.
    examples:
      - {expect: pass, flow: "attach\nREGISTER\n503 retry-after=30\nwait 30s\nrefresh"}
      - {name: another P-CSCF, expect: pass, flow: "REGISTER\n503 retry-after=200\nregister other-pcscf\nsubscribe\nwait 300s"}
      - {expect: fail, flow: "attach\nREGISTER\n503 retry-after=30\nwait 5s\nrefresh"}

  - id: ue.retry.stops-dialogs
    title: When a refresh times out, the UE stops the dialogs of that flow
    spec: TS 24.229
    clause: 5.1.1.4.1
    actor: ue
    severity: error
    releases: 8+
    on: timeout
    when: (register.refresh ?? false) && transaction.retransmissions >= 2 && !binding.emergency
    never: from_ue && message.is_request && transaction.in_dialog && message.method != 'REGISTER'
    until: register || register_response
    message: the UE sends {message.method} in a dialog whose flow has failed
    expected: no more signalling in that dialog after timer F
    actual: "{message.method}"
    why: The P-CSCF is taken to be gone, and with it the state of those dialogs.
    examples:
      - {expect: pass, flow: "with udp\nattach\ncall\nREGISTER\ntimeout\nwait 5s\nREGISTER initial"}
      - {expect: fail, flow: "with udp\nattach\ncall\nREGISTER\ntimeout\nwait 5s\nBYE"}

  - id: ue.retry.new-flow
    title: A UE with multiple registrations replaces a flow whose refresh timed out
    spec: TS 24.229
    clause: 5.1.1.4.1
    actor: ue
    severity: error
    releases: 8+
    on: timeout
    when: >-
      (register.refresh ?? false) && transaction.retransmissions >= 2 && !binding.emergency
      && (has(request.contact.reg_id) ?? false)
    expect: register
    # While another flow works, the base time is three times as long.
    within: config.patience + config.backoff_base * 6
    scope: ue
    label: new flow
    since: the timeout of the REGISTER
    why: The UE keeps several flows so that one may fail. If it replaces none, the next failure cuts it off.
    examples:
      - {expect: pass, flow: "with udp outbound\nattach\nREGISTER\ntimeout\nwait 5s\nREGISTER initial"}
      - {expect: fail, flow: "with udp outbound\nattach\nREGISTER\ntimeout\nwait 300s\nalive"}

  - id: ue.retry.flow-back-off
    title: The UE backs off between failed attempts to replace a flow
    spec: TS 24.229
    clause: 5.1.1.4.1
    actor: ue
    severity: error
    releases: 8+
    on: register
    when: >-
      attempt.timeouts > 0 && binding.grants > 0 && failed_initials >= 1
      && ((has(message.contact.reg_id) && binding.state != 'deregistered' && repeats_failure) ?? false)
    check: backed_off
    message: the UE tries again too soon; if the network provisions other times, set backoff_base and backoff_max
    related: [attempt.request]
    expected: a pause of at least {shortest_backoff} after failure {failed_initials}
    actual: at most {now - attempt.last_message.time}
    why: When a P-CSCF fails, all its UEs return at once. The growing, random pause of RFC 5626 4.5 spreads them out.
    examples:
      - expect: pass
        flow: "with udp outbound\nattach\nREGISTER\ntimeout\nwait 5s\nREGISTER initial\n500\nwait 30s\nREGISTER"
      - expect: fail
        flow: "with udp outbound\nattach\nREGISTER\ntimeout\nwait 5s\nREGISTER initial\n500\nwait 5s\nREGISTER"
      - name: at once after each timeout
        expect: fail
        flow: "with udp outbound\nattach\nREGISTER\ntimeout\nREGISTER initial\ntimeout\nREGISTER initial"

  - id: ue.retry.back-off
    title: The UE backs off after two failed initial registrations
    spec: TS 24.229
    clause: 5.1.1.2.1
    actor: ue
    severity: warning
    releases: 8+
    on: register
    when: failed_initials >= 2 && !binding.emergency && (repeats_failure ?? false)
    check: backed_off
    yields_to: [ue.retry.flow-back-off]
    once: true
    message: the UE tries again too soon; if the network provisions other times, set backoff_base and backoff_max
    related: [attempt.request]
    expected: a pause of at least {shortest_backoff} after failure {failed_initials}
    actual: at most {now - attempt.last_message.time}
    why: UEs that retry without the growing pause of RFC 5626 4.5 keep a failing core overloaded.
    examples:
      - {expect: pass, flow: "REGISTER\n500\nREGISTER\n500\nwait 60s\nREGISTER"}
      - {expect: fail, flow: "REGISTER\n500\nREGISTER\n500\nwait 5s\nREGISTER"}
      - name: Retry-After starts the count again
        expect: not-exercised
        flow: "REGISTER\n500\nREGISTER\n503 retry-after=5\nwait 5s\nREGISTER\n500\nREGISTER"
