# The core side, where one UE's messages could be taken for another's or for an earlier life's.
- name: a call between two UEs ends for the caller, seen in the core alone
  flow: |
    with taps=core
    ue 2
    attach
    ue 1
    attach
    call
    hangup
      set uri: sip:ue@10.64.0.2:6000
    deregister
    wait 90s
  exit: 0
  outcome: [registered, deregistered]

- name: a third-party REGISTER is about the device that left, not the one that shares its identity
  flow: |
    with taps=core as
    register
    wait 60s
    ue 2
    register
      in 200 set P-Associated-URI: <sip:user1@ims.example>, <sip:user2@ims.example>
    wait 60s
    ue 1
    deregister
    wait 90s
  exit: 0
  outcome: [deregistered, registered]
  diagnosis: [none, none]

- name: no third-party REGISTER is due while another device keeps the identity
  flow: |
    with taps=core as
    register
    ue 2
    register
      in 200 set P-Associated-URI: <sip:user1@ims.example>, <sip:user2@ims.example>
    ue 1
    REGISTER deregister
    200
    wait 90s
  exit: 0
  outcome: [deregistered, registered]

- name: the old contact is removed before the 200 for the new one
  flow: |
    attach
    wait 100s
    REGISTER new-address
    401
    REGISTER
    NOTIFY rejected leg=1
    200 to=REGISTER
    subscribe
  exit: 0
  outcome: registered

- name: an old contact that stays bound is one finding
  flow: |
    with taps=core
    attach
    REGISTER new-address
    401
    REGISTER
    200
    refresh
      in 200 add Contact: <sip:ue@10.64.0.1:6000>;expires=3000
    wait 90s
  exit: 1
  findings: [scscf.register.old-contact-removed]

- name: an identity that has dropped out of P-Associated-URI is not a barred one
  flow: |
    attach
    refresh
      in 200 set P-Associated-URI: <$default_impu>
    notify rejected
      replace body: </reginfo> => <registration aor="$tel" id="t" state="terminated"/></reginfo>
  exit: 0

- name: a contact called expired long before its time was ended by the network
  flow: "attach\nwait 100s\nnotify expired"
  exit: 1
  findings: [scscf.notify.not-expired]
  outcome: deregistered
  diagnosis: network-deregistered

- name: an emergency registration fails beside a normal one
  flow: "attach\nREGISTER sos\n403"
  exit: 0
  outcome: registered
  diagnosis: rejected
  contains: [refused the emergency REGISTER]

- name: the node behind the P-CSCF may be the S-CSCF
  flow: "with taps=core\nREGISTER stop=i-cscf\n403"
  exit: 0
  contains: [I-CSCF or S-CSCF]

- name: a changed Security-Verify leads the hints of a refusal
  options: &no_rules [--no-default-rules]
  flow: "REGISTER\n401\nREGISTER\n  set Security-Verify.q: 0.55\n403 from=p-cscf"
  exit: 0
  json:
    ues.0.diagnosis.hints.0: The answer's Security-Verify differs from Security-Server, so the P-CSCF probably refused it for that.

- name: a refused resynchronisation is named
  options: *no_rules
  flow: "REGISTER\n401 sqn=behind\nREGISTER\n403"
  exit: 0
  diagnosis: rejected
  contains: [did not accept its AUTS]

- name: an RTR is named as the cause of a deregistration
  options: *no_rules
  flow: "with taps=core cx\nattach\nRTR\nnotify rejected"
  exit: 0
  diagnosis: network-deregistered
  contains: [asked for it with an RTR]

- name: a UE that goes on to subscribe has had the 200 that the capture lacks
  flow: "with udp\nREGISTER\n401\nREGISTER\n200 lost\nsubscribe\nwait 90s"
  exit: 0
  diagnosis: none

- name: an RTR for a device that the capture lacks leaves the user's other device registered
  flow: |
    with taps=core cx
    attach
    start
    ue 2
    register
      in 200 set P-Associated-URI: <sip:user1@ims.example>, <sip:user2@ims.example>
    ue 1
    RTR
  exit: 0
  outcome: registered

- name: a 503 to the first refresh in the capture leaves the registration standing
  flow: "with taps=both ealg=null\nattach\nstart\nwait 100s\nREGISTER\n503 retry-after=20\nwait 21s\nrefresh"
  exit: 0
  outcome: registered

- name: a third-party REGISTER with expiry 0 may be about a device that the capture lacks
  flow: |
    with taps=core as
    attach
      in 200 add Contact: <sip:tablet@10.64.7.7:6000>;expires=900
    wait 100s
    third-party expires=0
    wait 90s
  exit: 0
  outcome: registered

- name: in the core alone, its 200 shows a BYE that the capture lacks
  flow: "with taps=core\nattach\ncall\nBYE network lost\n200\nNOTIFY rejected\n200"
  exit: 0

- name: in the core alone, its 200 shows a NOTIFY that the capture lacks
  flow: "with taps=core cx\nattach\nRTR\nNOTIFY rejected lost\n200\nwait 90s"
  exit: 0
