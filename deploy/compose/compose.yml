# Postgres, NATS and two nodes, on ports 8080 and 8081. In this folder:
#
#   (umask 077; for name in POSTGRES_PASSWORD NATS_TOKEN ROOT_KEY; do echo "$name=$(openssl rand -hex 24)"; done >.env)
#   echo "ENCRYPTION_KEYS=$(openssl rand -base64 32)" >>.env
#   docker compose up --build --wait
name: keyledger

x-node: &node
  build:
    context: ../..
    dockerfile: deploy/Dockerfile
  environment:
    KEYLEDGER_DATABASE_URL: postgres://keyledger:${POSTGRES_PASSWORD:?see the top of compose.yml}@postgres/keyledger
    KEYLEDGER_NATS_URL: nats://${NATS_TOKEN:?see the top of compose.yml}@nats:4222
    KEYLEDGER_ROOT_KEY: ${ROOT_KEY:?see the top of compose.yml}
    KEYLEDGER_ENCRYPTION_KEYS: ${ENCRYPTION_KEYS:?see the top of compose.yml}
  depends_on:
    postgres: { condition: service_healthy }
    nats: { condition: service_started }
  healthcheck:
    test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/readyz"]
    interval: 5s
    start_period: 1m
  read_only: true
  volumes: [/tmp] # `audit replay` and `audit review` need temporary files.
  cap_drop: [ALL]
  stop_grace_period: 1m
  restart: unless-stopped

services:
  node-1:
    <<: *node
    ports: ["127.0.0.1:8080:8080"]

  node-2:
    <<: *node
    ports: ["127.0.0.1:8081:8080"]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: keyledger
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, since the server that sets up a new database listens on its socket alone.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, keyledger]
      interval: 2s
      start_period: 1m
    restart: unless-stopped

  nats:
    image: nats:2
    command: [--jetstream, --store_dir, /data, --auth, "${NATS_TOKEN}"]
    volumes: ["nats:/data"]
    restart: unless-stopped

volumes:
  postgres:
  nats:
