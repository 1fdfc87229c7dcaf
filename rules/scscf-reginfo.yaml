# The form of the S-CSCF's reg event documents: RFC 3680.
format: 1

rules:
  - id: scscf.notify.body
    title: A NOTIFY has a reginfo body
    spec: RFC 3680
    clause: "4.5"
    actor: s-cscf
    severity: warning
    on: scscf_notifies
    when: message.subscription_state == 'active' && known(message.reginfo)
    check: has(message.reginfo)
    message: the NOTIFY has no reginfo document
    expected: application/reginfo+xml
    actual: "{message.content_type ?? 'no body'}"
    why: The subscriber learns nothing of the registration.
    examples:
      - {expect: pass, flow: attach}
      - {expect: pass, flow: "attach\nnotify multipart"}
      - {expect: fail, flow: "attach\nnotify\n  set Content-Type: text/plain"}

  - id: scscf.notify.well-formed
    title: A reginfo document is well-formed XML in UTF-8
    spec: RFC 3680
    clause: "5.1"
    actor: s-cscf
    on: scscf_notifies
    when: known(message.reginfo) && has(message.reginfo)
    check: "!has(message.reginfo.problem)"
    message: the NOTIFY's reginfo document cannot be read
    expected: well-formed XML with the root element reginfo
    actual: "{message.reginfo.problem}"
    why: The subscriber learns nothing, and some phones deregister when they cannot read it.
    examples:
      - {expect: pass, flow: attach}
      - {expect: fail, flow: "attach\nnotify\n  replace body: </reginfo> => <"}

  - id: scscf.notify.first-version
    title: A subscription's first reginfo has version 0 and the full state
    spec: RFC 3680
    clause: "5.1"
    actor: s-cscf
    severity: warning
    on: scscf_notifies
    when: >-
      has_reginfo && (subscription.notifies ?? 0) == 1 && now - subscription.start.time < config.stall_time
      && !(message.reginfo.version == 1 && ue.gap_since(subscription.start.time + 1ms))
    check: message.reginfo.version == 0 && message.reginfo.state == 'full'
    message: the first reginfo of the subscription does not start from scratch
    expected: version 0, state full
    actual: version {message.reginfo.version}, state {message.reginfo.state}
    why: A subscriber that counts versions takes it that it has missed a NOTIFY.
    examples:
      - {expect: pass, flow: attach}
      - {expect: not-exercised, name: the first one was lost, flow: "register\nsubscribe\n  in NOTIFY send lost\nnotify"}
      - {expect: fail, flow: "register\nsubscribe\n  in NOTIFY replace body: version=\"0\" => version=\"2\""}

  - id: scscf.notify.next-version
    title: Each reginfo has the version after the last
    spec: RFC 3680
    clause: "5.1"
    actor: s-cscf
    severity: warning
    on: scscf_notifies
    when: has_reginfo && known(subscription.previous_version)
    check: message.reginfo.version == subscription.previous_version + 1
    message: the reginfo version does not rise by one
    why: A subscriber discards a document whose version is not above the last.
    examples:
      - {expect: pass, flow: "attach\nnotify"}
      - {expect: fail, flow: "attach\nnotify\n  replace body: version=\"1\" => version=\"0\""}
