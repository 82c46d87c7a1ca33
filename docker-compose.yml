# Annal as a cluster with tiers, on three NATS servers: docker compose up --build
name: annal

x-nats: &nats
  image: nats:2.14.0-alpine
  restart: unless-stopped
  entrypoint:
    - nats-server
    - --config=/etc/nats/annal.conf
    - --store_dir=/data
    - --http_port=8222
    - --cluster_name=annal
    - --cluster=nats://0.0.0.0:6222
    - --routes=nats://nats-1:6222,nats://nats-2:6222,nats://nats-3:6222
  environment:
    GOMEMLIMIT: 256MiB
  healthcheck:
    test: [CMD, wget, -q, --spider, 'http://127.0.0.1:8222/healthz']
    interval: 2s
    retries: 30

x-nats-config: &nats-config ./infra/nats/nats.conf:/etc/nats/annal.conf:ro

x-environment: &environment
  ANNAL_NATS: nats://nats-1:4222,nats://nats-2:4222,nats://nats-3:4222
  ANNAL_SET: nats.monitor_url=http://nats-1:8222
  ANNAL_PATH_REPO: /snapshots

x-annal: &annal
  build: { context: ., dockerfile: infra/Dockerfile }
  init: true
  restart: unless-stopped
  stop_grace_period: 35s
  environment: *environment
  depends_on:
    nats-1: { condition: service_healthy }
    nats-2: { condition: service_healthy }
    nats-3: { condition: service_healthy }

x-probe: &probe
  interval: 5s
  timeout: 10s
  retries: 12

# A data node has no port of its own. It is healthy once the gateway gets an answer from it.
x-data-node: &data-node
  <<: *annal
  command: [data-node]
  depends_on:
    controller: { condition: service_healthy }
  healthcheck:
    <<: *probe
    test:
      - CMD
      - node
      - -e
      - fetch('http://gateway:9200/_nodes/' + process.env.ANNAL_NAME).then((r) => r.json()).then((b) => process.exit(b._nodes.successful ? 0:1))

services:
  nats-1:
    <<: *nats
    command: [--name=nats-1]
    volumes: [*nats-config, 'nats-1:/data']

  nats-2:
    <<: *nats
    command: [--name=nats-2]
    volumes: [*nats-config, 'nats-2:/data']

  nats-3:
    <<: *nats
    command: [--name=nats-3]
    volumes: [*nats-config, 'nats-3:/data']

  gateway:
    <<: *annal
    # Only the other containers and this machine's loopback can reach the port.
    command: [gateway, --insecure, --signing-key, /data/signing-key.pem]
    ports:
      - 127.0.0.1:9200:9200
    volumes: ['keys:/data', 'snapshots:/snapshots']
    healthcheck:
      <<: *probe
      test: [CMD, node, -e, "fetch('http://127.0.0.1:9200/').then((r) => process.exit(r.ok ? 0:1))"]

  controller:
    <<: *annal
    command: [controller]
    volumes: ['snapshots:/snapshots']
    healthcheck:
      <<: *probe
      test:
        - CMD
        - node
        - -e
        - fetch('http://gateway:9200/_cluster/health').then((r) => r.json()).then((b) => process.exit(b.discovered_cluster_manager ? 0:1))

  hot:
    <<: *data-node
    environment: { <<: *environment, ANNAL_NAME: hot, ANNAL_ROLES: 'data_hot,data_content' }
    volumes: ['hot:/data', 'snapshots:/snapshots']

  warm:
    <<: *data-node
    environment: { <<: *environment, ANNAL_NAME: warm, ANNAL_ROLES: 'data_warm,data_cold' }
    volumes: ['warm:/data', 'snapshots:/snapshots']

  frozen:
    <<: *data-node
    environment: { <<: *environment, ANNAL_NAME: frozen, ANNAL_ROLES: data_frozen }
    volumes: ['frozen:/data', 'snapshots:/snapshots']

  # What the benchmark compares Annal with: docker compose --profile bench up opensearch
  opensearch:
    profiles: [bench]
    image: opensearchproject/opensearch:3.9.0
    environment:
      discovery.type: single-node
      DISABLE_SECURITY_PLUGIN: 'true'
      DISABLE_INSTALL_DEMO_CONFIG: 'true'
      OPENSEARCH_JAVA_OPTS: -Xms1g -Xmx1g
    ports:
      - 127.0.0.1:9201:9200

volumes:
  nats-1:
  nats-2:
  nats-3:
  keys:
  hot:
  warm:
  frozen:
  snapshots:
