# Captures that others made. The expectations are model-labelled, from the packets as tshark shows them.
- name: a Samsung tablet on Kamailio
  capture: real/open5gs-samsung-ipsec-reg.pcapng
  exit: 1
  outcome: registered
  diagnosis: none
  inconclusive: []
  json: {captures.0.sip_messages: 28, captures.0.esp_opened: 42}
  findings:
    - ue.auth.offer-algorithms 279
    - ue.register.expiry 279
    - pcscf.register.charging-vector 291
    - pcscf.register.sec-agree 291
    - pcscf.register.security-headers 291
    - pcscf.register.integrity-protected 291
    - pcscf.challenge.keys 406
    - ue.register.expiry 460
    - pcscf.register.charging-vector 485
    - pcscf.register.sec-agree 485
    - pcscf.register.security-headers 485
    - pcscf.register.integrity-protected 485
    - scscf.register.protected 672
    - ue.subscribe.sip-uri 681
    - scscf.notify.first-version 686
    - pcscf.sa.pair 687
    - ue.sa.clear-on-protected-port 698
    - pcscf.sa.accepts-clear 701
    - pcscf.sa.sends-clear 943
    - ue.sa.clear-on-protected-port 953
- name: an iPhone that answers a 401 without usable SAs
  capture: real/iphone-ios8-gtp-ipv6-tcp.pcap
  exit: 1
  outcome: deregistered
  inconclusive: []
  findings:
    - ue.register.to 14
    - ue.register.request-uri 14
    - pcscf.challenge.security-server 16
    - ue.auth.abandon 27
    - ue.register.to 27
    - ue.register.request-uri 27
    - scscf.register.protected 29
    - ue.subscribe.sip-uri 31
    - ue.register.to 100
    - ue.register.request-uri 100
    - scscf.deregister.protected 102
- name: a call with no registration is blind
  capture: real/open5gs-ipsec-call.pcapng
  exit: 3
  notices: [no-register]
- name: a refresh 45 ms after half time is on time
  capture: real/ndpi-huawei-refresh.pcapng
  options: [--assume-ims, --select, ue.refresh.on-time]
  exit: 0
  outcome: registered
  json: {summary.passed: 1}
- name: three accounts, one with a wrong password
  capture: real/wireshark-aaa.pcap
  exit: 0
  outcome: [failed, registered, registered]
  diagnosis: [wrong-response, none, none]
- name: each answer is challenged again
  capture: real/polycom-rawip.pcap
  exit: 0
  outcome: failed
  diagnosis: wrong-response
- name: a relay that rewrites the REGISTER makes no second UE
  capture: real/microsip-tcp-retrans.pcap
  exit: 0
  outcome: [registered]

- name: a late refresh, from K and OPc
  capture: made/aes-cbc-late-refresh.pcap
  options: &sim [--k, 465b5ce8b199b49faa5f0a2ee238a6bc, --opc, cd63cb71954a9f4e48a5994e37a02baf]
  exit: 1
  findings: [ue.refresh.on-time 9]
  contains: [120.0 s late]
- name: the same with no key
  capture: made/aes-cbc-late-refresh.pcap
  exit: 3
  notices: [esp-closed]
- name: the same with a wrong key
  capture: made/aes-cbc-late-refresh.pcap
  options: [--ik, 0123456789abcdef0123456789abcdef, --ck, 0123456789abcdef0123456789abcdef]
  exit: 3
  contains: [wrong key]
- name: a changed q, which the network lets pass
  capture: made/3des-md5-bad-verify.pcap
  options: *sim
  exit: 1
  findings: [ue.auth.security-verify 3, pcscf.answer.security-verify 4]
- name: AES-GCM over TCP and IPv6, with a re-authentication
  capture: made/aes-gcm-tcp-ipv6-clean.pcapng
  options: *sim
  exit: 0
  outcome: deregistered
  inconclusive: []
  json: {captures.0.sip_messages: 16}
- name: keys from the core side
  capture: made/aes-cbc-core-leg-clean.pcap
  exit: 0
  outcome: deregistered
  inconclusive: []
  json: {captures.0.sip_messages: 28}
