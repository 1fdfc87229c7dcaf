# For each code, a capture that earns it and a near miss that must not. Rules are left out, so that
# each case says one thing.
- name: no-answer, retransmitted until timer F
  options: &no_rules [--no-default-rules]
  flow: "REGISTER\ntimeout"
  exit: 0
  outcome: failed
  diagnosis: no-answer
  json: {ues.0.diagnosis.frame: 1}
- name: no-answer names the ICMP error
  options: *no_rules
  flow: "REGISTER\nicmp port"
  exit: 0
  diagnosis: no-answer
  contains: [port unreachable]
- name: no-answer names the last hop
  options: *no_rules
  flow: "with taps=both\nREGISTER stop=i-cscf\ntimeout"
  exit: 0
  diagnosis: no-answer
  contains: [on its way to the I-CSCF]
- name: no-answer over TCP, where nothing is retransmitted
  options: *no_rules
  flow: "with tcp\nREGISTER\nwait 60s"
  exit: 0
  diagnosis: no-answer
- name: no-answer to a refresh outranks the expiry that follows
  options: *no_rules
  flow: "attach\nwait 3000s\nREGISTER\ntimeout\nwait 1000s"
  exit: 0
  outcome: expired
  diagnosis: no-answer
- name: not no-answer, the capture just ends
  options: *no_rules
  flow: "REGISTER\nwait 500ms\nretransmit"
  exit: 0
  outcome: unknown
  diagnosis: none
- name: not no-answer, only the uplink was captured
  options: *no_rules
  flow: "with taps=uplink digest\nattach\nwait 3000s\nrefresh\nwait 200s"
  exit: 0
  outcome: unknown
  diagnosis: none
  notices: [one-way]

- name: rejected, with the Cx result
  options: *no_rules
  flow: "with taps=both cx\nREGISTER uaa=5001\n403"
  exit: 0
  outcome: failed
  diagnosis: rejected
  contains: [DIAMETER_ERROR_USER_UNKNOWN, provisioned]
- name: rejected, with the Warning
  options: *no_rules
  flow: "REGISTER\n500\n  set Warning: 399 pcscf \"Rx AAR failed\""
  exit: 0
  diagnosis: rejected
  contains: [Rx AAR failed, policy function]
- name: rejected on a refresh
  options: *no_rules
  flow: "attach\nwait 3000s\nREGISTER\n403"
  exit: 0
  outcome: failed
  diagnosis: rejected
- name: rejected by 423 again and again
  options: *no_rules
  flow: "REGISTER\n423\nREGISTER expires=600000\n423\nREGISTER expires=600000\n423"
  exit: 0
  diagnosis: rejected
- name: not rejected, the next try works
  options: *no_rules
  flow: "REGISTER\n503 retry-after=10\nwait 20s\nattach"
  exit: 0
  outcome: registered
  diagnosis: none
- name: not rejected, a refresh got 503 and the binding runs on
  options: *no_rules
  flow: "attach\nwait 1000s\nREGISTER\n503 retry-after=100\nwait 50s"
  exit: 0
  outcome: registered
  diagnosis: none

- name: no-common-algorithm prints both lists
  options: *no_rules
  flow: "REGISTER\n401\n  set Security-Server.ealg: des-ede3-cbc\nwait 60s"
  exit: 0
  outcome: failed
  diagnosis: no-common-algorithm
  contains: [hmac-sha-1-96/aes-cbc, hmac-sha-1-96/des-ede3-cbc]
- name: no-common-algorithm, no Security-Server at all
  options: *no_rules
  flow: "REGISTER\n401\n  remove Security-Server\nREGISTER\n401\n  remove Security-Server"
  exit: 0
  diagnosis: no-common-algorithm
- name: not no-common-algorithm, the second 401 is complete
  options: *no_rules
  flow: "REGISTER\n401\n  remove Security-Server\nattach"
  exit: 0
  outcome: registered
  diagnosis: none

- name: challenge-unanswered, silence
  options: *no_rules
  flow: "REGISTER\n401\nwait 120s"
  exit: 0
  outcome: failed
  diagnosis: challenge-unanswered
  json: {ues.0.diagnosis.frame: 2}
- name: challenge-unanswered, fresh REGISTERs after an MD5 challenge
  options: *no_rules
  flow: |
    REGISTER
    401
      set WWW-Authenticate.algorithm: MD5
      remove Security-Server
    wait 5s
    REGISTER initial
    401
      set WWW-Authenticate.algorithm: MD5
      remove Security-Server
  exit: 0
  diagnosis: challenge-unanswered
  contains: [offered IPsec but got a digest challenge with MD5]
- name: not challenge-unanswered, the capture ends at the 401
  options: *no_rules
  flow: "REGISTER\n401\nwait 1s"
  exit: 0
  outcome: unknown
  diagnosis: none
- name: not challenge-unanswered, the answer is in closed ESP
  options: *no_rules
  flow: "with keys=none\nattach\nwait 120s"
  exit: 3
  outcome: unknown
  diagnosis: none
  notices: [esp-closed]

- name: sim-rejected-network tells OP from OPc
  options: *no_rules
  flow: "REGISTER\n401 mac=op-as-opc\nREGISTER\n403"
  exit: 0
  outcome: failed
  diagnosis: sim-rejected-network
  contains: [OP and OPc swapped]
- name: sim-rejected-network without secrets
  options: *no_rules
  flow: "with keys=none\nREGISTER\n401 mac=bad\nREGISTER\n403"
  exit: 0
  diagnosis: sim-rejected-network
  contains: [tests AUTN both ways]
- name: not sim-rejected-network, a good challenge follows
  options: *no_rules
  flow: "REGISTER\n401 mac=bad\nREGISTER\n401\nREGISTER\n200"
  exit: 0
  outcome: registered
  diagnosis: none

- name: resync-loop
  options: *no_rules
  flow: "REGISTER\n401 sqn=old\nREGISTER\n401 sqn=old\nREGISTER\n403"
  exit: 0
  outcome: failed
  diagnosis: resync-loop
- name: not resync-loop, one auts is normal
  options: *no_rules
  flow: "REGISTER\n401 sqn=old\nREGISTER\n401"
  exit: 0
  outcome: unknown
  diagnosis: none

- name: protected-unanswered, SYNs from behind a NAT
  options: *no_rules
  flow: "with tcp nat-unaware\nREGISTER\n401\nsyn\nwait 1s\nsyn\nwait 2s\nsyn"
  exit: 0
  outcome: failed
  diagnosis: protected-unanswered
  contains: [NAT in between]
- name: protected-unanswered needs no key
  options: *no_rules
  flow: "with keys=none udp\nREGISTER\n401\nREGISTER\nicmp protocol"
  exit: 3
  diagnosis: protected-unanswered
  contains: [protocol unreachable]
- name: not protected-unanswered, the P-CSCF passed the answer on
  options: *no_rules
  flow: "with taps=both udp\nREGISTER\n401\nREGISTER\ntimeout"
  exit: 0
  diagnosis: no-answer

- name: wrong-response, RES cut at a zero byte
  options: *no_rules
  flow: "REGISTER\n401 zero-res\nREGISTER password=cut\n403"
  exit: 0
  outcome: failed
  diagnosis: wrong-response
  contains: [first zero byte]
- name: wrong-response, though the UE's digest is right
  options: *no_rules
  flow: "REGISTER\n401\nREGISTER\n403"
  exit: 0
  diagnosis: wrong-response
  contains: [digest is right]
- name: wrong-response, each answer is challenged again
  options: *no_rules
  flow: "with plain\nREGISTER\n401\nREGISTER password=wrong\n401\nREGISTER password=wrong\n401"
  exit: 0
  diagnosis: wrong-response
- name: not wrong-response, the HSS refused the assignment
  options: *no_rules
  flow: "with taps=both cx\nREGISTER\n401\nREGISTER\n403 saa=5002"
  exit: 0
  diagnosis: rejected

- name: expired
  options: *no_rules
  flow: "attach\nwait 4000s"
  exit: 0
  outcome: expired
  diagnosis: expired
- name: not expired, the capture ends first
  options: *no_rules
  flow: "attach\nwait 3500s"
  exit: 0
  outcome: registered
  diagnosis: none
- name: not expired, an emergency registration is left to run out
  options: *no_rules
  flow: "register sos\nwait 4000s"
  exit: 0
  diagnosis: none

- name: network-deregistered by NOTIFY
  options: *no_rules
  flow: "attach\nwait 100s\nnotify rejected"
  exit: 0
  outcome: deregistered
  diagnosis: network-deregistered
- name: network-deregistered, seen only as expiry 0 towards an application server
  options: *no_rules
  flow: "with taps=core as\nattach\nwait 100s\nthird-party expires=0"
  exit: 0
  diagnosis: network-deregistered
- name: not network-deregistered, the NOTIFY is about the contact that the UE left
  options: *no_rules
  flow: "with taps=both as\nattach\nwait 100s\nregister new-address"
  exit: 0
  outcome: registered
  diagnosis: none
- name: not network-deregistered, the UE came back
  options: *no_rules
  flow: "attach\nnotify deactivated\nattach"
  exit: 0
  outcome: registered
  diagnosis: none

- name: flapping
  options: *no_rules
  flow: "attach\nwait 5s\nderegister\nattach\nwait 5s\nderegister\nattach\nwait 5s\nderegister"
  exit: 0
  outcome: deregistered
  diagnosis: flapping
- name: not flapping, one short registration
  options: *no_rules
  flow: "attach\nwait 300s\nderegister\nattach\nwait 5s\nderegister"
  exit: 0
  diagnosis: none
