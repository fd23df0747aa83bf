# Three replicas and PostgreSQL behind Envoy, on 127.0.0.1:8443. See docs/deployment.md for the files in ./secrets.
services:
  equicore-replicas:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    image: equicore:0.3.0
    restart: unless-stopped
    deploy:
      replicas: 3
    environment:
      EQUICORE_ALLOW_PLAINTEXT: "true" # Envoy ends TLS, and the replicas publish no port
      EQUICORE_TOKEN_FILE: /etc/equicore/tokens
      EQUICORE_DRAIN_DELAY_SECONDS: "3"
      EQUICORE_HISTORY_URL: postgresql://equicore:${POSTGRES_PASSWORD:?set it in deploy/.env}@postgres/equicore
      EQUICORE_MAX_MEMORY_BYTES: "2684354560"
    mem_limit: 6g
    volumes: ["./secrets/equicore:/etc/equicore:ro"] # a folder, so that a replaced file shows
    depends_on:
      postgres: { condition: service_healthy }
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 30s

  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: equicore
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in deploy/.env}
    volumes: ["history:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, equicore]
      interval: 2s
      retries: 30

  envoy:
    image: envoyproxy/envoy:v1.40.0
    restart: unless-stopped
    entrypoint: [bash, /etc/envoy/run.sh, --config-path, /etc/envoy/envoy.yaml]
    user: "65532"
    mem_limit: 2g
    stop_grace_period: 30s
    ports: ["127.0.0.1:8443:8443"]
    volumes: ["./envoy:/etc/envoy:ro", "./secrets/tls:/etc/tls:ro"]
    read_only: true
    cap_drop: [ALL]
    depends_on: [equicore-replicas]

volumes:
  history:
