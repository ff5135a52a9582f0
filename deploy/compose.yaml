# One container a role. They may start in any order. `deploy/up` builds the image and starts them.
version: "3.8"

x-role: &role
  image: etcs-lab
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  environment:
    RUST_LOG: ${RUST_LOG:-info,zenoh=off}
    ETCS_LAB_LOG_FORMAT: ${ETCS_LAB_LOG_FORMAT:-text}
    ETCS_LAB_TOKEN: ${ETCS_LAB_TOKEN:-}

services:
  lab:
    <<: *role
    command: >-
      lab ${ETCS_LAB_SCENARIO:-lessons/combine-opposite} --listen tcp/0.0.0.0:7447
      --address 0.0.0.0 --host-name localhost --port ${ETCS_LAB_PORT:-8026} --record /recordings/run.mcap
    ports: ["127.0.0.1:${ETCS_LAB_PORT:-8026}:${ETCS_LAB_PORT:-8026}"]
    volumes: ["recordings:/recordings"]
  world:
    <<: *role
    command: world --connect tcp/lab:7447
  interlocking:
    <<: *role
    command: interlocking --connect tcp/lab:7447
  rbc:
    <<: *role
    command: rbc --connect tcp/lab:7447
  dispatcher:
    <<: *role
    command: dispatcher --connect tcp/lab:7447
  onboard:
    <<: *role
    command: onboard --connect tcp/lab:7447
  dmi:
    <<: *role
    command: dmi --connect tcp/lab:7447
  ato:
    <<: *role
    command: ato --connect tcp/lab:7447
  driverless:
    <<: *role
    command: driverless --connect tcp/lab:7447

volumes:
  recordings:
