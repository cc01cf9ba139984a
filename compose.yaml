# Not run: this file was written where no Docker engine was at hand.
# Fill in .env first (see .env.example), and add POSTGRES_PASSWORD, of letters and digits.
services:
  headroom:
    build: .
    env_file: .env
    environment:
      HOST: 0.0.0.0
      PORT: 3000
      DATABASE_URL: postgresql://headroom:${POSTGRES_PASSWORD:?set it in .env}@postgres/headroom
    ports: ['3000:3000']
    depends_on:
      postgres: { condition: service_healthy }
    restart: unless-stopped
    stop_grace_period: 60s

  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: headroom
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      test: pg_isready --host=127.0.0.1 --username=headroom
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  postgres:
