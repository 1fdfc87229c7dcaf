# The TS 34.229-1 verdicts.
- name: a whole life passes 8.1 to 8.3, and exercises nothing else
  flow: |
    attach
    wait 3000s
    refresh
    deregister
  exit: 0
  json:
    ues.0.test_cases.0.id: "8.1"
    ues.0.test_cases.0.verdict: pass
    ues.0.test_cases.1.id: "8.2"
    ues.0.test_cases.1.verdict: pass
    ues.0.test_cases.2.id: "8.3"
    ues.0.test_cases.2.verdict: pass
    ues.0.test_cases.4.id: "8.10"
    ues.0.test_cases.4.verdict: not-exercised
    ues.0.test_cases.5.id: "8.11"
    ues.0.test_cases.5.verdict: not-exercised
    ues.0.test_cases.10.id: "9.1"
    ues.0.test_cases.10.verdict: not-exercised
- name: 8.1 is inconclusive until the NOTIFY is answered
  flow: |
    register
  exit: 0
  json:
    ues.0.test_cases.0.id: "8.1"
    ues.0.test_cases.0.verdict: inconclusive
    ues.0.test_cases.1.id: "8.2"
    ues.0.test_cases.1.verdict: not-exercised
- name: a late refresh fails 8.2 alone
  flow: |
    attach
    wait 3100s
    refresh
  exit: 1
  findings: [ue.refresh.on-time]
  json:
    ues.0.test_cases.0.id: "8.1"
    ues.0.test_cases.0.verdict: pass
    ues.0.test_cases.1.id: "8.2"
    ues.0.test_cases.1.verdict: fail
- name: a fault in the deregistration fails 8.3 alone
  flow: |
    attach
    deregister
      remove Security-Verify
  exit: 1
  findings: [ue.auth.security-verify]
  json:
    ues.0.test_cases.0.id: "8.1"
    ues.0.test_cases.0.verdict: pass
    ues.0.test_cases.2.id: "8.3"
    ues.0.test_cases.2.verdict: fail
- name: 423 to an initial REGISTER and to a refresh
  flow: |
    REGISTER
    423
    attach
    REGISTER
    423 min-expires=800000
    refresh
  exit: 0
  json:
    ues.0.test_cases.3.id: "8.4"
    ues.0.test_cases.3.verdict: pass
    ues.0.test_cases.9.id: "8.16"
    ues.0.test_cases.9.verdict: pass
- name: ignoring Min-Expires fails 8.4, not 8.16
  flow: |
    REGISTER
    423
    REGISTER expires=600000
  exit: 1
  findings: [ue.retry.min-expires]
  json:
    ues.0.test_cases.3.id: "8.4"
    ues.0.test_cases.3.verdict: fail
    ues.0.test_cases.9.id: "8.16"
    ues.0.test_cases.9.verdict: not-exercised
- name: GIBA has cases of its own
  flow: |
    with giba
    attach
    wait 3000s
    refresh
    deregister
  exit: 0
  json:
    ues.0.test_cases.0.id: "8.1"
    ues.0.test_cases.0.verdict: not-exercised
    ues.0.test_cases.4.id: "8.10"
    ues.0.test_cases.4.verdict: pass
    ues.0.test_cases.6.id: "8.12"
    ues.0.test_cases.6.verdict: pass
    ues.0.test_cases.7.id: "8.13"
    ues.0.test_cases.7.verdict: pass
- name: the fall-back to GIBA
  flow: |
    with imsi
    REGISTER
    420
    REGISTER
    200
    subscribe
  exit: 0
  json:
    ues.0.test_cases.5.id: "8.11"
    ues.0.test_cases.5.verdict: pass
- name: two bad MACs, then a good challenge
  flow: |
    REGISTER
    401 mac=bad
    REGISTER
    401 mac=bad
    REGISTER
    401
    REGISTER
    200
  exit: 0
  json:
    ues.0.test_cases.10.id: "9.1"
    ues.0.test_cases.10.verdict: pass
    ues.0.test_cases.11.id: "9.2"
    ues.0.test_cases.11.verdict: not-exercised
- name: a bad MAC declined with the old offer
  flow: |
    REGISTER
    401 mac=bad
    REGISTER same-offer
  exit: 1
  findings: [ue.auth.new-offer]
  json:
    ues.0.test_cases.10.id: "9.1"
    ues.0.test_cases.10.verdict: fail
- name: resynchronisation
  flow: |
    REGISTER
    401 sqn=old
    REGISTER
    401
    REGISTER
    200
  exit: 0
  json:
    ues.0.test_cases.10.id: "9.1"
    ues.0.test_cases.10.verdict: not-exercised
    ues.0.test_cases.11.id: "9.2"
    ues.0.test_cases.11.verdict: pass
- name: Retry-After is waited out
  flow: |
    register
    SUBSCRIBE
    503 retry-after=60
    wait 61s
    subscribe
  exit: 0
  json:
    ues.0.test_cases.12.id: "10.1"
    ues.0.test_cases.12.verdict: pass
- name: Retry-After is ignored
  flow: |
    register
    SUBSCRIBE
    503 retry-after=60
    wait 10s
    subscribe
  exit: 1
  findings: [ue.subscribe.retry-after]
  json:
    ues.0.test_cases.12.id: "10.1"
    ues.0.test_cases.12.verdict: fail
- name: deactivated, and registered again
  flow: |
    attach
    notify deactivated
    attach
  exit: 0
  json:
    ues.0.test_cases.13.id: "11.1"
    ues.0.test_cases.13.verdict: pass
- name: shortened, and refreshed at half time
  flow: |
    attach
    notify shortened expires=60 partial
    wait 30s
    reauthenticate
  exit: 0
  json:
    ues.0.test_cases.14.id: "11.2"
    ues.0.test_cases.14.verdict: pass
- name: shortened, and refreshed too late
  flow: |
    attach
    notify shortened expires=60 partial
    wait 50s
    reauthenticate
  exit: 1
  findings: [ue.refresh.after-shortened]
  json:
    ues.0.test_cases.14.id: "11.2"
    ues.0.test_cases.14.verdict: fail
- name: a bad MAC that is reported as a bad SQN
  flow: "REGISTER\n401 mac=bad\nREGISTER auts"
  exit: 1
  findings: [ue.auth.bad-challenge-answered]
  json:
    ues.0.test_cases.10.id: "9.1"
    ues.0.test_cases.10.verdict: fail
- name: a deregistration passes though one of its checks stays open
  flow: |
    register
      remove P-Access-Network-Info
      in answer remove P-Access-Network-Info
    deregister
      remove P-Access-Network-Info
  exit: 0
  json:
    ues.0.test_cases.2.id: "8.3"
    ues.0.test_cases.2.verdict: pass
- name: a GIBA subscription whose Route has another port
  flow: "with giba\nregister\nSUBSCRIBE\n  replace Route: 5060 => 5999"
  exit: 1
  findings: [ue.auth.unprotected-route-port]
  json:
    ues.0.test_cases.4.id: "8.10"
    ues.0.test_cases.4.verdict: fail
