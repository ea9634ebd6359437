# The production shape. Never run by this project's checks, which have no Docker engine.
# Put POSTGRES_PASSWORD, ENCRYPTION_KEY and PUBLIC_URL in .env, as docs/running/deployment.md shows.
name: waystation

x-waystation: &waystation
  build: .
  restart: unless-stopped
  init: true
  stop_grace_period: 40s
  # Any other setting in .env reaches both halves.
  env_file: .env
  environment:
    DATABASE_URL: postgres://waystation:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/waystation
    TEMPORAL_ADDRESS: temporal:7233
    TEMPORAL_NAMESPACE: waystation
    TEMPORAL_UI_URL: ${TEMPORAL_UI_URL:-http://127.0.0.1:8233}
    ENCRYPTION_KEY: ${ENCRYPTION_KEY:?set it in .env}
    PUBLIC_URL: ${PUBLIC_URL:?set it in .env}
    HOST: 0.0.0.0
    PORT: "8080"
    DATA_DIR: /data
    BACKUP_DIR: /data/backups
    # A proxy on the host reaches the published port from the network's gateway, not from 127.0.0.1.
    TRUSTED_PROXIES: 172.28.90.1${TRUSTED_PROXIES:+,${TRUSTED_PROXIES}}
  volumes:
    - waystation:/data

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    command: ["postgres", "-c", "max_connections=200"]
    shm_size: 256mb
    environment:
      POSTGRES_USER: waystation
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, which the image's first-start server does not listen on.
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "waystation"]
      interval: 3s
      retries: 40

  temporal:
    # Creates its two databases in the same PostgreSQL, and keeps their schemas current.
    image: temporalio/auto-setup:1.29.1
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      DB: postgres12
      DB_PORT: "5432"
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: waystation
      POSTGRES_PWD: ${POSTGRES_PASSWORD:?set it in .env}
      TEMPORAL_ADDRESS: temporal:7233
      DYNAMIC_CONFIG_FILE_PATH: /etc/temporal/waystation.yaml
    configs:
      - source: temporal
        target: /etc/temporal/waystation.yaml
    healthcheck:
      test: ["CMD", "temporal", "operator", "cluster", "health"]
      interval: 5s
      retries: 40

  temporal-ui:
    image: temporalio/ui:2.34.0
    restart: unless-stopped
    depends_on:
      - temporal
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_DEFAULT_NAMESPACE: waystation
    ports:
      # It has no sign-in, so it stays on loopback.
      - 127.0.0.1:8233:8080

  api:
    <<: *waystation
    command: ["api"]
    # Not on Temporal: orders are taken while it is down.
    depends_on:
      postgres:
        condition: service_healthy
    ports:
      # Put a proxy with TLS in front of it.
      - 127.0.0.1:8080:8080
    healthcheck:
      test:
        ["CMD", "node", "-e", "fetch('http://127.0.0.1:8080/readyz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
      interval: 15s
      start_period: 30s

  worker:
    <<: *waystation
    command: ["worker"]
    depends_on:
      temporal:
        condition: service_healthy

networks:
  default:
    ipam:
      config:
        - subnet: 172.28.90.0/24
          gateway: 172.28.90.1

configs:
  temporal:
    content: |
      frontend.enableServerVersionCheck: [{ value: false }]
      history.transferProcessorMaxPollRPS: [{ value: 1000 }]
      system.enableActivityEagerExecution: [{ value: true }]
      system.enableEagerWorkflowStart: [{ value: true }]

volumes:
  postgres:
  waystation:
