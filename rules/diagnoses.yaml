# Why a UE did not reach or keep a registration. The first entry that fits is given, so the most
# specific stand first. Hints that this capture supports come before the general ones.
format: 1

settings:
  stall_time:
    type: duration
    default: 32s
    about: How long nothing must happen before an attempt counts as failed, not as cut off
  flap_time:
    type: duration
    default: 60s
    about: A registration that the UE ends sooner than this, twice in a row, is flapping

define:
  trying: has(attempt) && !((attempt.procedure ?? 'initial') in ['deregistration', 'fetch'])
  stalled_since(moment): now - moment.time >= config.stall_time && !ue.gap_since(moment.time + 1ms)
  last_challenge_is_aka: attempt.challenge.www_authenticates.exists(c, c.is_aka) ?? false
  offered_ipsec: attempt.challenged.security_client.exists(m, m.name == 'ipsec-3gpp') ?? false
  is_behind_nat(sent): (has(sent.via.ip) && sent.vias.size() == 1 && sent.via.ip != sent.source.ip) ?? false
  pairs_in(mechanisms): >-
    mechanisms.filter(m, m.name == 'ipsec-3gpp')
      .map(m, string(m.alg ?? 'no alg') + '/' + string(m.ealg ?? 'null'))
  in_frame(moment): "' in frame ' + string(moment.frame)"
  # Some cores have no I-CSCF, and only its Cx query tells it from an S-CSCF.
  node_name(actor): >-
    actor == 'p-cscf' ? (ue.ims ? 'P-CSCF' : 'server') : actor != 'i-cscf' ? 'S-CSCF'
      : !ue.ims ? 'next server' : attempt.cx_command == 'UAA' || attempt.cx_waiting == 'UAR' ? 'I-CSCF' : 'I-CSCF or S-CSCF'
  verify_was_changed: >-
    (attempt.answer.security_verify.size() > 0 && attempt.challenge.security_server.size() > 0
    && attempt.answer.time > attempt.challenge.time
    && attempt.answer.security_verify != attempt.challenge.security_server) ?? false
  register_name: "binding.emergency ? 'emergency REGISTER' : 'REGISTER'"
  step_before_challenge: >-
    (has(attempt.challenge) ?? false)
      ? 'the ' + register_name + ' reached the registrar, which sent the normal challenge' + in_frame(attempt.challenge)
      : has(binding.since) ? 'the UE registered' + in_frame(binding.since)
      : 'the UE sent its ' + register_name + in_frame(attempt.start)
  step_of_answer: >-
    'the UE answered the challenge' + (binding.emergency ? ' to its emergency REGISTER' : '')
    + ((attempt.answer.time > attempt.rejection.time ? '' : in_frame(attempt.answer)) ?? '')
  refusal_text: ((attempt.rejection.reason ?? '') + ' ' + (attempt.rejection.warning ?? '')).lower()
  # Over UDP a UE repeats a REGISTER until it has a response, and an ICMP error shows that it had none.
  shows_no_response: has(attempt.icmp) || attempt.retransmissions > 0
  response_may_be_lost: >-
    attempt.pending && !shows_no_response
    && (ue.may_lack_messages || ue.gap_since(attempt.request.time)
        || (attempt.request.transport == 'udp' && attempt.unanswered < 2
            && (binding.state == 'registered' || attempt.answered_inside)))
  # The UE has tried again since, and how that ended is out of sight.
  went_on_unseen: >-
    ((attempt.pending || attempt.awaits_answer) && ue.gap_since(attempt.last_message.time + 1ms)) ?? false
  unless_lost: "', unless the capture lacks it'"
  nat_hint_applies: is_behind_nat(attempt.challenged) || is_behind_nat(attempt.request)

diagnoses:
  - code: sim-rejected-network
    when: trying && !went_on_unseen && attempt.empty_responses >= 1 && last_challenge_is_aka
    summary: >-
      The SIM did not accept the network's challenge: the UE sent an empty response and no auts,
      which reports a wrong MAC in AUTN
    last_success: "{step_before_challenge}"
    side: UE
    at: attempt.answer
    hints:
      - when: attempt.challenge.op_opc_swapped ?? false
        text: >-
          AUTN fits the given secrets only with OP and OPc swapped, so the HSS probably has the value
          in the wrong one of those two fields.
      - when: "!(attempt.challenge.autn_valid ?? true) && !(attempt.challenge.op_opc_swapped ?? false)"
        text: >-
          AUTN fits the given secrets neither as OP nor as OPc. If they are the SIM's, the HSS
          probably holds another K, OP or OPc.
      - when: attempt.challenge.autn_valid ?? false
        text: >-
          AUTN fits the given secrets, so they are the ones in the HSS. The SIM probably holds
          others, or uses another algorithm (XOR in place of Milenage).
      - when: "!known(attempt.challenge.autn_valid)"
        text: >-
          K may differ between SIM and HSS, or OP may have been entered as OPc. With --k and --opc
          (or --op), imscheck tests AUTN both ways.

  - code: resync-loop
    when: trying && !went_on_unseen && attempt.resyncs >= 2
    summary: >-
      The SIM asked for resynchronisation (auts) {attempt.resyncs} times in a row, and got no
      challenge with a sequence number that it accepts
    last_success: "{step_before_challenge}"
    side: HSS
    at: attempt.answer
    hints:
      - when: "!(attempt.answer.auts_valid ?? true)"
        text: AUTS does not fit the given secrets, so the HSS may be discarding it.
      - when: has(attempt.cx_error)
        text: "The HSS's {attempt.cx_command} in {attempt.cx_at} says {attempt.cx_error}, which may be why."
      - The HSS probably does not take over the SQN from AUTS. Check that the MAR carries RAND and AUTS, and that the stored SQN moves.
      - Two HSSs or databases that serve this SIM may keep separate SQNs.

  - code: no-common-algorithm
    when: >-
      trying && last_challenge_is_aka && offered_ipsec
      && (!sa.agreement.pcscf_complete || !has(sa.agreement.first))
    summary: >-
      No security associations can be set up: {attempt.challenge.security_server.size() == 0
      ? 'the 401 has no Security-Server' : !has(sa.agreement.first)
      ? 'Security-Server shares no algorithms with Security-Client'
      : 'Security-Server lacks an SPI or a port'}
    last_success: "{step_before_challenge}"
    side: P-CSCF
    at: attempt.challenge
    hints:
      - when: attempt.challenge.security_server.size() > 0 && !has(sa.agreement.first)
        text: >-
          The UE offers {pairs_in(attempt.challenged.security_client)} and the P-CSCF
          {pairs_in(attempt.challenge.security_server)}. Allowing one of the UE's pairs at the P-CSCF
          may cure it.
      - when: attempt.challenge.security_server.size() > 0 && !sa.agreement.pcscf_complete
        text: >-
          One of spi-c, spi-s, port-c and port-s may be missing or misspelt in
          {attempt.challenge.security_server}. The UE offers
          {pairs_in(attempt.challenged.security_client)}.
      - when: attempt.challenge.security_server.size() == 0
        text: >-
          IPsec may be switched off at the P-CSCF, or it may allow none of the UE's pairs:
          {pairs_in(attempt.challenged.security_client)}.

  - code: no-common-algorithm
    when: >-
      trying && attempt.response.status in [421, 488, 494]
      && attempt.response.security_server.size() > 0 && attempt.request.security_client.size() > 0
      && !attempt.response.security_server.exists(s, attempt.request.security_client.exists(c, c.offers(s)))
    summary: The P-CSCF refused with {attempt.response}, and its Security-Server shares nothing with Security-Client
    last_success: "{step_before_challenge}"
    side: P-CSCF
    at: attempt.response
    hints:
      - >-
        The UE offers {pairs_in(attempt.request.security_client)} and the P-CSCF
        {pairs_in(attempt.response.security_server)}. Allowing one of the UE's pairs at the P-CSCF may
        cure it.

  - code: wrong-response
    when: >-
      trying && !went_on_unseen && attempt.answer_rejected && attempt.rejection.status == 403
      && attempt.cx_command != 'SAA' && attempt.cx_command != 'UAA'
    summary: The network refused the answer to its challenge with {attempt.rejection}
    last_success: "{step_of_answer}"
    side: >-
      {!ue.ims ? 'registrar' : attempt.rejected_by == 'p-cscf' && (ue.seen_in_core || verify_was_changed)
      ? 'P-CSCF' : 'S-CSCF'}
    at: attempt.rejection
    hints: &wrong_response_hints
      - &verify_hint
        when: verify_was_changed
        text: The answer's Security-Verify differs from Security-Server, so the P-CSCF probably refused it for that.
      - when: attempt.answer.res_truncated ?? false
        text: >-
          The UE's digest is wrong: it fits RES cut at its first zero byte, so the client probably
          treats RES as a C string.
      - when: "!(attempt.answer.response_valid ?? true) && !(attempt.answer.res_truncated ?? false)"
        text: >-
          The UE's digest is wrong for the given secrets. It may hold another secret, or hash another
          user name, realm or uri than it sends.
      - when: attempt.answer.response_valid ?? false
        text: >-
          The UE's digest is right for the given secrets, so the network probably expects another
          one, or refuses for another reason.
      - when: has(attempt.rejection.warning)
        text: "The Warning header may say why: {attempt.rejection.warning}"
      - when: "!known(attempt.answer.response_valid) && last_challenge_is_aka"
        text: >-
          The UE and the S-CSCF may compute the digest differently. With --k and --opc, or with Cx in
          the capture, imscheck says whose is wrong.
      - when: "!known(attempt.answer.response_valid) && !last_challenge_is_aka"
        text: >-
          The password or the user name ({attempt.answer.authorization.username}) may be wrong, or
          the account barred. With the password in a --keys file, imscheck says whose digest is wrong.

  - code: wrong-response
    when: >-
      trying && !went_on_unseen && attempt.refused_answers >= 1 && !(attempt.challenge.www_authenticate.stale ?? false)
      && (attempt.refused_answers >= 2 || (attempt.awaits_answer && stalled_since(attempt.challenge)))
    summary: >-
      The registrar did not accept the credentials: it met {attempt.refused_answers == 1 ? 'the answer'
      : string(attempt.refused_answers) + ' answers'} with another challenge
    last_success: "{step_of_answer}"
    side: "{ue.ims ? 'S-CSCF' : 'registrar'}"
    at: attempt.challenge
    hints: *wrong_response_hints

  - code: protected-unanswered
    when: >-
      trying && has(attempt.challenge) && attempt.protected_sent > 0 && attempt.protected_received == 0
      && !(attempt.protected_sent == 1 && (response_may_be_lost ?? false) && !ue.blind)
      && !((attempt.rejection.time > attempt.first_protected.time) ?? false)
      && !(attempt.pending && (attempt.is_answer ?? true) && (attempt.provisional || attempt.last_hop != 'p-cscf'))
      && (has(attempt.icmp) || now - attempt.first_protected.time >= config.stall_time
          || (attempt.protected_sent >= 3 && now - attempt.first_protected.time >= 1s))
    summary: >-
      The UE sent {attempt.protected_sent} ESP {attempt.protected_sent == 1 ? 'packet' : 'packets'} to
      the P-CSCF after the challenge, and nothing came back{attempt.protected_sent == 1 && !has(attempt.icmp) ? unless_lost : ''}
    last_success: "{step_before_challenge}"
    side: P-CSCF
    at: attempt.first_protected
    hints:
      - when: nat_hint_applies
        text: >-
          There is probably a NAT in between: the REGISTER came from {attempt.challenged.source.ip},
          but its Via says {attempt.challenged.via.host}. ESP in transport mode does not cross a NAT.
      - when: has(attempt.icmp)
        text: >-
          {attempt.icmp_reporter} reported ICMP {attempt.icmp} in {attempt.icmp_at}. It may have no ESP
          support or no such SA, or nothing may listen on the protected port.
      - when: attempt.bad_icvs > 0
        text: >-
          {attempt.bad_icvs} ESP packets have a wrong ICV, so the two ends may use different keys or
          algorithms.
      - when: >-
          (attempt.answer.protection == 'esp' && has(attempt.challenge.server_side)
          && attempt.answer.time > attempt.challenge.time
          && (attempt.answer.spi != attempt.challenge.server_side.spi_s
              || attempt.answer.destination.port != attempt.challenge.server_side.port_s)) ?? false
        text: >-
          The answer went to SPI {attempt.answer.spi} and port {attempt.answer.destination.port}, not to
          the agreed {attempt.challenge.server_side.spi_s} and {attempt.challenge.server_side.port_s},
          so the P-CSCF probably drops it.
      - when: attempt.syns > 0 && attempt.syn_acks == 0
        text: >-
          {attempt.syns} TCP SYNs got neither a SYN-ACK nor a reset, so the P-CSCF probably drops the ESP
          that carries them. Its SAs may be missing, or on other keys, SPIs or ports.
      - The P-CSCF's SAs may be missing, or still on the previous keys or other SPIs and ports. Compare `ip xfrm state` there with Security-Server.
      - A firewall or NAT may drop ESP (IP protocol 50).

  - code: challenge-unanswered
    when: >-
      trying && has(attempt.challenge) && attempt.protected_sent == 0 && !ue.one_way
      && attempt.response.status in [401, 407] && !ue.gap_since(attempt.challenge.time)
      && (attempt.restarts >= 1 || (attempt.awaits_answer && stalled_since(attempt.challenge)))
    summary: >-
      The UE did not answer the challenge: {attempt.restarts == 0 ? 'nothing followed the ' +
      string(attempt.challenge.status) + ' in the capture' : 'it started over with a new REGISTER instead'}
    last_success: "{step_before_challenge}"
    side: UE
    at: attempt.challenge
    hints:
      - when: (offered_ipsec || attempt.challenged.authorization.integrity_protected == 'no') && !last_challenge_is_aka
        text: >-
          The phone offered IPsec but got a digest challenge with
          {attempt.challenge.www_authenticate.algorithm ?? 'MD5'}, which it probably cannot answer. The S-CSCF or HSS may need AKAv1-MD5.
      - when: attempt.challenge.op_opc_swapped ?? false
        text: AUTN fits the given secrets only with OP and OPc swapped, so the HSS probably has the value in the wrong field.
      - when: "!(attempt.challenge.autn_valid ?? true) && !(attempt.challenge.op_opc_swapped ?? false)"
        text: AUTN does not fit the given secrets, so the HSS probably holds another K, OP or OPc.
      - when: ue.seen_on_gm && (attempt.challenge.www_authenticates.exists(c, c.has_ck || c.has_ik) ?? false)
        text: The 401 still has ck and ik. Some phones drop such a challenge.
      - when: attempt.retransmissions > 0 && attempt.last_message.time > attempt.challenge.time
        text: The UE kept repeating its REGISTER after the challenge, so that may never have reached it.
      - when: has(attempt.icmp)
        text: "{attempt.icmp_reporter} reported ICMP {attempt.icmp} in {attempt.icmp_at}, so the challenge may not have arrived."
      - when: nat_hint_applies
        text: >-
          There is probably a NAT in between: the REGISTER came from {attempt.challenged.source.ip}, but
          its Via says {attempt.challenged.via.host}.
      - when: "!ue.seen_on_gm"
        text: Only the core side was captured, so the answer may have been lost before the P-CSCF. Capture Gm too.
      - when: last_challenge_is_aka && !known(attempt.challenge.autn_valid)
        text: K, OP or OPc may differ between SIM and HSS. With --k and --opc, imscheck tests AUTN.
      - when: "!last_challenge_is_aka && !offered_ipsec"
        text: The client may have no password for realm {attempt.challenge.www_authenticate.realm ?? 'of the challenge'}.
      - The challenge may have been lost past the capture point, or the capture filter may leave out ESP or the protected ports.

  - code: no-answer
    when: >-
      trying && attempt.pending && !ue.one_way && !ue.blind && !(response_may_be_lost ?? false)
      && (has(attempt.icmp) || attempt.retransmissions >= 3 || attempt.unanswered >= 2
          || (attempt.retransmissions >= 2 && now - attempt.request.time >= 6s)
          || stalled_since(attempt.request))
    summary: >-
      The {register_name} got no final response{!shows_no_response ? unless_lost : attempt.retransmissions == 0 ? '' : ', though it was sent '
      + string(attempt.retransmissions + 1) + ' times'}. It was last seen on its way to the
      {node_name(attempt.last_hop)}{has(attempt.icmp) ? ', and drew ICMP ' + attempt.icmp : ''}
    last_success: "{step_before_challenge}"
    side: "{attempt.answered_inside ? 'P-CSCF' : node_name(attempt.last_hop)}"
    at: attempt.request
    hints:
      - when: has(attempt.icmp)
        text: >-
          {attempt.icmp_reporter} reported ICMP {attempt.icmp} in {attempt.icmp_at}. Nothing may listen
          at {attempt.request.destination}, or there may be no route to it.
      - when: attempt.answered_inside
        text: A final response was seen in the core, so it was probably lost on its way back to the UE.
      - when: has(attempt.cx_waiting)
        text: The {attempt.cx_waiting} has no answer, so the HSS may be down or the Diameter connection broken.
      - when: attempt.resets > 0
        text: The P-CSCF reset the TCP connection, so it may not accept TCP there.
      - when: attempt.provisional && !attempt.answered_inside && attempt.last_hop == 'p-cscf'
        text: A provisional response came, so the fault probably lies behind the {node_name(attempt.last_hop)}, in DNS or routing.
      - when: attempt.last_hop != 'p-cscf' && !attempt.answered_inside
        text: The {node_name(attempt.last_hop)} may be down, or unable to reach the next node or the HSS.
      - when: attempt.request.protection == 'esp' && attempt.last_hop == 'p-cscf' && !attempt.provisional
        text: The REGISTER went in ESP, so the P-CSCF may have lost its SAs, as after a restart.
      - when: is_behind_nat(attempt.request)
        text: >-
          There is probably a NAT in between: the REGISTER came from {attempt.request.source.ip}, but its
          Via says {attempt.request.via.host}. A P-CSCF may drop such a REGISTER silently.
      - when: attempt.request.transport == 'udp' && attempt.request.size > 1400
        text: The REGISTER has {attempt.request.size} bytes over UDP, so its fragments may be dropped on the way.
      - Routing may be wrong in either direction. Check that {attempt.request.destination} is the right address and is reachable.
      - If the phone shows itself as registered, the capture may hold one direction only.

  - code: rejected
    when: >-
      trying && !went_on_unseen && has(attempt.rejection) && binding.state != 'registered'
      && (attempt.response.frame == attempt.rejection.frame || attempt.failures >= 2)
    summary: The network refused the {register_name} with {attempt.rejection}
    last_success: "{attempt.answer_rejected ? step_of_answer : step_before_challenge}"
    side: "{attempt.rejected_by == 'p-cscf' && !ue.seen_in_core ? 'network' : node_name(attempt.rejected_by)}"
    at: attempt.rejection
    hints:
      - when: has(attempt.cx_error)
        text: >-
          The HSS's {attempt.cx_command} in {attempt.cx_at} says {attempt.cx_error}
          ({attempt.cx_result}), which is probably the cause.
      - *verify_hint
      - when: attempt.cx_result in [5001, 5003] || refusal_text.matches('unknown|not found|not provisioned')
        text: >-
          The subscriber may not be provisioned. Look for {ue.impi ?? string(binding.identity)} in the
          {ue.ims ? 'HSS' : 'user database'}.
      - when: attempt.cx_result == 5002 || refusal_text.matches('identit.*match')
        text: The HSS may not link {binding.identity} to this private identity.
      - when: attempt.cx_result == 5004 || refusal_text.contains('roaming')
        text: The HSS may not allow the network in P-Visited-Network-ID.
      - when: attempt.cx_result == 5006
        text: The HSS may not support the authentication scheme that the S-CSCF asks for.
      - when: has(attempt.cx_waiting)
        text: The {attempt.cx_waiting} has no answer, so the HSS may be down or the Diameter connection broken.
      - when: has(attempt.rejection.warning)
        text: "The Warning header may say why: {attempt.rejection.warning}"
      - when: attempt.rejection.status == 478 || refusal_text.matches('resolv|dns')
        text: A proxy probably cannot resolve the next hop. Check DNS for {attempt.request.request_uri.host} and the S-CSCF's name.
      - when: refusal_text.matches('\b(rx|aar|pcrf|pcf|qos)\b')
        text: The P-CSCF's request to the policy function (Rx or N5) probably failed.
      - when: refusal_text.matches('\b(ua[ra]|ma[ra]|sa[ra]|cx|hss|diameter)\b') && !has(attempt.cx_error)
        text: The refusal names the HSS or a Cx command, so that query probably failed. Check the Diameter connection and the subscriber.
      - when: attempt.resyncs > 0
        text: The UE had asked for resynchronisation (auts), so the S-CSCF or HSS probably did not accept its AUTS.
      - when: attempt.procedure == 'refresh' && attempt.rejection.status in [403, 481, 500]
        text: This was a refresh, so the network may have lost the registration, as after a restart.
      - when: attempt.rejection.unsupported.size() > 0
        text: The network does not support {attempt.rejection.unsupported}. It may have to be switched on there, or off in the UE.
      - when: attempt.rejection.status in [408, 504]
        text: A node behind the one that answered probably did not respond. Check the path to the I-CSCF, the S-CSCF and the HSS.
      - when: attempt.rejection.status in [480, 500, 503, 600] && !has(attempt.cx_error)
        text: The Cx connection to the HSS, or Rx, may be down, or no S-CSCF may be available.
      - when: attempt.rejection.status in [420, 421, 494]
        text: The two ends may disagree about the security agreement, or Security-Verify may have been changed.
      - when: attempt.rejection.status in [403, 404] && !has(attempt.cx_error)
        text: The subscriber may not be provisioned, or may be barred.
      - when: has(attempt.rejection.retry_after)
        text: The network asks to retry after {attempt.rejection.retry_after}, so the cause may pass by itself.
      - when: "!has(attempt.cx_error)"
        text: The log of the node that refused, or a capture of the core side with Cx, may give the reason.

  - code: rejected
    when: >-
      trying && attempt.response.status == 423 && binding.state != 'registered'
      && (attempt.too_brief >= 3 || (!attempt.pending && stalled_since(attempt.response)))
    summary: The registrar refused the requested expiry with {attempt.response}
    last_success: "{step_before_challenge}"
    side: "{ue.ims ? 'S-CSCF' : 'registrar'}"
    at: attempt.response
    hints:
      - >-
        The UE asks for {attempt.request.expiry} and the registrar for at least
        {attempt.response.min_expires}. The UE may ignore Min-Expires; a lower minimum would let it in.

  - code: flapping
    when: >-
      binding.deregistrations >= 2 && binding.recent_lives[0] < config.flap_time
      && binding.recent_lives[1] < config.flap_time
      && (binding.state == 'registered' ? now - binding.since.time < config.flap_time : binding.ended_by == 'user')
    summary: >-
      The UE registered and then deregistered {binding.deregistrations} times, the last time after
      {binding.recent_lives[0]}
    last_success: the UE registered{in_frame(binding.since)}
    side: UE
    at: binding.ended
    hints:
      - when: "!has(binding.default_identity)"
        text: The 200 has no P-Associated-URI, so the UE may find no identity that it can use.
      - The UE may not accept the reg event NOTIFY, for example if that does not list its contact as active.
      - P-Associated-URI may lack an identity that the UE can use, such as a tel URI or a SIP URI with a number.

  - code: network-deregistered
    when: binding.state == 'deregistered' && binding.ended_by == 'network' && !went_on_unseen
    summary: >-
      The network ended the registration{has(binding.end_event) ? ' with the event ' +
      string(binding.end_event) : ''}, and the UE had not asked for that
    last_success: "{has(binding.since) ? 'the UE registered' + in_frame(binding.since) : 'the UE was registered'}"
    side: network
    at: binding.ended
    hints:
      - when: binding.end_sign == 'cx'
        text: The HSS asked for it with an RTR, so the subscriber may have been changed, barred or removed there.
      - when: binding.end_sign == 'register'
        text: >-
          A REGISTER with expiry 0 appears in the core with none from the UE, so the P-CSCF probably took
          the UE for lost.
      - when: binding.end_event == 'rejected'
        text: The network does not want the UE back, so the subscriber may have been barred or removed in the HSS.
      - when: binding.end_event == 'deactivated'
        text: The network expects the UE to register again, perhaps after a profile change or a move to another S-CSCF.
      - when: ue.used_stream || !ue.seen_on_gm
        text: The P-CSCF may have taken a closed or idle TCP connection for a lost UE.
      - A P-CSCF timer, unanswered keep-alive pings or the loss of the bearer may have ended it.

  - code: expired
    when: binding.state == 'expired' && !binding.emergency
    summary: >-
      The registration ran out{has(attempt) ? ', and no attempt to renew it succeeded' : ' without a refresh' + (ue.may_lack_messages ? unless_lost : '')}
    last_success: the network granted {binding.granted}{in_frame(binding.ended)}
    side: UE
    at: binding.ended
    hints:
      - when: ue.silent_for >= binding.granted / 2
        text: Nothing has come from the UE for {ue.silent_for}, so it may be switched off or out of coverage.
      - when: (now - ue.silent_for > binding.ended.time) ?? false
        text: The UE was still sending packets afterwards, so its refresh timer may be at fault, or it no longer wanted the registration.
      - The UE may have kept the expiry that it asked for instead of the one that it was granted.
      - The refresh may have gone through another P-CSCF, or over a path that was not captured.
