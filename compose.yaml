# Put POSTGRES_PASSWORD and POSTERN_TRACKER_ADDRESS into a file named .env. See docs/deployment.md.
services:
  postern:
    build: .
    init: true
    restart: unless-stopped
    # Time for the mails in flight.
    stop_grace_period: 3m
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: [no-new-privileges:true]
    environment:
      POSTERN_DATABASE_URL: postgres://postern@postgres/postern
      PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTERN_TRACKER_ADDRESS: ${POSTERN_TRACKER_ADDRESS:?set it in .env}
      POSTERN_OUTGOING_RELAY: ${POSTERN_OUTGOING_RELAY:-}
    ports:
      - '25:2525'
      - '127.0.0.1:8025:8025'
    volumes:
      - data:/data
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: postern
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, postern]
      interval: 5s
      retries: 12

volumes:
  data:
  postgres:
