# The network's duties, and the rules that check them.
format: 1

ledger:
  - {spec: TS 24.229, clause: 5.4.1.2.1, statement: "An unprotected REGISTER is challenged, whatever response it carries, and never gets a 200", rules: [scscf.register.protected]}
  - spec: TS 24.229
    clause: 5.4.1.2.1
    statement: After a user authenticates at a new contact, the old one is deregistered
    rules: [scscf.register.old-contact-removed, scscf.register.old-contact-notified]
  - spec: TS 24.229
    clause: 5.4.1.2.1
    statement: Replacing a contact leaves emergency contacts alone
    rules: [scscf.emergency.contact-kept]
    reason: Its removal shows only if a NOTIFY lists it
  - spec: TS 24.229
    clause: 5.4.1.2.1
    statement: The user is identified by To and the Authorization user name, and the visited network by its header
    reason: A look-up inside the S-CSCF
  - spec: TS 24.229
    clause: 5.4.1.2.1
    statement: A vector is chosen for the user, from the HSS if none is in store
    rules: [scscf.challenge.fresh]
    reason: Stored vectors and the choice of HSS are internal; only a stale SQN shows, given the SIM's secrets
  - {spec: TS 24.229, clause: 5.4.1.2.1, statement: The icid and the last RAND are stored, reason: Internal state}
  - {spec: TS 24.229, clause: 5.4.1.2.1, statement: The 401 names the S-CSCF as its realm, rules: [scscf.challenge.realm], reason: One capture cannot show that the name is unique}
  - {spec: TS 24.229, clause: 5.4.1.2.1, statement: Its nonce holds RAND and AUTN, rules: [scscf.challenge.nonce]}
  - {spec: TS 24.229, clause: 5.4.1.2.1, statement: Its algorithm is AKA, rules: [scscf.challenge.algorithm]}
  - {spec: TS 24.229, clause: 5.4.1.2.1, statement: It carries ik and ck for the P-CSCF, rules: [scscf.challenge.keys]}
  - {spec: TS 24.229, clause: 5.4.1.2.1, statement: "reg-await-auth runs from the 401, and stops when the UE declines the challenge", reason: An internal timer with a value of the operator's choice}
  - {spec: TS 24.229, clause: 5.4.1.2.2, statement: The response is checked against the expected one, rules: [scscf.register.checks-response]}
  - {spec: TS 24.229, clause: 5.4.1.2.2F, statement: "The 200 lists the bound contacts, the associated identities, the path and the service route", rules: [scscf.grant.path, scscf.grant.contact, scscf.grant.associated-uri, scscf.grant.service-route]}
  - {spec: RFC 3261, clause: "10.3", statement: "A registrar may shorten the requested time, or refuse it with 423 and Min-Expires", rules: [scscf.grant.expiry, scscf.register.min-expires]}
  - {spec: RFC 3261, clause: "10.3", statement: Its 200 lists every current binding, rules: [scscf.grant.contact], reason: Only the UE's own is looked for}
  - {spec: RFC 3310, clause: "3.5", statement: rspauth is computed from the expected response, rules: [scscf.grant.rspauth]}

  - {spec: TS 24.229, clause: 5.4.1.4, statement: A deregistration counts only if it is marked as protected; otherwise it is challenged, rules: [scscf.deregister.protected]}
  - {spec: TS 24.229, clause: 5.4.1.4, statement: The sessions that the UE began are released, rules: [scscf.deregister.sessions]}
  - spec: TS 24.229
    clause: 5.4.1.4
    statement: The identity and its implicit set are deregistered, or only this UE's contact if others have one
    rules: [scscf.notify.contact-state, scscf.notify.last]
    reason: The registrar's state shows only where it sends a NOTIFY
  - spec: TS 24.229
    clause: 5.4.1.4
    statement: Each application server whose filter criteria match gets a third-party REGISTER
    rules: [scscf.deregister.third-party, scscf.deregister.every-server, scscf.deregister.third-party-expiry]
    reason: The criteria are not read, so one is asked for each server that was told of the registration, if no other device keeps it
  - {spec: TS 24.229, clause: 5.4.1.4, statement: With the last identity gone the reg subscriptions may be taken as ended, reason: "A permission, so no final NOTIFY is asked for"}
  - {spec: TS 24.229, clause: 5.4.1.4, statement: The user's data is updated or removed after the Cx procedure, reason: Internal state}

  - {spec: TS 24.229, clause: 5.4.1.5, statement: "The contact's sessions are released first: all if it is rejected, those that it began if it is deactivated", rules: [scscf.notify.sessions]}
  - {spec: TS 24.229, clause: 5.4.1.5, statement: Sessions of the user's other contacts stay up, reason: A BYE from the network does not say what caused it}
  - spec: TS 24.229
    clause: 5.4.1.5
    statement: Subscribers to the reg event get a NOTIFY
    rules: [scscf.notify.sent]
    reason: Asked only where the UE itself has subscribed, and the deregistration shows on Cx, ISC or Mw
  - spec: TS 24.229
    clause: 5.4.1.5
    statement: Its Request-URI and Route are those saved from the subscription
    rules: [scscf.notify.target]
    reason: Proxies consume Route on the way, so only the target is compared
  - {spec: TS 24.229, clause: 5.4.1.5, statement: Its Event is reg, rules: [scscf.notify.event]}
  - {spec: TS 24.229, clause: 5.4.1.5, statement: It has a registration element for each of the user's identities, rules: [scscf.notify.identities]}
  - {spec: TS 24.229, clause: 5.4.1.5, statement: Each contact element has the URI that the UE gave, rules: [scscf.notify.contact-uri, scscf.notify.own-contact]}
  - {spec: TS 24.229, clause: 5.4.1.5, statement: "A deregistered identity is terminated, and so is its contact", rules: [scscf.notify.registration-state, scscf.notify.contact-state]}
  - {spec: TS 24.229, clause: 5.4.1.5, statement: "A removed contact's event is deactivated if the UE is to come back, else rejected", rules: [scscf.notify.reason, scscf.notify.not-expired, scscf.notify.contact-state]}
  - {spec: TS 24.229, clause: 5.4.1.5, statement: An identity that keeps a contact stays active, rules: [scscf.notify.contact-state]}
  - spec: TS 24.229
    clause: 5.4.1.5
    statement: A contact that stays is listed unchanged, with its GRUUs and parameters
    rules: [scscf.notify.kept-contact]
    reason: Asked where the 200 assigned a GRUU; of the parameters only +sip.instance is looked for
  - {spec: TS 24.229, clause: 5.4.1.5, statement: The NOTIFY has a P-Charging-Vector with an icid, rules: [scscf.notify.charging-vector]}
  - {spec: TS 24.229, clause: 5.4.1.5, statement: It leaves out barred identities, rules: [scscf.notify.barred]}
  - {spec: TS 24.229, clause: 5.4.1.5, statement: The NOTIFY that terminates every identity also terminates the subscription, rules: [scscf.notify.last]}
  - {spec: TS 24.229, clause: 5.4.1.5, statement: Application servers get a third-party REGISTER as for the user's deregistration, rules: [scscf.deregister.third-party, scscf.deregister.every-server, scscf.deregister.third-party-expiry]}
  - {spec: TS 24.229, clause: 5.4.1.5, statement: The old contact or the identities are removed from the S-CSCF's data, reason: Internal state}
  - {spec: TS 24.229, clause: 5.4.1.7, statement: A third-party REGISTER names an identity that is not barred, rules: [scscf.third-party.identity]}
  - {spec: TS 24.229, clause: 5.4.2.1.2, statement: A NOTIFY of the current state leaves out barred identities, rules: [scscf.notify.barred-active]}
  - {spec: RFC 3680, clause: "4.5", statement: A NOTIFY's body is a reginfo document, rules: [scscf.notify.body]}
  - {spec: RFC 3680, clause: "5.1", statement: The document is well-formed XML in UTF-8, rules: [scscf.notify.well-formed]}
  - {spec: RFC 3680, clause: "5.1", statement: "A subscription's documents count from version 0, and the first has the full state", rules: [scscf.notify.first-version, scscf.notify.next-version]}

  - {spec: TS 24.229, clause: 5.4.8.2, statement: An unprotected emergency REGISTER is challenged like any other, rules: [scscf.register.protected, scscf.challenge.*]}
  - {spec: TS 24.229, clause: 5.4.8.2, statement: A protected one is tied to its user by To and Authorization, reason: A look-up inside the S-CSCF}
  - {spec: TS 24.229, clause: 5.4.8.2, statement: A new emergency contact replaces the earlier emergency contact, rules: [scscf.emergency.old-contact-removed]}
  - {spec: TS 24.229, clause: 5.4.8.2, statement: The normal registration is left alone, rules: [scscf.emergency.normal-registration, scscf.emergency.normal-contact]}
  - {spec: TS 24.229, clause: 5.4.8.2, statement: The 200 has no Service-Route, rules: [scscf.emergency.service-route]}
  - {spec: TS 24.229, clause: 5.4.8.2, statement: Path and contact are stored for emergency dialogs towards the UE, reason: "Internal state, which shows only in a call back; calls are not judged"}
  - {spec: TS 24.229, clause: 5.4.8.2, statement: No application server gets a third-party REGISTER, rules: [scscf.emergency.third-party]}

  - {spec: TS 24.229, clause: 5.2.1, statement: The P-CSCF keeps charging headers from the UE, rules: [pcscf.response.charging]}
  - {spec: TS 24.229, clause: 5.2.2.1, statement: The P-CSCF adds itself to Path and requires support for it, rules: [pcscf.register.path, pcscf.register.require-path]}
  - {spec: TS 24.229, clause: 5.2.2.1, statement: It adds P-Visited-Network-ID, rules: [pcscf.register.visited-network]}
  - {spec: TS 24.229, clause: 5.2.2.1, statement: It adds a P-Charging-Vector with an icid and no term-ioi, rules: [pcscf.register.charging-vector]}
  - {spec: TS 24.229, clause: 5.2.2.2, statement: It removes Security-Client and Security-Verify, rules: [pcscf.register.security-headers]}
  - {spec: TS 24.229, clause: 5.2.2.2, statement: It sets integrity-protected to say how the REGISTER came, rules: [pcscf.register.integrity-protected]}
  - {spec: TS 24.229, clause: 5.2.2.2, statement: It takes ck and ik out of the 401, rules: [pcscf.challenge.keys]}
  - {spec: RFC 3329, clause: 2.3.1, statement: The first hop removes sec-agree from Require and Proxy-Require, rules: [pcscf.register.sec-agree]}
  - {spec: TS 33.203, clause: 6.1.5, statement: Only a REGISTER on the SAs of its challenge or of the last authentication is marked as protected, rules: [pcscf.register.falsely-protected]}
  - {spec: TS 33.203, clause: "7.1", statement: The P-CSCF's protected ports are not SIP's standard ones and its SPIs are not the UE's, rules: [pcscf.challenge.ports]}
  - {spec: TS 33.203, clause: "7.1", statement: It sends nothing unprotected on a protected port, rules: [pcscf.sa.sends-clear, pcscf.sa.requests-protected]}
  - {spec: TS 33.203, clause: "7.1", statement: "It accepts nothing unprotected on a protected port, and elsewhere only REGISTER and emergency messages", rules: [pcscf.sa.accepts-clear]}
  - {spec: TS 33.203, clause: "7.1", statement: Over UDP it sends everything from its client port to the UE's server port, rules: [pcscf.sa.pair]}
  - {spec: TS 33.203, clause: "7.2", statement: Its 401 has a Security-Server with all that the SAs need, rules: [pcscf.challenge.security-server]}
  - {spec: TS 33.203, clause: "7.2", statement: It aborts if the answer alters Security-Server or Security-Client, rules: [pcscf.answer.security-verify]}
  - {spec: RFC 3329, clause: 2.3.1, statement: It refuses a later request whose Security-Verify was altered, rules: [pcscf.refresh.security-verify], reason: Only REGISTER is checked}
  - {spec: TS 33.203, clause: "7.4", statement: At re-authentication it keeps its server port and picks a new client port and SPIs, rules: [pcscf.challenge.new-values]}
  - {spec: TS 33.203, clause: "7.4", statement: A 401 or 200 goes back on the SAs that carried the REGISTER, rules: [pcscf.sa.response]}

  - spec: TS 24.229
    clause: 5.3.1.2
    statement: The I-CSCF refuses a REGISTER from outside the trusted domain, and otherwise asks the HSS
    reason: The trusted domain is configuration, and a missing UAR may only mean that Cx took another path
  - {spec: TS 24.229, clause: 5.3.1.2, statement: It addresses the REGISTER to the S-CSCF, rules: [icscf.register.request-uri]}
  - {spec: TS 24.229, clause: 5.3.1.3, statement: It answers the HSS's refusal with 403, rules: [icscf.register.hss-refusal]}
