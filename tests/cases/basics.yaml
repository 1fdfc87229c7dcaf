- name: a whole life with nothing wrong
  flow: |
    attach
    wait 3000s
    refresh
    wait 3000s
    reauthenticate
    deregister
  exit: 0
  outcome: deregistered
  diagnosis: none
  inconclusive: []
  json: {captures.0.sip_messages: 16, captures.0.esp_opened: 14, ues.0.mechanism: ims-aka}

- name: a late refresh, in fragments inside GTP-U
  layers: fragment gtp-u vlan
  flow: |
    attach
    wait 3100s
    refresh
  exit: 1
  outcome: registered
  findings: [ue.refresh.on-time]

- name: no key
  flow: |
    with keys=none
    attach
    wait 3100s
    refresh
  exit: 3

- name: a wrong key
  flow: |
    with keys=wrong
    attach
    wait 3100s
    refresh
  exit: 3
