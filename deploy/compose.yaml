# One node and its Redis. See docs/guides/deployment.md.
name: tenure

services:
  tenure:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    environment:
      TENURE_SECRET: ${TENURE_SECRET:?set it to the output of openssl rand -hex 32}
      TENURE_ADMIN_TOKEN: ${TENURE_ADMIN_TOKEN:?set it to the output of openssl rand -hex 32}
    volumes:
      - ./settings.yaml:/etc/tenure/tenure.yaml:ro
    ports:
      - 127.0.0.1:9400:9400
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 25s
    restart: unless-stopped
    depends_on:
      redis:
        condition: service_healthy

  redis:
    image: redis:7
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  redis:
