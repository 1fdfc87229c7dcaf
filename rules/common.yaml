# Settings and definitions that the other rule files share.
format: 1

settings:
  patience:
    type: duration
    default: 60s
    about: How long a "shall" with no stated time may take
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
  is_aka_challenge(auth): auth.algorithm.lower().startsWith('akav')
