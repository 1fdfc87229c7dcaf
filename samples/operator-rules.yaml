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
