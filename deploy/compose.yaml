# A Prefect server on PostgreSQL, and a worker that plans the city in $WASTEROUTE_CITY. See docs/deployment.md.
name: wasteroute

x-wasteroute: &wasteroute
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped

x-client: &client
  PREFECT_API_URL: http://server:4200/api
  WASTEROUTE_CITY: /city

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: prefect
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password of letters and digits}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --username=prefect, --host=127.0.0.1]
      interval: 5s
      retries: 20

  server:
    <<: *wasteroute
    command: prefect server start --host 0.0.0.0
    environment:
      PREFECT_SERVER_DATABASE_CONNECTION_URL: postgresql+asyncpg://prefect:${POSTGRES_PASSWORD}@postgres/prefect
      PREFECT_SERVER_UI_API_URL: /api
    ports:
      - 127.0.0.1:4200:4200 # it has no login: do not open it to a network
    depends_on:
      postgres: { condition: service_healthy }
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as u; u.urlopen('http://127.0.0.1:4200/api/health')"]
      interval: 5s
      retries: 60

  worker:
    <<: *wasteroute
    command: prefect worker start --pool wasteroute --type process --install-policy never
    environment: *client
    volumes:
      # In the short form, a bare name would be taken for a new, empty volume.
      - type: bind
        source: ${WASTEROUTE_CITY:?give the full path of the folder that holds wasteroute.toml}
        target: /city
        bind: { create_host_path: false }
      - cache:/home/wasteroute/.cache
    depends_on:
      server: { condition: service_healthy }

  # Runs once. It fails and starts again until the worker has made the pool.
  deployments:
    <<: *wasteroute
    restart: on-failure:10
    working_dir: /tmp
    command: prefect --no-prompt deploy --prefect-file /etc/wasteroute/prefect.yaml --name all-districts --name on-demand
    environment: *client
    volumes:
      - ./prefect.yaml:/etc/wasteroute/prefect.yaml:ro
    depends_on:
      - worker

volumes:
  postgres:
  cache:
