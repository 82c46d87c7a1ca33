# Annal as separate services on one NATS server: docker compose up --build
name: annal

x-annal: &annal
  build: { context: ., dockerfile: infra/Dockerfile }
  init: true
  restart: unless-stopped
  stop_grace_period: 35s
  environment:
    ANNAL_NATS: nats://nats:4222
    ANNAL_SET: nats.monitor_url=http://nats:8222
  depends_on:
    nats: { condition: service_healthy }

services:
  nats:
    image: nats:2.14.0-alpine
    command: [--config, /etc/nats/annal.conf]
    restart: unless-stopped
    environment:
      GOMEMLIMIT: 256MiB
    volumes:
      - ./infra/nats/nats.conf:/etc/nats/annal.conf:ro
      - log:/data
    healthcheck:
      test: [CMD, wget, -q, --spider, 'http://127.0.0.1:8222/healthz']
      interval: 2s
      retries: 30

  controller:
    <<: *annal
    command: [controller]

  data-node:
    <<: *annal
    command: [data-node, --name, data-1]
    volumes:
      - indices:/data

  gateway:
    <<: *annal
    # Only the other containers and this machine's loopback can reach the port.
    command: [gateway, --insecure]
    ports:
      - 127.0.0.1:9200:9200
    healthcheck:
      test:
        - CMD
        - node
        - -e
        - fetch('http://127.0.0.1:9200/_cluster/health?wait_for_status=yellow&timeout=2s').then((r) => process.exit(r.ok ? 0:1))
      interval: 5s
      retries: 12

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
  log:
  indices:
