# Two networks, each with a router and an RBC. Only the eastern router is on both.
# COMPOSE_FILE=deploy/two-sites.yaml deploy/up
version: "3.8"

x-role: &role
  image: etcs-lab
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  networks: [west]
  environment:
    RUST_LOG: ${RUST_LOG:-info,zenoh=off}
    ETCS_LAB_LOG_FORMAT: ${ETCS_LAB_LOG_FORMAT:-text}
    ETCS_LAB_TOKEN: ${ETCS_LAB_TOKEN:-}

services:
  router-west:
    <<: *role
    command: router --listen tcp/0.0.0.0:7447
  lab:
    <<: *role
    command: >-
      lab ${ETCS_LAB_SCENARIO:-lessons/handover} --connect tcp/router-west:7447 --place rbc/0=rbc-west --place rbc=rbc-east
      --address 0.0.0.0 --host-name localhost --port ${ETCS_LAB_PORT:-8026} --record /recordings/run.mcap
    ports: ["127.0.0.1:${ETCS_LAB_PORT:-8026}:${ETCS_LAB_PORT:-8026}"]
    volumes: ["recordings:/recordings"]
  world:
    <<: *role
    command: world --connect tcp/router-west:7447
  interlocking:
    <<: *role
    command: interlocking --connect tcp/router-west:7447
  dispatcher:
    <<: *role
    command: dispatcher --connect tcp/router-west:7447
  onboard:
    <<: *role
    command: onboard --connect tcp/router-west:7447
  dmi:
    <<: *role
    command: dmi --connect tcp/router-west:7447
  rbc-west:
    <<: *role
    command: rbc --name rbc-west --connect tcp/router-west:7447

  router-east:
    <<: *role
    command: router --listen tcp/0.0.0.0:7447 --connect tcp/router-west:7447
    networks: [east, west]
  rbc-east:
    <<: *role
    command: rbc --name rbc-east --connect tcp/router-east:7447
    networks: [east]

networks:
  west:
  east:

volumes:
  recordings:
