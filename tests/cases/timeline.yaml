# What the timeline makes of a capture, apart from any fault.
- name: two UEs interleave
  flow: "REGISTER\nue 2\nREGISTER\nue 1\n401\nue 2\n401\nREGISTER\nue 1\nREGISTER\n200\nsubscribe\nue 2\n403"
  exit: 0
  outcome: [registered, failed]
- name: an additional identity belongs to the same UE and its SAs
  flow: "attach\nrefresh identity=2\nwait 100s\nderegister identity=2\nrefresh"
  exit: 0
  outcome: registered
  inconclusive: []
- name: a new address is the same UE
  flow: "attach\nwait 100s\nattach new-address"
  exit: 0
  outcome: registered
  json: {ues.0.addresses.1: 10.68.0.1}
- name: an emergency registration lives beside the normal one
  flow: "attach\nwait 10s\nregister sos grant=600\nwait 2900s\nrefresh"
  exit: 0
  outcome: registered
  diagnosis: none
  inconclusive: []
- name: a third-party REGISTER is no UE
  flow: "with taps=both as cx one-address\nattach\nderegister"
  exit: 0
  outcome: deregistered
  contains: [third-party-register]
  inconclusive: []
- name: the core alone gives the outcome, and judges no UE
  flow: "with taps=core\nattach\n  set Expires: 3600\nwait 3500s\nrefresh"
  exit: 0
  outcome: registered
  notices: [core-only]
- name: a UE first seen at a refresh is followed from there
  flow: "with ealg=null\nattach\nwait 3000s\nstart\nrefresh\nwait 3100s\nrefresh"
  exit: 1
  findings: [ue.refresh.on-time]
  outcome: registered
  notices: [started-late]
- name: a lost refresh is no late refresh
  flow: "attach\nwait 3000s\nrefresh lost\nwait 3000s\nrefresh"
  exit: 0
  outcome: registered
  inconclusive: [ue.refresh.on-time]
  notices: [messages-missing]
- name: a lost refresh in clear shows as a jump in CSeq
  flow: "with digest\nattach\nwait 3000s\nrefresh lost\nwait 3000s\nrefresh"
  exit: 0
  outcome: registered
  contains: [CSeq]
- name: a retransmission is judged once
  flow: "REGISTER expires=3600\nwait 2s\nretransmit\n401"
  exit: 1
  findings: [ue.register.expiry 1]
- name: GIBA is told from the messages
  flow: "with giba\nattach"
  exit: 0
  json: {ues.0.mechanism: giba}
- name: so is the fall-back to it
  flow: "with imsi\nREGISTER\n420\nREGISTER\n200\nsubscribe"
  exit: 0
  json: {ues.0.mechanism: giba}
- name: NASS-IMS bundled is told from the messages
  flow: "with nass-bundled\nattach"
  exit: 0
  json: {ues.0.mechanism: nass-bundled}
- name: digest with TLS is told from the messages
  flow: "with digest-tls\nattach"
  exit: 0
  json: {ues.0.mechanism: digest-tls}
- name: digest is told from the messages
  flow: "with digest\nattach"
  exit: 0
  json: {ues.0.mechanism: digest}
- name: the response to a lost REGISTER of a further identity makes no second UE
  flow: "attach\nREGISTER identity=2 lost\n200"
  exit: 0
  outcome: [registered]
- name: a UE with an ISIM falls back to GIBA under its temporary identity
  flow: |
    REGISTER
    420
    attach new-call-id
  exit: 0
  outcome: registered
  diagnosis: none
  json: {ues.0.mechanism: giba, ues.0.test_cases.5.id: "8.11", ues.0.test_cases.5.verdict: pass}
- name: a fall-back to GIBA under a new identity that is not the temporary one
  flow: |
    with imsi
    REGISTER
    420
    REGISTER
      set From: <$default_impu>;tag=1
      set To: <$default_impu>
  exit: 1
  findings: [ue.giba.identity 3]
- name: a wrong To that the answer puts right is one fault
  flow: |
    REGISTER once
      set To: <sip:other@$domain>
    401
    REGISTER
    200
    subscribe
    wait 2900s
    refresh
    wait 2900s
    refresh
  exit: 1
  findings: [ue.register.from]
- name: a wrong To in one refresh starts no other registration
  flow: |
    with giba
    attach
    wait 2900s
    refresh once
      set To: <sip:other@$domain>
    wait 2900s
    refresh
  exit: 1
  findings: [ue.register.from]
  outcome: registered
- name: a wrong host in the Contact of a refresh starts no other registration
  flow: |
    with digest udp
    attach
    wait 2900s
    refresh once
      replace Contact: $ue => 10.1.1.1
    wait 2900s
    refresh
    wait 100s
    alive
  exit: 1
  findings: [ue.register.contact-host]
- name: a fixed line is NASS-IMS bundled, even with an identity of the temporary form
  flow: |
    with nass-bundled imsi
    register
      set P-Access-Network-Info: ADSL;dsl-location="line1"
  exit: 0
  json: {ues.0.mechanism: nass-bundled}
- name: a wrong To that only the refresh puts right is one fault
  flow: |
    with nass-bundled
    REGISTER once
      set To: <sip:other@$domain>
    200
      set P-Associated-URI: <$impu>
    subscribe
    wait 2900s
    refresh
    wait 2900s
    refresh
  exit: 1
  findings: [ue.register.from]
- name: a capture that starts at a refresh which is refused and tried again
  flow: "with udp ealg=null\nattach\nwait 2900s\nstart\nREGISTER\n503 retry-after=20\nwait 21s\nREGISTER refresh\n200"
  exit: 0
- name: a capture that starts late in the retransmissions of a REGISTER
  flow: |
    with udp
    REGISTER
    wait 20s
    start
    retransmit
    wait 4s
    retransmit
    wait 4s
    retransmit
    wait 4s
    attach new-call-id
  exit: 0
- name: a 403 to an answer that the capture lacks leaves the UE on its old SAs
  flow: "with udp\nattach\nwait 1000s\nREGISTER\n401\nREGISTER lost\n403\nwait 30s\nREGISTER refresh"
  exit: 0
- name: a capture that starts at a 401 with plain digest above AKA
  flow: |
    with udp
    REGISTER
    start
    401
      prepend WWW-Authenticate: Digest realm="$domain",nonce="abcd",algorithm=SHA-512-256
    REGISTER
    200
  exit: 0
  json: {ues.0.mechanism: ims-aka}
- name: a restart with a new Contact whose REGISTER the capture lacks
  flow: |
    with giba udp
    attach
    wait 100s
    REGISTER initial new-call-id lost
      set Contact: <sip:restarted@$ue:5060>;+sip.instance="<urn:gsma:imei:35000000-000001-0>";expires=600000
    200
    wait 2900s
    refresh
  exit: 0
- name: a second device is not taken for one that only a response has shown
  flow: |
    with ealg=null
    REGISTER
    401
    REGISTER
    start
    200
    ue 2
    register
      set From: <sip:user1@ims.example>;tag=2
      set To: <sip:user1@ims.example>
  options: [--select, "scscf.*"]
  exit: 0
  outcome: [registered, registered]
- name: a late 408 to a REGISTER that was given up does not undo the next one's grant
  flow: "with giba udp\nREGISTER\nwait 5s\nREGISTER\n200\nwait 27s\n408"
  exit: 0
  outcome: registered
  diagnosis: none
