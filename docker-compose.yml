# Written by `nnnmesh deploy compose`. Put your own changes in docker-compose.override.yml.
#
#   docker compose up --detach                                    the mesh
#   docker compose run --rm tool status
#   cat docker/telemetry.env >> .env                              from now on with Jaeger and Prometheus
#
# `certs` makes the certificates, renews those near their end, and exits. `tool` is nnnmesh, as an operator.
x-hardened: &hardened
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  tmpfs: ["/tmp:size=64m,mode=1777"]
  pids_limit: 512
  logging: {driver: json-file, options: {max-size: "10m", max-file: "3"}}
x-service: &service
  <<: *hardened
  restart: unless-stopped
  depends_on:
    certs: {condition: service_completed_successfully}
x-settings: &settings
  NNNMESH_CERTS: /certs
  OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: "${OTEL_EXPORTER_OTLP_TRACES_ENDPOINT:-}"
x-agent-settings: &agent-settings
  <<: *settings
  NNNMESH_DISPATCHER: https://dispatcher:7400
  NNNMESH_FLEET: /fleet/devices.csv
services:
  certs:
    <<: *hardened
    image: nnnmesh-tool:1.0.0
    pull_policy: never
    build: {context: ".", dockerfile: docker/Dockerfile, target: tool}
    user: "0:1654"
    network_mode: none
    command: [certs, --out, /certs, --hosts, "8", --group-readable]
    volumes:
      - authority:/certs/authority
      - dispatcher-certs:/certs/dispatcher
      - solver-certs:/certs/solver
      - operator-certs:/certs/operator
      - viewer-certs:/certs/viewer
      - agent-0-certs:/certs/agent-0
      - agent-1-certs:/certs/agent-1
      - agent-2-certs:/certs/agent-2
      - agent-3-certs:/certs/agent-3
      - agent-4-certs:/certs/agent-4
      - agent-5-certs:/certs/agent-5
      - agent-6-certs:/certs/agent-6
      - agent-7-certs:/certs/agent-7
  dispatcher:
    <<: *service
    image: nnnmesh-dispatcher:1.0.0
    pull_policy: never
    build: {context: ".", dockerfile: docker/Dockerfile, target: dispatcher}
    environment:
      <<: *settings
      NNNMESH_EXPECTED_AGENTS: "8"
      NNNMESH_SOLVER: https://solver:7402
      NNNMESH_CONSOLE_LISTEN: "https://[::]:7401"
    ports: ["127.0.0.1:7400:7400", "127.0.0.1:7401:7401"]
    volumes: ['dispatcher-certs:/certs:ro', 'history:/data']
  solver:
    <<: *service
    image: nnnmesh-solver:1.0.0
    pull_policy: never
    build: {context: ".", dockerfile: docker/Dockerfile, target: solver}
    environment: *settings
    depends_on:
      certs: {condition: service_completed_successfully}
      dispatcher: {condition: service_healthy}
    volumes: ['solver-certs:/certs:ro']
  agent-0:
    <<: *service
    image: nnnmesh-agent:1.0.0
    pull_policy: never
    build: {context: ".", dockerfile: docker/Dockerfile, target: agent}
    environment:
      <<: *agent-settings
      NNNMESH_NAME: agent-0
      NNNMESH_ADVERTISE: https://agent-0:7403
    volumes: ['agent-0-certs:/certs:ro', 'agent-0-data:/data', './docker/fleet/agent-0:/fleet:ro']
  agent-1:
    <<: *service
    image: nnnmesh-agent:1.0.0
    pull_policy: never
    environment:
      <<: *agent-settings
      NNNMESH_NAME: agent-1
      NNNMESH_ADVERTISE: https://agent-1:7403
    volumes: ['agent-1-certs:/certs:ro', 'agent-1-data:/data', './docker/fleet/agent-1:/fleet:ro']
  agent-2:
    <<: *service
    image: nnnmesh-agent:1.0.0
    pull_policy: never
    environment:
      <<: *agent-settings
      NNNMESH_NAME: agent-2
      NNNMESH_ADVERTISE: https://agent-2:7403
    volumes: ['agent-2-certs:/certs:ro', 'agent-2-data:/data', './docker/fleet/agent-2:/fleet:ro']
  agent-3:
    <<: *service
    image: nnnmesh-agent:1.0.0
    pull_policy: never
    environment:
      <<: *agent-settings
      NNNMESH_NAME: agent-3
      NNNMESH_ADVERTISE: https://agent-3:7403
    volumes: ['agent-3-certs:/certs:ro', 'agent-3-data:/data', './docker/fleet/agent-3:/fleet:ro']
  agent-4:
    <<: *service
    image: nnnmesh-agent:1.0.0
    pull_policy: never
    environment:
      <<: *agent-settings
      NNNMESH_NAME: agent-4
      NNNMESH_ADVERTISE: https://agent-4:7403
    volumes: ['agent-4-certs:/certs:ro', 'agent-4-data:/data', './docker/fleet/agent-4:/fleet:ro']
  agent-5:
    <<: *service
    image: nnnmesh-agent:1.0.0
    pull_policy: never
    environment:
      <<: *agent-settings
      NNNMESH_NAME: agent-5
      NNNMESH_ADVERTISE: https://agent-5:7403
    volumes: ['agent-5-certs:/certs:ro', 'agent-5-data:/data', './docker/fleet/agent-5:/fleet:ro']
  agent-6:
    <<: *service
    image: nnnmesh-agent:1.0.0
    pull_policy: never
    environment:
      <<: *agent-settings
      NNNMESH_NAME: agent-6
      NNNMESH_ADVERTISE: https://agent-6:7403
    volumes: ['agent-6-certs:/certs:ro', 'agent-6-data:/data', './docker/fleet/agent-6:/fleet:ro']
  agent-7:
    <<: *service
    image: nnnmesh-agent:1.0.0
    pull_policy: never
    environment:
      <<: *agent-settings
      NNNMESH_NAME: agent-7
      NNNMESH_ADVERTISE: https://agent-7:7403
    volumes: ['agent-7-certs:/certs:ro', 'agent-7-data:/data', './docker/fleet/agent-7:/fleet:ro']
  tool:
    <<: *hardened
    image: nnnmesh-tool:1.0.0
    pull_policy: never
    profiles: [tool]
    environment:
      <<: *settings
      NNNMESH_SERVER: https://dispatcher:7400
    volumes: ['operator-certs:/certs:ro']
  jaeger:
    <<: *hardened
    image: cr.jaegertracing.io/jaegertracing/jaeger:2.16.0
    profiles: [telemetry]
    command: [--set=extensions.jaeger_storage.backends.some_storage.memory.max_traces=10000]
    environment:
      JAEGER_LISTEN_HOST: "0.0.0.0"
    ports: ["127.0.0.1:16686:16686"]
  prometheus:
    <<: *hardened
    image: prom/prometheus:v3.5.0
    profiles: [telemetry]
    ports: ["127.0.0.1:9090:9090"]
    volumes: ['./docker/prometheus.yml:/etc/prometheus/prometheus.yml:ro', 'metrics:/prometheus']
volumes:
  history: {}
  metrics: {}
  authority: {}
  dispatcher-certs: {}
  solver-certs: {}
  operator-certs: {}
  viewer-certs: {}
  agent-0-certs: {}
  agent-1-certs: {}
  agent-2-certs: {}
  agent-3-certs: {}
  agent-4-certs: {}
  agent-5-certs: {}
  agent-6-certs: {}
  agent-7-certs: {}
  agent-0-data: {}
  agent-1-data: {}
  agent-2-data: {}
  agent-3-data: {}
  agent-4-data: {}
  agent-5-data: {}
  agent-6-data: {}
  agent-7-data: {}
