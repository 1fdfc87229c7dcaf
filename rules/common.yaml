# Settings and definitions that the other rule files share.
format: 1

settings:
  patience:
    type: duration
    default: 60s
    about: How long a "shall" with no stated time may take
  timer_t1:
    type: duration
    default: 2s
    about: When a UE first retransmits a request over UDP; 2 s on 3GPP access, 500 ms elsewhere
  timer_f:
    type: duration
    default: 128s
    about: When a REGISTER with no final response has timed out; 128 s on 3GPP access, 32 s elsewhere
  reg_await_auth:
    type: duration
    default: 4min
    about: How long a challenge and its temporary SAs last
  sa_margin:
    type: duration
    default: 30s
    about: How long SAs outlive the registration that they serve

define:
  aka: ue.mechanism == 'ims-aka'
  digest: ue.mechanism == 'digest'
  digest_tls: ue.mechanism == 'digest-tls'
  giba: ue.mechanism == 'giba'
  nass_bundled: ue.mechanism == 'nass-bundled'
  lossy_reason: "'this capture loses frames, and may have lost a message that would put this right'"
  stripped_reason: "'the capture looks as if its ESP had been stripped by decryption'"
  relay_reason: "'the first proxy acts like an SBC before the P-CSCF, so the roles are unsure'"
  is_aka_challenge(auth): auth.algorithm.lower().startsWith('akav')
