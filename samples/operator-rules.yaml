# yaml-language-server: $schema=../schemas/rules.schema.json
# An operator's own requirements; docs/writing-a-rule.md explains them.
format: 1

settings:
  acme_subscribe_time:
    type: duration
    default: 5s
    about: How soon after registering a phone must subscribe

rules:
  - id: acme.user-agent
    title: The phone names its IR.92 version
    spec: ACME device requirements
    clause: "4.2"
    on: register
    when: register.initial
    check: message.user_agent.matches('PRD-IR92/\d+')
    message: User-Agent does not name an IR.92 version
    expected: PRD-IR92/<version>
    actual: "{message.user_agent ?? 'no User-Agent'}"
    once: true
    why: Our application servers choose a phone's features by that version.
    examples:
      - expect: pass
        flow: |
          REGISTER
            set User-Agent: PRD-IR92/15 term-Acme/One
      - expect: fail
        flow: |
          REGISTER
            set User-Agent: Acme One

  - id: acme.subscribe-promptly
    title: The phone subscribes right after it has registered
    spec: ACME device requirements
    clause: "4.3"
    severity: warning
    on: registered
    when: register.initial && !binding.emergency
    expect: subscribe
    within: config.acme_subscribe_time
    unless: deregistered
    label: subscription
    since: the 200 OK
    why: Until it has subscribed, the phone misses our deregistrations.
    examples:
      - expect: pass
        also: [acme.user-agent]
        flow: attach
      - expect: fail
        also: [acme.user-agent]
        flow: |
          register
          wait 20s
          subscribe

  - id: acme.back-off
    title: After a 403 the phone stays quiet for five minutes
    spec: ACME device requirements
    clause: "4.4"
    on: rejected
    when: message.status == 403
    never: register
    within: 5min
    label: the next REGISTER
    since: the 403
    why: A barred SIM that keeps trying loads the HSS.
    examples:
      - expect: pass
        also: [acme.user-agent]
        flow: |
          REGISTER
          403
          wait 6m
      - expect: fail
        also: [acme.user-agent]
        flow: |
          REGISTER
          403
          wait 1m
          REGISTER
