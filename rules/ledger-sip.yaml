# What the RFCs ask of any registering client, and the rules that check it.
format: 1

ledger:
  - spec: RFC 5626
    clause: "4.1"
    statement: A device keeps its instance ID.
    rules: [ue.refresh.same-instance]
  - spec: RFC 3261
    clause: 8.1.1
    statement: >-
      A request has a From tag, Max-Forwards and a branch with the fixed prefix, and outside a
      dialog no To tag.
    rules: ["sip.request.*", sip.register.to-tag]
  - spec: RFC 3261
    clause: "10.2"
    statement: The Request-URI has no user part, and To is a SIP or SIPS URI.
    rules: [sip.register.request-uri, sip.register.to]
  - spec: RFC 3261
    clause: "10.2"
    statement: CSeq rises by one for each REGISTER with the same Call-ID.
    rules: [sip.register.cseq]
    reason: A larger step cannot be told from a REGISTER that the capture lost.
  - spec: RFC 3261
    clause: "10.2"
    statement: No new registration is sent before the last has a final response or has timed out.
    rules: [sip.register.pending]
  - spec: RFC 3261
    clause: 10.2.2
    statement: Contact * is used only with Expires 0.
    rules: [sip.register.wildcard]
  - spec: RFC 3261
    clause: 10.2.4
    statement: A client refreshes each binding before it runs out.
    rules: [sip.register.before-expiry]
  - spec: RFC 3261
    clause: 10.2.4
    statement: It should keep one Call-ID until it restarts.
    rules: [sip.register.call-id]
    reason: A restart does not show, so only refreshes and deregistrations are checked.
  - spec: RFC 3261
    clause: 10.2.4
    statement: It should refresh only its own bindings, and at the address that it first used.
    reason: Neither the owner of a contact nor a change in DNS shows.
  - spec: RFC 3261
    clause: 10.2.7
    statement: After a timeout it should not retry at once.
    reason: The RFC sets no time, and the client's own timer F is unknown.
  - spec: RFC 3261
    clause: 10.2.8
    statement: After 423 it may retry with at least Min-Expires.
    rules: [sip.register.min-expires]
  - spec: RFC 3261
    clause: "25"
    statement: Messages keep to the grammar.
    rules: [sip.message.syntax]
