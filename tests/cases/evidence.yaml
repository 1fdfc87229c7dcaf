# Lost frames: each trace that excuses an absence, and beside it the true fault that must stay.

- name: a refresh that never comes from a UE that goes on
  flow: "with giba udp\nattach\nwait 3300s\nMESSAGE\n202"
  exit: 1
  findings: [ue.refresh.on-time]

- name: a network that serves the UE past the expiry has had a refresh
  flow: "with giba udp\nattach\nwait 2900s\nrefresh lost\nwait 1000s\nMESSAGE\n202"
  exit: 0
  inconclusive: [ue.refresh.on-time]
  outcome: unknown
  diagnosis: none
  notices: [messages-missing]

- name: so has one that deregisters it past the expiry
  flow: "with digest udp\nattach\nwait 2900s\nrefresh lost\nwait 1000s\nnotify rejected"
  exit: 0
  inconclusive: [ue.refresh.on-time]

- name: and one that tells an application server so
  flow: "with giba udp taps=both as\nattach\nwait 2900s\nrefresh lost\nwait 1000s\nthird-party\nOPTIONS\n200"
  exit: 0
  inconclusive: [ue.refresh.on-time]

- name: an answer to OPTIONS shows no registration
  flow: "with giba udp\nattach\nwait 3900s\nOPTIONS\n200"
  exit: 1
  findings: [ue.refresh.on-time]

- name: the next CSeq shows that a lenient network had no refresh
  flow: "with giba udp\nattach\nwait 3900s\nMESSAGE\n202\nREGISTER refresh\n200"
  exit: 1
  findings: [ue.refresh.on-time]
  no_notices: [messages-missing]

- name: an unbroken ESP sequence shows it too
  flow: "attach\nwait 3300s\nMESSAGE\n202\nue 2\nwith giba udp\nregister\nSUBSCRIBE lost\n200\nue 3\nwith giba udp\nregister\nSUBSCRIBE lost\n200\nwait 10s"
  exit: 1
  findings: [ue.refresh.on-time]

- name: a NOTIFY of an active contact shows the lost registration
  flow: "with nass-bundled udp\nattach\nwait 200s\nnotify deactivated\nwait 5s\nregister lost\nsubscribe\nwait 90s\nalive"
  exit: 0
  diagnosis: none
  notices: [messages-missing]

- name: a second subscription hints at a lost registration
  flow: "with giba udp\nattach\nwait 2900s\nREGISTER lost\n500 lost\nregister lost\nsubscribe\nwait 200s\nMESSAGE\n202"
  exit: 0

- name: a SUBSCRIBE from a new address shows the lost move
  flow: |
    with giba udp
    attach
    wait 100s
    register new-address lost
    subscribe
    wait 3000s
    refresh
  exit: 0
  notices: [messages-missing]

- name: a UE that never subscribes
  flow: "with giba udp\nregister\nwait 100s\nalive"
  exit: 1
  findings: [ue.subscribe.made]

- name: an absence is weak in a capture that loses frames of two other UEs
  flow: "with giba udp\nregister\nsubscribe lost\nwait 100s\nalive\nue 2\nregister\nSUBSCRIBE lost\n200\nue 3\nregister\nSUBSCRIBE lost\n200\nwait 10s"
  exit: 0
  inconclusive: [ue.subscribe.made]
  contains: [this capture loses frames]

- name: and in one that has lost a frame of this UE
  flow: "with giba udp\nattach\nMESSAGE lost\n202\nwait 100s\nrefresh\nwait 3300s\nMESSAGE\n202"
  exit: 0
  inconclusive: [ue.refresh.on-time]
  contains: [this capture loses frames]

- name: one other UE's loss excuses nothing
  flow: "with giba udp\nregister\nwait 100s\nalive\nue 2\nregister\nSUBSCRIBE lost\n200\nwait 10s"
  exit: 1
  findings: [ue.subscribe.made]

- name: a CSeq that jumps proves no loss elsewhere
  flow: |
    with giba udp
    attach
    wait 2900s
    REGISTER
      set CSeq: 9 REGISTER
    200
    wait 3300s
    MESSAGE
    202
  exit: 1
  findings: [ue.refresh.on-time]

- name: a late refresh is no absence
  flow: "with giba udp\nattach\nwait 3100s\nrefresh\nue 2\nregister\nSUBSCRIBE lost\n200\nue 3\nregister\nSUBSCRIBE lost\n200\nwait 10s"
  exit: 1
  findings: [ue.refresh.on-time]

- name: a start in mid-transaction proves no loss
  flow: "with giba udp\nREGISTER\nstart\n200\nsubscribe\nwait 3300s\nMESSAGE\n202"
  exit: 1
  findings: [ue.refresh.on-time]

- name: a call whose ACK is lost may have lost its BYE
  flow: "with giba udp\nattach\nINVITE\n200\nACK lost\nhangup lost\nderegister"
  exit: 0

- name: a later third-party REGISTER shows the lost one
  flow: "with taps=core as\nattach\nREGISTER deregister\n200\nthird-party lost\nwait 100s\nattach"
  exit: 0
  inconclusive: [scscf.deregister.third-party]

- name: a later NOTIFY shows the lost one about the old contact
  flow: |
    with taps=core as
    attach
    wait 100s
    REGISTER new-address
    401
    REGISTER
    200
    NOTIFY deactivated leg=1 partial lost
    wait 100s
    NOTIFY deactivated leg=1
    200
  exit: 0
  inconclusive: [scscf.register.old-contact-notified]

- name: the first copy of a punctual refresh is lost
  flow: "with giba udp\nattach\nwait 3000s\nwait 50ms\nwait 2s\nrefresh"
  exit: 0
  inconclusive: [ue.refresh.on-time]

- name: no lost copy explains three seconds
  flow: "with giba udp\nattach\nwait 3003s\nrefresh"
  exit: 1
  findings: [ue.refresh.on-time]

- name: ESP would have shown a lost copy
  flow: "with udp\nattach\nwait 3000s\nwait 50ms\nwait 2s\nrefresh"
  exit: 1
  findings: [ue.refresh.on-time]

- name: the spacing of retransmissions shows two lost copies
  flow: "with giba udp\nattach\nwait 3006s\nREGISTER\nwait 8s\nretransmit\n200"
  exit: 0
  inconclusive: [ue.refresh.on-time]

- name: the normal registration's third-party REGISTER comes after an emergency one
  flow: "with taps=core as\nREGISTER\n401\nREGISTER\n200\nsubscribe\nregister sos\nthird-party\nwait 60s"
  exit: 0

- name: the 200 to a lost deregistration ends its own flow
  flow: |
    with outbound digest udp
    attach
    register new-flow
    subscribe
    wait 100s
    REGISTER deregister lost
    200
    wait 2800s
    refresh leg=1
    wait 1000s
    OPTIONS leg=1
    200
  exit: 0
  outcome: registered
  inconclusive: []
  contains: ['"deregistered"']

- name: the 200 to a lost REGISTER from a new address binds the new contact
  flow: "with giba udp\nattach\nwait 100s\nREGISTER new-address lost\n200\nNOTIFY deactivated leg=1\n200\nsubscribe\nwait 100s\nalive"
  exit: 0
  outcome: registered

- name: a REGISTER that is not repeated has had its response
  flow: "with udp\nattach\nwait 3000s\nREGISTER\n401\nREGISTER\n200 lost\nwait 100s"
  exit: 0
  diagnosis: none

- name: one that the core has answered is no failure
  flow: "with taps=core\nREGISTER\n401\nREGISTER\n200 lost=p-i\nwait 100s"
  exit: 0
  diagnosis: none

- name: over TCP a lost response cannot be ruled out
  flow: "with digest tcp\nattach\nwait 3000s\nREGISTER\n200 lost\nwait 100s"
  exit: 0
  diagnosis: no-answer
  contains: [unless the capture lacks it]

- name: a refusal is no diagnosis once the UE has gone on out of sight
  flow: "with udp\nattach\nwait 3000s\nREGISTER\n500\nREGISTER\n401 lost\nREGISTER\n200"
  exit: 3
  diagnosis: none

- name: a device that comes back with another private identity
  flow: |
    with digest udp
    attach
    wait 100s
    notify deactivated
    wait 5s
    REGISTER
      set Authorization.username: "other@ims.example"
    401
    REGISTER
    200 lost
    subscribe
    wait 100s
    refresh
  exit: 0
  outcome: registered
  json: {ues.0.impi: other@ims.example}

- name: a side whose packets are all cut short was captured
  flow: "with giba udp\nREGISTER\n200 cut=100\nSUBSCRIBE\n200 cut=100"
  exit: 0
  notices: [snap-length]
  no_notices: [one-way]

- name: a capture filtered to SIP has no ESP
  flow: "with udp\nREGISTER\n401\nREGISTER lost\n200 lost"
  exit: 0
  outcome: unknown
  notices: [capture-filtered]

- name: ESP on SAs that nobody agreed shows a lost authentication
  flow: "with udp\nattach\nwait 2900s\nreauthenticate lost\nwait 2900s\nrefresh"
  exit: 3
  inconclusive: [ue.refresh.on-time]

- name: a decrypted capture that starts after the challenge
  flow: "with udp\nregister\nwait 100s\nstart\nrefresh bare\nderegister bare"
  exit: 0
  notices: [esp-stripped]

- name: a deregistration at the start may leave another identity registered
  flow: "with udp ealg=null\nattach\nstart\nregister identity=2\nderegister identity=2\nwait 10s\nMESSAGE\n202"
  exit: 0

- name: a TLS handshake that is cut short
  flow: "with digest-tls tcp\nREGISTER\n401\nREGISTER cut=100\n200 cut=100"
  exit: 0
  outcome: unknown
  notices: [snap-length]

- name: a further identity whose first REGISTER is lost shares the SAs
  flow: "with udp\nattach\nREGISTER identity=2 lost\n401\nREGISTER\n200\nderegister identity=2\nwait 10s\nsubscribe"
  exit: 0
  outcome: registered

- name: a snap length that leaves nothing to judge
  flow: "with plain udp\nREGISTER lost\n401 cut=330"
  exit: 3
  notices: [snap-length]

- name: a second attempt does not hide the filter
  flow: "with udp\nREGISTER\n401\nREGISTER lost\n200 lost\nwait 10s\nREGISTER sos\n401"
  exit: 0
  notices: [capture-filtered]

- name: a response that skips a CSeq may follow a 423
  flow: "with nass-bundled udp\nattach\nwait 100s\nREGISTER lost\n423 lost\nREGISTER lost\n200\nwait 100s\nrefresh"
  exit: 0
  inconclusive: [ue.register.expiry]

- name: one that skips none does not excuse a longer expiry
  flow: "with nass-bundled udp\nattach\nwait 100s\nREGISTER lost\n200\nwait 100s\nrefresh expires=700000"
  exit: 1
  findings: [ue.register.expiry]

- name: an unchallenged REGISTER that skips a CSeq after the expiry may be a refresh
  flow: |
    with nass-bundled udp
    attach
    wait 2900s
    refresh lost
    wait 2900s
    REGISTER
      remove Via.rport
    200
  exit: 0
  inconclusive: [ue.refresh.on-time]

- name: a SUBSCRIBE that comes late
  flow: "with digest udp\nregister\nwait 130s\nsubscribe\nwait 100s\nrefresh"
  exit: 1
  findings: [ue.subscribe.made]

- name: it may be a second try where a NOTIFY shows that its 200 was lost
  flow: "with digest udp\nregister\nSUBSCRIBE lost\n503 lost retry-after=128\nwait 130s\nSUBSCRIBE initial\n200 lost\nNOTIFY\n200\nwait 100s\nrefresh"
  exit: 0
  inconclusive: [ue.subscribe.made]
  notices: [messages-missing]

- name: a BYE that never comes in the core
  flow: "with taps=core\nattach\ncall\nREGISTER deregister\n200\nwait 90s"
  exit: 1
  findings: [scscf.deregister.sessions]

- name: a 200 that is missing from an inner hop shows that the BYE may be lost too
  flow: "with taps=core\nREGISTER\n401\nREGISTER\n200 lost=i-s\nsubscribe\ncall\nhangup lost\nREGISTER deregister\n200\nwait 90s"
  exit: 0
  inconclusive: [scscf.deregister.sessions]

- name: a late 200 to a refresh does not undo the deregistration that overtook it
  flow: "with digest udp\nattach\nwait 100s\nREGISTER\nwait 1s\nREGISTER deregister\n200\n200\nwait 4000s\nalive"
  exit: 0
  outcome: deregistered
  diagnosis: none

- name: nor does a late 200 to a deregistration undo the registration that overtook it
  flow: "with giba udp\nattach\nwait 100s\nREGISTER deregister\nwait 1s\nREGISTER refresh\n200\n200"
  exit: 0
  outcome: registered

- name: a REGISTER that is missing from an inner hop shows that a NOTIFY may be lost too
  flow: "with taps=core\nREGISTER\n401\nREGISTER lost=i-s\n200\nsubscribe\nwait 100s\nREGISTER new-address\n401\nREGISTER\n200\nwait 90s"
  exit: 0
  inconclusive: [scscf.register.old-contact-notified]

- name: a response with no request proves a loss even in the last frame
  flow: "with digest udp\nregister\nsubscribe lost\nwait 1000s\nREGISTER\n401\nREGISTER lost\n200"
  exit: 0
  inconclusive: [ue.subscribe.made]
