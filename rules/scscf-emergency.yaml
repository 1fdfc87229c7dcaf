# How the S-CSCF keeps emergency and normal registrations apart: TS 24.229 5.4.8.2.
format: 1

rules:
  - id: scscf.emergency.service-route
    title: An emergency registration gets no Service-Route
    spec: TS 24.229
    clause: 5.4.8.2
    actor: s-cscf
    releases: 7+
    on: scscf_responds
    when: registrar_accepts && binding.emergency
    check: message.service_route.size() == 0
    message: the 200 to an emergency registration has a Service-Route
    expected: none
    actual: "{message.service_route}"
    why: Emergency calls go to the visited network's E-CSCF, and must not be routed home.
    examples:
      - {expect: pass, flow: "attach\nregister sos"}
      - {expect: fail, flow: "attach\nregister sos\n  in 200 set Service-Route: <sip:orig@$scscf;lr>"}

  - id: scscf.emergency.third-party
    title: An emergency registration is not reported to application servers
    spec: TS 24.229
    clause: 5.4.8.2
    actor: s-cscf
    releases: 7+
    on: scscf_responds
    when: registrar_accepts && binding.emergency && !hop.gm
    never: third_party_register && binding.emergency
    within: config.stall_time
    message: a third-party REGISTER follows an emergency registration
    why: An application server would take the emergency contact for the user's normal one.
    examples:
      - {expect: pass, flow: "with taps=core as\nattach\nwait 60s\nregister sos\nwait 60s"}
      - {expect: fail, flow: "with taps=core as\nattach\nwait 60s\nregister sos\nthird-party"}

  - id: scscf.emergency.normal-registration
    title: An emergency registration leaves the normal one alone
    spec: TS 24.229
    clause: 5.4.8.2
    actor: s-cscf
    releases: 7+
    on: bound
    when: binding.emergency && ue.bindings > 0
    never: unbound && !binding.emergency && binding.ended_by == 'network' && binding.end_sign != 'cx'
    within: config.stall_time
    scope: ue
    message: the network ended the normal registration on an emergency one
    why: The user could not be reached for normal calls, or for a call back.
    examples:
      - {expect: pass, flow: "attach\nregister sos\nwait 60s"}
      - {expect: fail, flow: "attach\nregister sos\nnotify deactivated"}
      - {expect: pass, name: the HSS asked for it, flow: "with taps=core cx\nattach\nregister sos\nRTR\nnotify rejected\nwait 60s"}

  - id: scscf.emergency.normal-contact
    title: The 200 to an emergency registration does not end the normal contact
    spec: TS 24.229
    clause: 5.4.8.2
    actor: s-cscf
    releases: 7+
    on: bound
    when: binding.emergency && ue.bindings > 0
    check: "!message.contacts.exists(c, c.expires == 0s && !c.uri.has_param('sos') && c.uri.same_target(ue.normal_contact))"
    message: the 200 to an emergency registration gives the normal contact expiry 0
    expected: "{ue.normal_contact} left as it was"
    actual: expires=0
    header: Contact
    why: The user could not be reached for normal calls, or for a call back.
    examples:
      - {expect: pass, flow: "attach\nregister sos"}
      - {expect: fail, flow: "attach\nregister sos\n  in 200 add Contact: <sip:ue@10.64.0.1:6000>;expires=0"}

  - id: scscf.emergency.old-contact-removed
    title: A new emergency contact replaces the old one
    spec: TS 24.229
    clause: 5.4.8.2
    actor: s-cscf
    releases: 7+
    # The clause asks for this, but one of its notes lets the old contact run out instead.
    severity: warning
    on: bound
    when: binding.emergency && has(binding.replaced_contact) && binding.replaced_contact.host != binding.contact.host
    check: "!message.contacts.exists(c, c.uri.same_target(binding.replaced_contact) && c.uri.has_param('sos') && c.expires != 0s)"
    message: the old emergency contact is still bound after the UE registered a new one
    expected: "{binding.replaced_contact} deleted"
    actual: it is still listed
    header: Contact
    once: true
    why: A call back may be sent to an address that the UE has left.
    examples:
      - {expect: pass, flow: "register sos\nregister sos\n  replace Contact: $ue => 10.64.9.9", also: [ue.*]}
      - expect: fail
        also: [ue.*]
        flow: |
          register sos
            replace Contact: <sip:...> => <sip:old@10.64.9.9:6000;sos>
          register sos
            replace Contact: <sip:...> => <sip:new@$ue:6000;sos>
            in 200 add Contact: <sip:old@10.64.9.9:6000;sos>;expires=600

  - id: scscf.emergency.contact-kept
    title: A new normal contact leaves the emergency one alone
    spec: TS 24.229
    clause: 5.4.1.2.1
    actor: s-cscf
    releases: 7+
    on: scscf_notifies
    when: contact_was_replaced && now - binding.since.time < config.patience && notifies_removal
    check: "!message.reginfo.contacts.exists(c, c.uri.has_param('sos') && c.event in ['deactivated', 'rejected'])"
    message: the emergency contact was deregistered along with the old normal one
    expected: only {binding.replaced_contact} removed
    actual: a contact with sos is terminated too
    once: true
    why: An emergency call in progress, or a call back, loses its route to the UE.
    examples:
      - {expect: pass, flow: "attach\nregister sos\nwait 60s\nregister new-address\nsubscribe"}
      - expect: fail
        flow: |
          attach
          register sos
          wait 60s
          register new-address
            in NOTIFY replace body: </registration> => <contact id="e" state="terminated" event="rejected"><uri>sip:e@10.64.0.1;sos</uri></contact></registration>
