# What the UE has to do for each security mechanism, and the rules that check it.
format: 1

ledger:
  - spec: TS 24.229
    clause: "5.1.1.2"
    statement: In Rel-5 the UE offers both HMAC-MD5-96 and HMAC-SHA-1-96
    rules: [ue.auth.offer-both-hmacs]
  - spec: TS 24.229
    clause: "5.1.1.2.1"
    statement: An unprotected REGISTER goes to the unprotected port, never to one agreed for SAs
    rules: [ue.sa.initial-port]
  - spec: TS 24.229
    clause: "5.1.1.2.2"
    statement: An initial REGISTER has Authorization, whose user name is the private identity
    rules: [ue.auth.authorization, ue.auth.username, ue.auth.username-from-imsi]
    reason: Only the UE knows what its ISIM holds
  - spec: TS 24.229
    clause: "5.1.1.2.2"
    statement: Its realm and uri name the home domain
    rules: [ue.auth.home-realm, ue.auth.uri]
  - spec: TS 24.229
    clause: "5.1.1.2.2"
    statement: Its nonce and response are empty
    rules: [ue.auth.empty-credentials]
  - spec: TS 24.229
    clause: "5.1.1.2.2"
    statement: When protected, it has the protected server port in Contact and, over UDP, in Via
    rules: [ue.sa.contact-port, ue.sa.via-port]
  - spec: TS 24.229
    clause: "5.1.1.2.2"
    statement: Security-Client offers ipsec-3gpp with all that two pairs of SAs need
    rules: [ue.auth.security-client]
  - spec: TS 24.229
    clause: "5.1.1.2.2"
    statement: The UE supports and offers the algorithms of TS 33.203
    rules: [ue.auth.offer-algorithms]
    reason: Which are mandatory changes between releases, so only an offer of MD5 alone is noted
  - spec: TS 24.229
    clause: "5.1.1.2.2"
    statement: With outbound, the flow is made of the client port pair and, for UDP, the server port pair
    rules: [ue.sa.pair]
  - spec: TS 24.229
    clause: "5.1.1.2.2"
    statement: After the 200 OK the SAs last 30 s beyond the registration, and are never shortened
    rules: [ue.sa.lifetime]
    reason: SAs that are dropped too early show only as silence
  - spec: TS 24.229
    clause: "5.1.1.2.3"
    statement: With SIP digest, an initial REGISTER names the private identity and home domain, with no nonce or response
    rules: [ue.digest.initial]
    reason: Some accesses let the UE leave the header out
  - spec: TS 24.229
    clause: "5.1.1.2.3"
    statement: With SIP digest, Contact and Via have unprotected ports on which the UE listens
    reason: No port is protected, and a capture cannot show where the UE listens
  - spec: TS 24.229
    clause: "5.1.1.2.4"
    statement: With SIP digest and TLS, an initial REGISTER is as without TLS, and offers tls
    rules: [ue.digest.initial]
    reason: The offer is what tells this mechanism from SIP digest alone
  - spec: TS 24.229
    clause: "5.1.1.2.5"
    statement: With NASS-IMS bundled authentication, a REGISTER offers no security agreement
    reason: "One that does is judged as IMS AKA or TLS: the mechanism is known only from an unchallenged 200 OK"
  - spec: TS 24.229
    clause: "5.1.1.2.6"
    statement: With GIBA, an initial REGISTER has no Authorization
    rules: [ue.giba.no-authorization]
    reason: Unless it follows a 420, one that has it is taken for another mechanism
  - spec: TS 24.229
    clause: "5.1.1.2.6"
    statement: It has no Security-Client
    rules: [ue.giba.no-agreement]
  - spec: TS 24.229
    clause: "5.1.1.2.6"
    statement: Its From and To hold the temporary identity
    rules: [ue.giba.identity]
    reason: Unless it follows a 420, one with another identity, or from a fixed line, is taken for NASS-IMS bundled
  - spec: TS 24.229
    clause: "5.1.1.2.6"
    statement: Contact and Via have unprotected ports on which the UE listens
    reason: No port is protected, and a capture cannot show where the UE listens
  - spec: TS 24.229
    clause: "5.1.1.3"
    statement: In Rel-8, without SAs, the Contact of the SUBSCRIBE has the registered port
    rules: [ue.auth.subscribe-contact-port]
  - spec: TS 24.229
    clause: "5.1.1.4.1"
    statement: A protected refresh, or the registration of a further identity, uses the SAs or TLS session of that contact
    rules: [ue.sa.register-protected, ue.tls.protected]
  - spec: TS 24.229
    clause: "5.1.1.4.2"
    statement: A refresh has Authorization with the private identity and the URI of the home domain
    rules: [ue.auth.authorization, ue.auth.username, ue.auth.username-kept, ue.auth.uri]
  - spec: TS 24.229
    clause: "5.1.1.4.2"
    statement: It repeats the realm and nonce of the last challenge, and the last response
    rules: [ue.auth.realm, ue.auth.nonce, ue.auth.last-response, ue.auth.response]
  - spec: TS 24.229
    clause: "5.1.1.4.2"
    statement: It has the protected server port in Contact and, over UDP, in Via
    rules: [ue.sa.contact-port, ue.sa.via-port]
  - spec: TS 24.229
    clause: "5.1.1.4.2"
    statement: Its Security-Client has new values for two more pairs of SAs
    rules: [ue.auth.security-client, ue.auth.new-offer]
  - spec: TS 24.229
    clause: "5.1.1.4.2"
    statement: Its Security-Verify is the Security-Server of the last successful authentication
    rules: [ue.auth.security-verify]
  - spec: TS 24.229
    clause: "5.1.1.4.2"
    statement: The 200 OK lengthens the life of the SAs
    rules: [ue.sa.lifetime]
    reason: SAs that are dropped too early show only as silence
  - spec: TS 24.229
    clause: "5.1.1.4.3"
    statement: With SIP digest, a refresh has Authorization with the private identity, and the home domain as realm and uri
    rules: [ue.auth.authorization, ue.auth.username, ue.auth.username-kept, ue.digest.realm, ue.auth.uri]
  - spec: TS 24.229
    clause: "5.1.1.4.3"
    statement: It responds to the stored nonce, with algorithm, cnonce, qop and nc
    rules: [ue.digest.stored-nonce, ue.digest.nonce-count, ue.auth.qop, ue.digest.response]
  - spec: TS 24.229
    clause: "5.1.1.4.3"
    statement: Contact and Via have unprotected ports on which the UE listens
    reason: No port is protected, and a capture cannot show where the UE listens
  - spec: TS 24.229
    clause: "5.1.1.4.4"
    statement: With TLS, a refresh also offers tls and mirrors the last Security-Server
    rules: [ue.tls.security-client, ue.auth.security-verify]
  - spec: TS 24.229
    clause: "5.1.1.4.4"
    statement: The 200 OK sets the life of the TLS session to a configured value
    reason: It happens inside the UE, and no message depends on it alone
  - spec: TS 24.229
    clause: "5.1.1.4.6"
    statement: With GIBA, a refresh has no Authorization and no security agreement for signalling
    rules: [ue.giba.no-authorization, ue.giba.no-agreement]
  - spec: TS 24.229
    clause: "5.1.1.4.6"
    statement: Its From and To hold the temporary identity
    rules: [ue.giba.identity]
  - spec: TS 24.229
    clause: "5.1.1.4.6"
    statement: Contact and Via have unprotected ports on which the UE listens
    reason: No port is protected, and a capture cannot show where the UE listens
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: Of several challenges the UE takes the topmost that it supports
    rules: [ue.auth.topmost-challenge]
    reason: What it supports is known from its messages and the setting auth_algorithms
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: It checks the MAC in AUTN
    rules: [ue.auth.bad-challenge-answered, ue.auth.good-challenge-declined]
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: It checks that SQN is in range
    reason: The range is the state of the SIM, which may accept numbers out of order
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: If Security-Server is missing or incomplete, it starts again with a new Call-ID
    rules: [ue.auth.abandon, ue.auth.reacts]
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: It works out RES, CK and IK, and responds with the digest of RES
    rules: [ue.auth.response, ue.auth.qop]
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: It sets up temporary SAs from both lists, with the algorithms that the P-CSCF prefers
    rules: [ue.sa.algorithm, ue.sa.pair]
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: The temporary SAs last for reg-await-auth
    rules: [ue.sa.temporary-lifetime]
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: It stores the media security mechanisms of the P-CSCF
    reason: It happens inside the UE, and no message depends on it alone
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: It answers a valid challenge, on the temporary SAs and to the protected server port
    rules: [ue.auth.reacts, ue.auth.challenge-ignored, ue.sa.answer-protected, ue.sa.pair]
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: The answer has the private identity, the URI of the home domain, and the realm, nonce and algorithm of the challenge
    rules: [ue.auth.authorization, ue.auth.username, ue.auth.username-kept, ue.auth.uri, ue.auth.realm, ue.auth.nonce, ue.auth.algorithm]
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: The answer repeats Security-Client unchanged
    rules: [ue.auth.security-client-unchanged]
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: Its Security-Verify mirrors Security-Server
    rules: [ue.auth.security-verify]
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: It has the Call-ID of the 401
    rules: [ue.auth.call-id]
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: The 200 OK makes the temporary SAs the established ones, which carry all further messages
    rules: [ue.sa.changeover, ue.sa.unprotected, ue.sa.lifetime]
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: The old SAs are deleted once the P-CSCF uses the new ones and their transactions are over
    rules: [ue.sa.changeover]
    reason: A deletion shows only if the SAs are used again
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: After a 403, or with no 200 OK in time, the temporary SAs are deleted and the old ones used
    rules: [ue.sa.deleted, ue.sa.temporary-lifetime]
  - spec: TS 24.229
    clause: "5.1.1.5.1"
    statement: A UE that thinks the old SAs dead should then register unprotected
    reason: Only the UE knows whether it thinks so
  - spec: TS 24.229
    clause: "5.1.1.5.3"
    statement: A bad MAC is reported by a REGISTER with an empty response and no auts
    rules: [ue.auth.reacts, ue.auth.decline-response, ue.auth.bad-challenge-answered]
  - spec: TS 24.229
    clause: "5.1.1.5.3"
    statement: An SQN out of range is reported by a REGISTER with auts
    rules: [ue.auth.auts]
    reason: Whether SQN was out of range is the state of the SIM
  - spec: TS 24.229
    clause: "5.1.1.5.3"
    statement: Either report uses the existing SAs, if any, and no temporary ones are made
    rules: [ue.sa.decline]
  - spec: TS 24.229
    clause: "5.1.1.5.3"
    statement: Its Security-Client has new SPIs and a new client port
    rules: [ue.auth.security-client, ue.auth.new-offer]
  - spec: TS 24.229
    clause: "5.1.1.5.3"
    statement: After a 420 for sec-agree, a UE that supports GIBA starts again with that
    rules: [ue.giba.fallback]
    reason: It needs the setting supports_giba
  - spec: TS 24.229
    clause: "5.1.1.5.4"
    statement: With SIP digest, the UE takes the topmost challenge that it supports
    rules: [ue.auth.topmost-challenge]
  - spec: TS 24.229
    clause: "5.1.1.5.4"
    statement: It keeps only the latest nonce, from a challenge or from nextnonce
    rules: [ue.auth.nonce, ue.digest.stored-nonce]
  - spec: TS 24.229
    clause: "5.1.1.5.4"
    statement: It answers with the digest, algorithm, cnonce, qop and nc
    rules: [ue.auth.reacts, ue.digest.response, ue.auth.realm, ue.auth.algorithm, ue.auth.qop]
  - spec: TS 24.229
    clause: "5.1.1.5.4"
    statement: The answer has the Call-ID of the 401
    rules: [ue.auth.call-id]
  - spec: TS 24.229
    clause: "5.1.1.5.4"
    statement: Without TLS, the answer has no security agreement headers
    rules: [ue.digest.no-agreement]
  - spec: TS 24.229
    clause: "5.1.1.5.4"
    statement: The UE authenticates the S-CSCF by rspauth
    rules: [ue.digest.rspauth]
  - spec: TS 24.229
    clause: "5.1.1.5.6"
    statement: With TLS, if Security-Server is missing or lacks tls, the UE starts again
    rules: [ue.tls.abandon]
  - spec: TS 24.229
    clause: "5.1.1.5.6"
    statement: It stores the media security mechanisms of the P-CSCF
    reason: It happens inside the UE, and no message depends on it alone
  - spec: TS 24.229
    clause: "5.1.1.5.6"
    statement: The answer repeats Security-Client, mirrors Security-Server and has the Call-ID of the 401
    rules: [ue.auth.security-client-unchanged, ue.auth.security-verify, ue.auth.call-id]
  - spec: TS 24.229
    clause: "5.1.1.5.6"
    statement: The UE sets up TLS, and sends the answer and all further messages in it
    rules: [ue.tls.protected]
  - spec: TS 24.229
    clause: "5.1.1.5.7"
    statement: After a 403 the registration has failed; a UE that thinks the TLS session dead should register anew
    reason: Only the UE knows whether it thinks so
  - spec: TS 24.229
    clause: "5.1.1.5.8"
    statement: NASS-IMS bundled authentication is only for a UE with neither USIM nor ISIM
    reason: No message shows that a UE has no card, and it is the network that picks this mechanism
  - spec: TS 24.229
    clause: "5.1.1.5.10"
    statement: GIBA has no procedure beyond the REGISTER and its 200 OK
    rules: [ue.giba.no-authorization]
  - spec: TS 24.229
    clause: "5.1.1.5.12"
    statement: The UE responds to at most two invalid challenges in a row
    rules: [ue.auth.invalid-challenges]
  - spec: TS 24.229
    clause: "5.1.1.6.1"
    statement: A deregistration uses the SAs or TLS session, if there are any
    rules: [ue.sa.register-protected, ue.tls.protected]
  - spec: TS 24.229
    clause: "5.1.1.6.1"
    statement: The SAs are deleted with the last registration of their contact
    rules: [ue.sa.deleted]
    reason: A deletion shows only if the SAs are used again
  - spec: TS 24.229
    clause: "5.1.1.6.2"
    statement: A deregistration has Authorization with the private identity and the URI of the home domain
    rules: [ue.auth.authorization, ue.auth.username, ue.auth.username-kept, ue.auth.uri]
  - spec: TS 24.229
    clause: "5.1.1.6.2"
    statement: It repeats the last nonce and response, with the realm of the challenge or, up to Rel-7, the home domain
    rules: [ue.auth.realm, ue.auth.nonce, ue.auth.last-response, ue.auth.response]
  - spec: TS 24.229
    clause: "5.1.1.6.2"
    statement: It has the protected server port in Contact and Via
    rules: [ue.sa.contact-port, ue.sa.via-port, ue.sa.via-port-tcp]
  - spec: TS 24.229
    clause: "5.1.1.6.2"
    statement: Its Security-Client has new values, and its Security-Verify mirrors the last Security-Server
    rules: [ue.auth.security-client, ue.auth.new-offer, ue.auth.security-verify]
  - spec: TS 24.229
    clause: "5.1.1.6.3"
    statement: With SIP digest, a deregistration names the private identity and home domain, with an empty nonce and response
    rules: [ue.auth.authorization, ue.auth.username, ue.auth.uri, ue.digest.deregistration]
  - spec: TS 24.229
    clause: "5.1.1.6.3"
    statement: Contact and Via have unprotected ports on which the UE listens
    reason: No port is protected, and a capture cannot show where the UE listens
  - spec: TS 24.229
    clause: "5.1.1.6.4"
    statement: With TLS, a deregistration also offers tls and mirrors the last Security-Server
    rules: [ue.digest.deregistration, ue.tls.security-client, ue.auth.security-verify]
  - spec: TS 24.229
    clause: "5.1.1.6.6"
    statement: With GIBA, a deregistration has no Authorization and no security agreement, and is for the temporary identity
    rules: [ue.giba.no-authorization, ue.giba.no-agreement, ue.giba.identity]
  - spec: TS 24.229
    clause: "5.1.1.6.6"
    statement: Contact and Via have unprotected ports on which the UE listens
    reason: No port is protected, and a capture cannot show where the UE listens
  - spec: TS 24.229
    clause: "5.1.1.7"
    statement: The SAs are deleted once the network has ended all their registrations
    rules: [ue.sa.deleted]
    reason: A deletion shows only if the SAs are used again
  - spec: TS 24.229
    clause: "5.1.2A.1.1"
    statement: With IMS AKA, a request has the protected server port in Via, and in Contact unless that is a GRUU
    rules: [ue.sa.contact-port, ue.sa.via-port, ue.sa.via-port-tcp]
  - spec: TS 24.229
    clause: "5.1.2A.1.1"
    statement: The first Route has the protected server port of the P-CSCF or, without protection, the port of the registration
    rules: [ue.sa.route-port, ue.auth.unprotected-route-port]
    reason: Nothing announces the server port for TLS
  - spec: TS 24.229
    clause: "5.1.2A.1.1"
    statement: With GIBA, every request goes to the port of the initial registration
    rules: [ue.giba.same-port]
  - spec: TS 33.203
    clause: "7.1"
    statement: The UE offers two different SPIs, ESP, valid pairs of algorithms, and no standard SIP port
    rules: [ue.auth.offer-values]
  - spec: TS 33.203
    clause: "7.1"
    statement: The SPIs that it offers are unused by its live SAs
    rules: [ue.auth.new-offer]
  - spec: TS 33.203
    clause: "7.1"
    statement: UDP goes from its client port to the server port of the P-CSCF; TCP may also come back on the other pair
    rules: [ue.sa.pair, ue.sa.spi]
  - spec: TS 33.203
    clause: "7.1"
    statement: Nothing unprotected leaves a protected port
    rules: [ue.sa.clear-on-protected-port]
  - spec: TS 33.203
    clause: "7.1"
    statement: The UE accepts nothing in clear but responses to an unprotected REGISTER, emergency messages and errors
    rules: [ue.sa.unprotected, ue.sa.clear-on-protected-port]
    reason: It shows only in what the UE sends back
  - spec: TS 33.203
    clause: "7.4"
    statement: The server port stays and the client port changes at each authentication
    rules: [ue.auth.server-port-kept, ue.auth.new-offer]
  - spec: TS 33.203
    clause: "7.4"
    statement: Until the 200 OK, only the answer uses the new SAs
    reason: Other traffic on them looks the same as a 200 OK that the capture lost
  - spec: TS 33.203
    clause: "7.5"
    statement: After a change of address the UE deletes its SAs and registers unprotected
    reason: Old SAs used from a new address look the same as a NAT that has moved the UE to another one
  - spec: TS 33.203
    clause: "M.7"
    statement: A UE that offers UDP encapsulation aborts if the 401 shows a NAT and names no such mode
    rules: [ue.auth.nat-mode]
  - spec: RFC 3329
    clause: "2.3.1"
    statement: Every request of an agreement has sec-agree in Require and Proxy-Require
    rules: [ue.auth.sec-agree]
  - spec: RFC 3329
    clause: "2.3.1"
    statement: Every request after the challenge mirrors Security-Server
    rules: [ue.auth.security-verify, ue.auth.security-verify-request]
  - spec: RFC 3329
    clause: "2.3.1"
    statement: Security-Client should have no q values
    rules: [ue.auth.offer-unranked]
  - spec: RFC 3329
    clause: "2.3.1"
    statement: The client should also list sec-agree in Supported
    reason: "Not checked: Require says more, and the REGISTER of TS 34.229-1 leaves it out"
  - spec: RFC 7616
    clause: "3.3"
    statement: The opaque value should come back unchanged
    rules: [ue.auth.opaque]
  - spec: TS 34.229-1
    clause: "9.1"
    statement: The REGISTER that declines a challenge keeps the Call-ID
    rules: [ue.auth.decline-call-id]
