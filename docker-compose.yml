# Carillon on PostgreSQL, Redis and S3. Put the four secrets in .env first: docs/deployment.md shows how.
version: '3.9'

# These outrank .env, from which every other setting is passed on.
x-settings: &settings
  CARILLON_HOST: 0.0.0.0
  CARILLON_PORT: '3000'
  CARILLON_DATA: /data
  CARILLON_DATABASE_URL: postgresql://carillon:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/carillon
  CARILLON_REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379
  CARILLON_S3_ENDPOINT: http://store:9000
  CARILLON_S3_ACCESS_KEY: carillon
  CARILLON_S3_SECRET_KEY: ${STORE_PASSWORD:?set it in .env}

x-carillon: &carillon
  build: .
  env_file: .env
  init: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  stop_grace_period: 15s

x-after-migration: &after-migration
  migrate:
    condition: service_completed_successfully
  redis:
    condition: service_healthy

services:
  migrate:
    <<: *carillon
    command: migrate
    environment: *settings
    healthcheck:
      disable: true
    depends_on:
      postgres:
        condition: service_healthy
      store:
        condition: service_healthy

  api:
    <<: *carillon
    command: api
    restart: unless-stopped
    environment:
      <<: *settings
      CARILLON_ADMIN_KEY: ${CARILLON_ADMIN_KEY:?set it in .env}
    ports:
      - 127.0.0.1:${CARILLON_PORT:-3000}:3000
    # Download counts wait here on their way to the database.
    volumes:
      - api:/data
    depends_on: *after-migration

  worker:
    <<: *carillon
    command: worker
    restart: unless-stopped
    environment:
      <<: *settings
      # Where the image's health check looks.
      CARILLON_WORKER_PORT: '3000'
    depends_on: *after-migration

  postgres:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256m
    environment:
      POSTGRES_USER: carillon
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C.UTF-8
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP: while it initialises, the image runs a temporary server on the socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=carillon]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    # BullMQ needs every key kept.
    command: redis-server --appendonly yes --maxmemory-policy noeviction --requirepass ${REDIS_PASSWORD:?set it in .env}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      retries: 12

  store:
    # A fork of MinIO, with its command and variables.
    image: pgsty/silo:RELEASE.2026-09-16T00-00-00Z
    restart: unless-stopped
    command: server /data
    environment:
      MINIO_ROOT_USER: carillon
      MINIO_ROOT_PASSWORD: ${STORE_PASSWORD:?set it in .env}
    volumes:
      - store:/data
    healthcheck:
      # MinIO's images have had curl in some releases and only mc in others.
      test: [CMD-SHELL, 'curl --fail --silent http://127.0.0.1:9000/minio/health/live || mc ready local']
      interval: 5s
      retries: 12

volumes:
  api:
  postgres:
  redis:
  store:
