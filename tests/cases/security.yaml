# One fault in the UE's security procedures gives one finding, and lost frames give none.
- name: every kind of REGISTER with IMS AKA, all correct
  flow: |
    with udp imsi
    REGISTER
    401 mac=bad
    REGISTER
    401
    REGISTER
    200
    subscribe
    refresh
    reauthenticate
    refresh count
    register identity=2
    deregister identity=2
    deregister
  exit: 0
  inconclusive: []

- name: the checks that need secrets say nothing without them
  flow: |
    with ealg=null keys=none
    attach
    reauthenticate
    deregister
  exit: 0
  inconclusive: []

- name: a wrong Security-Verify cites the clause of its procedure
  flow: |
    attach
    REGISTER
      set Security-Verify.q: 0.1
    494
    REGISTER deregister
      set Security-Verify.q: 0.1
    494
  options: [--select, ue.*]
  exit: 1
  findings: [ue.auth.security-verify, ue.auth.security-verify]
  json: {findings.0.clause: 5.1.1.4.2, findings.1.clause: 5.1.1.6.2}

- name: an answer in clear is one fault, whatever ports it names
  flow: |
    with udp
    register
      in answer send clear
    subscribe
    refresh
  options: [--select, ue.*]
  exit: 1
  findings: [ue.sa.answer-protected 3]
  inconclusive: []

- name: a MAC failure with a response is no answer with four faults
  flow: |
    with udp keys=session
    REGISTER
    401 mac=bad
    REGISTER
      set Authorization.response: "0011"
    403
  exit: 1
  findings: [ue.auth.decline-response 3]

- name: a nonce in the first REGISTER of the capture
  flow: |
    with udp
    register
      set Authorization.nonce: "AAAA"
    subscribe
  exit: 1
  findings: [ue.auth.empty-credentials 1]

- name: a SIM that refuses each fresh attempt is within the limit of two
  flow: |
    REGISTER
    401 mac=bad
    REGISTER
    403
    wait 5m
    REGISTER
    401 mac=bad
    REGISTER
    403
    wait 5m
    REGISTER
    401 mac=bad
    REGISTER
    403
  options: [--select, ue.auth.*]
  exit: 0

- name: a challenge and its answer are both lost
  flow: |
    with udp ealg=null
    attach
    REGISTER
    401 lost
    REGISTER lost
    200
    OPTIONS
    200
    refresh
  exit: 0

- name: the fall-back to GIBA keeps Security-Client
  flow: |
    with imsi udp
    REGISTER
    420
    REGISTER
      set Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1001;spi-s=1002;port-c=6001;port-s=6002
  exit: 1
  findings: [ue.giba.no-agreement 3]

- name: a GIBA UE refreshes under its default identity
  flow: |
    with giba udp
    attach
    refresh
      set From: <$default_impu>;tag=1
      set To: <$default_impu>
  options: [--select, ue.*]
  exit: 1
  findings: [ue.giba.identity 7]
