# One fault of a UE gives one finding, on the frame where it shows; legal ways give none.
- name: a refresh after the binding ran out is late, not missing
  flow: |
    with digest udp
    attach
    wait 3700s
    REGISTER refresh
  exit: 1
  findings: [ue.refresh.on-time 9]

- name: a wrong domain is not blamed on the credentials too
  flow: |
    with udp
    REGISTER
      set uri: sip:other.example
  exit: 1
  findings: [ue.register.home-domain 1]

- name: ignoring Min-Expires is one fault, though the answer repeats it
  flow: |
    with udp
    REGISTER
    423
    REGISTER expires=650000
    401
    REGISTER expires=650000
    200
    subscribe
  exit: 1
  findings: [ue.retry.min-expires 3]

- name: a barred identity in the SUBSCRIBE is one fault
  flow: |
    with udp imsi
    register
    SUBSCRIBE
      set uri: $temporary_impu
      set From: <$temporary_impu>;tag=1
      set To: <$temporary_impu>
    403
  exit: 1
  findings: [ue.subscribe.identity 5]

- name: deregistering the default identity ends the temporary one's registration
  flow: |
    with imsi
    attach
    deregister
      set From: <$default_impu>;tag=1
      set To: <$default_impu>
    wait 4000s
    alive
  exit: 0
  inconclusive: []
  outcome: deregistered

- name: a digest UE starts over after its refresh timed out
  flow: |
    with digest udp
    attach
    wait 3000s
    REGISTER
    timeout
    wait 1s
    attach
  exit: 0
  outcome: registered

- name: an emergency registration whose first REGISTER is lost stays apart
  flow: |
    with digest udp
    attach
    REGISTER sos lost
    401
    REGISTER
    200
    wait 2900s
    refresh
    wait 100s
    alive
  exit: 0

- name: a capture that starts at an emergency challenge asks for no refresh
  flow: |
    with udp
    REGISTER sos
    start
    401
    REGISTER
    200
    wait 3500s
    alive
  exit: 0

- name: two flows stay apart when the first REGISTER is lost
  flow: |
    with udp outbound
    REGISTER lost
    401
    REGISTER
    200
    subscribe
    register new-flow
    subscribe
    wait 2900s
    refresh leg=1
    refresh leg=2
  exit: 0

- name: a plain SIP client may refresh just before expiry
  flow: |
    with plain
    register grant=600
    wait 595s
    refresh
  exit: 0
  inconclusive: []

- name: earlier releases cite their own clause numbers
  flow: |
    with udp
    attach
    wait 3100s
    refresh
  options: [--release, "5", --select, "ue.refresh.*"]
  exit: 1
  findings: [ue.refresh.on-time 9]
  json: {findings.0.clause: 5.1.1.4}
- name: a GIBA refresh after the expiry is late, and needs no new subscription
  flow: "with giba\nattach grant=120\nwait 130s\nregister\nwait 100s\nalive"
  exit: 1
  findings: [ue.refresh.on-time]
- name: a contact that the network calls expired before its time needs no refresh
  flow: "attach\nwait 100s\nnotify expired\nwait 4000s\nattach"
  exit: 1
  findings: [scscf.notify.not-expired]
- name: a UE that ignores deactivated and refreshes as usual makes one fault
  flow: "attach\nnotify deactivated\nwait 2900s\nREGISTER refresh sa=old"
  exit: 1
  findings: [ue.notify.starts-over]
- name: a UE that refreshes its subscription after rejected
  flow: |
    with digest
    attach
    notify rejected
    wait 20s
    SUBSCRIBE
      set To: <$default_impu>;tag=net
  exit: 1
  findings: [ue.deregister.no-further-use]
- name: Rel-7 is cited by its own clause numbers
  flow: "attach\nREGISTER deregister\n  set Security-Verify.q: 0.2"
  options: [--release, "7"]
  exit: 1
  findings: [ue.auth.security-verify]
  json: {findings.0.clause: 5.1.1.6}
- name: an answer with a Security-Client that the first REGISTER lacked
  flow: |
    REGISTER once
      remove Security-Client
      remove Require
      remove Proxy-Require
    401
    REGISTER
  exit: 1
  findings: [ue.auth.security-client]
