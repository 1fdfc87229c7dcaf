# The S-CSCF's reg event NOTIFYs: TS 24.229 5.4.1.5.
format: 1

define:
  has_reginfo: (has(message.reginfo) && !has(message.reginfo.problem)) ?? false
  ending_events: "['unregistered', 'rejected', 'deactivated', 'expired', 'probation']"
  notifies_removal: has_reginfo && message.reginfo.contacts.exists(c, c.event in ['deactivated', 'rejected'])
  notifies_ending: >-
    has_reginfo && message.reginfo.registrations.exists(r, r.state == 'terminated'
      || r.contacts.exists(c, c.state == 'terminated' || c.event in ['deactivated', 'rejected']))
  identities_are_known: "!has(attempt) && has(binding.default_identity ?? absent)"
  # An identity that has merely dropped out of P-Associated-URI may still be reported as terminated.
  barred_in_notify: >-
    message.reginfo.registrations.filter(r, !binding.is_associated(r.aor) && ue.owns(r.aor)
      && (r.aor.same_target(binding.identity) || is_temporary(r.aor))).map(r, r.aor)
  # Nothing asked the S-CSCF to remove the contact: neither the UE nor a P-CSCF on its behalf.
  ended_unasked: >-
    binding.state == 'deregistered' && binding.ended_by == 'network' && binding.end_sign != 'register'
    && !has(attempt) && now - binding.ended.time < config.stall_time && known(grant) && !ue.gap_since(grant.time)
  sessions_to_release: "notify.own_contact.event == 'rejected' ? binding.sessions : binding.placed_sessions"
  missing_from_notify: grant.associated_uris.filter(u, !message.reginfo.registrations.exists(r, r.aor.same_target(u)))

rules:
  - id: scscf.notify.event
    title: A NOTIFY in the reg subscription says so in Event
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: scscf_notifies
    check: message.event == 'reg'
    message: the NOTIFY's Event is not reg
    why: The subscriber cannot match the NOTIFY to its subscription, and answers 481 or 489.
    examples:
      - {expect: pass, flow: attach}
      - {expect: fail, flow: "attach\nnotify\n  set Event: presence"}

  - id: scscf.notify.target
    title: A NOTIFY goes to the subscriber's contact
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: scscf_notifies
    when: notifies_removal && subscription.subscriber == 'ue' && known(subscription.notifies)
    check: >-
      has(message.request_uri.ip) ? ue.has_address(message.request_uri.ip)
          || ((message.request_uri.host == subscription.request.contact.uri.host) ?? false)
        : !ue.owns(message.request_uri) || message.request_uri.has_param('gr')
          || message.request_uri.same_target(subscription.request.contact.uri)
    message: the NOTIFY's Request-URI is not the subscriber's contact
    expected: an address of the UE
    actual: "{message.request_uri}"
    why: The P-CSCF picks the SA by the Request-URI, so the UE may never learn that it is deregistered.
    examples:
      - {expect: pass, flow: "attach\nnotify rejected"}
      - {expect: fail, flow: "attach\nnotify rejected\n  set uri: sip:198.51.100.7:5060"}
      - {expect: fail, name: the user's identity, flow: "attach\nnotify rejected\n  set uri: $default_impu"}

  - id: scscf.notify.contact-state
    title: A removed contact is terminated, with an event that says why
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: scscf_notifies
    when: notifies_ending
    check: >-
      message.reginfo.registrations.all(r, r.contacts.all(c,
        (c.state == 'terminated') == (c.event in ending_events) && (r.state != 'terminated' || c.state == 'terminated')))
    message: a contact's state does not fit its event or its registration
    expected: state terminated together with an event such as deactivated or rejected
    actual: >-
      {message.reginfo.registrations.map(r, 'registration ' + string(r.state) + ' with '
        + string(r.contacts.map(c, string(c.state ?? 'no state') + '/' + string(c.event ?? 'no event'))))}
    why: A UE acts only on a terminated contact, and the event tells it whether to register again.
    examples:
      - {expect: pass, flow: "attach\nnotify rejected"}
      - expect: fail
        flow: |
          attach
          notify rejected
            replace body: state="terminated" event= => state="active" event=

  - id: scscf.notify.registration-state
    title: An identity whose last contact is removed is terminated
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: scscf_notifies
    when: notifies_removal && message.reginfo.state == 'full'
    check: message.reginfo.registrations.all(r, r.state != 'active' || r.contacts.exists(c, c.state != 'terminated'))
    message: a registration is active though none of its contacts is
    expected: state terminated
    actual: state active
    yields_to: [scscf.notify.contact-state]
    why: Subscribers go on treating the identity as reachable.
    examples:
      - {expect: pass, flow: "attach\nnotify rejected"}
      - expect: fail
        flow: |
          attach
          notify rejected
            replace body: state="terminated"> => state="active">

  - id: scscf.notify.reason
    title: The network's deregistration is `deactivated` or `rejected`
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    # A P-CSCF may have removed the contact unseen, and 5.1.1.7 has the UE expect `unregistered` too.
    severity: warning
    on: scscf_notifies
    when: notify.own_contact.state == 'terminated' && ended_unasked && notify.own_contact.event != 'expired'
    check: notify.own_contact.event in ['deactivated', 'rejected']
    message: the contact was removed without a request from the UE, and the event does not say whether to come back
    yields_to: [scscf.notify.contact-state]
    once: true
    doubt: &lossy {when: ue.may_lack_messages, because: "{lossy_reason}"}
    why: Only `deactivated` makes a UE register again, so it stays unreachable.
    examples:
      - {expect: pass, flow: "attach\nnotify rejected"}
      - {expect: not-exercised, name: the user's own deregistration, flow: "with taps=core\nattach\nREGISTER deregister\nNOTIFY unregistered"}
      - {expect: fail, flow: "attach\nnotify unregistered"}
      - {expect: fail, name: the HSS asked for it, flow: "with taps=core cx\nattach\nRTR\nnotify unregistered"}

  - id: scscf.notify.not-expired
    title: A contact with most of its time left is not reported as `expired`
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: scscf_notifies
    when: >-
      notify.own_contact.state == 'terminated' && ended_unasked && !binding.shortened
      && ((now - grant.time < binding.granted / 2) ?? false)
    check: notify.own_contact.event != 'expired'
    message: the contact is reported as expired {now - grant.time} after it was granted {binding.granted}
    expected: the event deactivated or rejected
    actual: expired
    related: [grant]
    once: true
    why: A UE does not act on `expired`, so it goes on believing that it is registered.
    examples:
      - {expect: pass, flow: "attach\nnotify rejected"}
      - {expect: not-exercised, name: it has run out, also: [ue.*], flow: "attach\nwait 3600s\nnotify expired"}
      - {expect: fail, flow: "attach\nwait 100s\nnotify expired"}

  - id: scscf.notify.contact-uri
    title: Each contact in a deregistering NOTIFY has its URI
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: scscf_notifies
    when: notifies_removal
    check: message.reginfo.contacts.all(c, c.uri.valid)
    message: a contact has no usable <uri>
    expected: the contact address that the UE registered
    actual: "{message.reginfo.contacts.map(c, c.uri.text ?? 'none')}"
    why: The UE finds its own contact by the URI, and ignores the rest.
    examples:
      - {expect: pass, flow: "attach\nnotify rejected"}
      - {expect: fail, flow: "attach\nnotify rejected\n  replace body: <uri>...</uri> => <uri/>"}

  - id: scscf.notify.own-contact
    title: The NOTIFY that ends all identities names the UE's contact
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: scscf_notifies
    when: >-
      notifies_ending && subscription.subscriber == 'ue' && message.reginfo.state == 'full'
      && message.reginfo.registrations.all(r, r.state == 'terminated')
      && ((binding.listed && subscription.start.time >= binding.since.time && !has(attempt)
           && now - grant.time < binding.granted - config.tolerance && !binding.shortened
           && (ended_unasked || (binding.state == 'registered' && !ue.gap_since(grant.time)))
           && grant.contacts.exists(c, c.uri.same_target(binding.contact))) ?? false)
    check: message.reginfo.contacts.exists(c, c.uri.same_target(binding.contact))
    message: no <contact> has the address that the UE registered
    expected: "{binding.contact}"
    actual: "{message.reginfo.contacts.size() > 0 ? string(message.reginfo.contacts.map(c, c.uri)) : 'no contact element'}"
    yields_to: [scscf.notify.contact-uri]
    why: The UE finds its own contact by the URI, and only its event says whether to register again.
    examples:
      - {expect: pass, flow: "attach\nnotify rejected"}
      - {expect: fail, flow: "attach\nnotify rejected\n  replace-all body: <uri>...</uri> => <uri>sip:other@10.9.9.9</uri>"}
      - {expect: fail, flow: "attach\nnotify rejected\n  replace-all body: <contact ...</contact> => <!-- -->"}

  - id: scscf.notify.kept-contact
    title: A contact that stays keeps its GRUUs and parameters in a deregistering NOTIFY
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    releases: 7+
    # Cores are known to leave them out of every NOTIFY, which harms only those who route by them.
    severity: warning
    on: scscf_notifies
    when: notifies_removal && notify.own_contact.state == 'active' && ((own_gruus.size() > 0) ?? false)
    check: has(notify.own_contact.pub_gruu) && has(notify.own_contact.instance)
    message: "the contact that stays has lost its {has(notify.own_contact.pub_gruu) ? '+sip.instance' : 'GRUU'}"
    expected: <pub-gruu>, and an <unknown-param> for each parameter of its Contact
    actual: "{has(notify.own_contact.pub_gruu) ? 'none for +sip.instance' : 'no <pub-gruu>'}"
    yields_to: [scscf.notify.contact-state]
    why: Subscribers pick a device by these parameters.
    examples:
      - {expect: pass, flow: "with gruu\nattach\nregister new-address\nsubscribe"}
      - expect: not-exercised
        name: no GRUU was assigned
        flow: "attach\nregister new-address\n  in NOTIFY replace-all body: +sip.instance => other\nsubscribe"
      - expect: fail
        flow: |
          with gruu
          attach
          register new-address
            in NOTIFY replace-all body: +sip.instance => other
          subscribe

  - id: scscf.notify.identities
    title: A deregistering NOTIFY lists all of the user's identities
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: scscf_notifies
    when: notifies_removal && message.reginfo.state == 'full' && identities_are_known && known(grant)
    check: missing_from_notify.size() == 0
    message: the NOTIFY leaves out an identity
    expected: a <registration> for each identity in P-Associated-URI
    actual: none for {missing_from_notify}
    why: Subscribers keep an identity registered that the S-CSCF has removed.
    examples:
      - {expect: pass, flow: "attach\nnotify rejected"}
      - {expect: fail, flow: "attach\nnotify rejected\n  replace body: aor=\"$tel\" => aor=\"tel:+15559999999\""}

  - id: scscf.notify.barred
    title: A deregistering NOTIFY names no barred identity
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: scscf_notifies
    when: notifies_ending && identities_are_known
    check: barred_in_notify.size() == 0
    message: the NOTIFY names a barred identity
    expected: only identities from P-Associated-URI
    actual: "{barred_in_notify}"
    why: The temporary identity holds the IMSI, which subscribers must not learn.
    examples:
      - {expect: pass, flow: "with imsi\nattach\nnotify rejected"}
      - expect: fail
        flow: |
          with imsi
          attach
          notify rejected
            replace body: </reginfo> => <registration aor="$temporary_impu" id="t" state="terminated"/></reginfo>

  - id: scscf.notify.barred-active
    title: A NOTIFY of the current state names no barred identity
    spec: TS 24.229
    clause: 5.4.2.1.2
    actor: s-cscf
    severity: warning
    on: scscf_notifies
    when: has_reginfo && !notifies_ending && identities_are_known
    check: barred_in_notify.size() == 0
    message: the NOTIFY names a barred identity
    expected: only identities from P-Associated-URI
    actual: "{barred_in_notify}"
    why: The temporary identity holds the IMSI, which subscribers must not learn.
    examples:
      - {expect: pass, flow: "with imsi\nattach"}
      - expect: fail
        flow: |
          with imsi
          attach
          notify
            replace body: </reginfo> => <registration aor="$temporary_impu" id="t" state="active"/></reginfo>

  - id: scscf.notify.charging-vector
    title: A deregistering NOTIFY has a P-Charging-Vector
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: scscf_notifies
    when: "!hop.gm && notifies_removal"
    check: has(message.charging_vector.icid)
    message: the NOTIFY has no P-Charging-Vector with an icid-value
    why: Charging records of the deregistration cannot be correlated.
    examples:
      - {expect: pass, flow: "with taps=core\nattach\nnotify rejected"}
      - {expect: not-exercised, name: the P-CSCF strips it, flow: "attach\nnotify rejected"}
      - {expect: fail, flow: "with taps=core\nattach\nnotify rejected\n  remove P-Charging-Vector"}

  - id: scscf.notify.last
    title: The NOTIFY that ends all identities ends the subscription
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: scscf_notifies
    when: >-
      notifies_ending && message.reginfo.registrations.all(r, r.state == 'terminated')
      && (message.reginfo.state == 'full' || (identities_are_known && ((missing_from_notify.size() == 0) ?? false)))
    check: message.subscription_state == 'terminated'
    message: all identities are terminated, but the subscription is not
    why: The subscriber keeps a dialog, and the UE its SAs, for a user who is gone.
    examples:
      - {expect: pass, flow: "attach\nnotify rejected"}
      - {expect: fail, flow: "attach\nnotify rejected\n  set Subscription-State: active;expires=600"}

  - id: scscf.notify.sessions
    title: The network releases sessions before it deregisters
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: scscf_notifies
    when: notify.own_contact.event in ['deactivated', 'rejected'] && notify.own_contact.state == 'terminated'
    check: sessions_to_release == 0
    message: the user is deregistered while a session is still up
    expected: a BYE for each session before the NOTIFY
    actual: "{sessions_to_release} still up"
    once: true
    doubt: *lossy
    why: After the NOTIFY the SAs go, and nothing can end the call towards the UE.
    examples:
      - {expect: pass, flow: "attach\ncall\nnotify rejected"}
      - {expect: fail, flow: "attach\ncall\nNOTIFY rejected\n200\nhangup"}
      - expect: pass
        name: a UE that is to come back keeps a call to it
        flow: "attach\nINVITE network\n200\nACK network\nNOTIFY deactivated"

  - id: scscf.notify.sent
    title: Subscribers are told of the network's deregistration
    spec: TS 24.229
    clause: 5.4.1.5
    actor: s-cscf
    on: unbound
    when: >-
      binding.ended_by == 'network' && !(has(notify) && subscription.subscriber == 'ue') && (binding.subscribed ?? false)
      && (ue.dialogs_in_core || (ue.seen_on_gm && binding.end_sign != 'register')) && !ue.gap_since(now - config.stall_time)
    expect: scscf_notifies && subscription.subscriber == 'ue' && (notifies_ending || message.cut || has(message.reginfo.problem))
    within: config.patience
    unless: bound
    label: NOTIFY
    since: the deregistration
    why: The UE believes that it is registered, and misses calls until its next refresh.
    examples:
      - {expect: pass, flow: "with taps=core cx\nattach\nRTR\nnotify rejected"}
      - {expect: fail, flow: "with taps=core cx\nattach\nRTR\nwait 90s"}
      - {expect: fail, name: only the P-CSCF is told, flow: "with taps=core\nattach\nSUBSCRIBE p-cscf\n200\nNOTIFY p-cscf rejected\n200\nwait 90s"}
