# From the repository's root: docker build -f deploy/Dockerfile -t wasteroute .
FROM python:3.12-slim AS build
RUN pip install --no-cache-dir uv
WORKDIR /source
COPY . .
RUN UV_PROJECT_ENVIRONMENT=/opt/wasteroute uv sync --frozen --no-dev --no-editable --all-extras --compile-bytecode

FROM python:3.12-slim
RUN apt-get update && apt-get install --yes --no-install-recommends libexpat1 && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 wasteroute
COPY --from=build /opt/wasteroute /opt/wasteroute
COPY deploy/prefect.yaml /etc/wasteroute/prefect.yaml
ENV PATH=/opt/wasteroute/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    DO_NOT_TRACK=1 \
    PREFECT_SERVER_ANALYTICS_ENABLED=false \
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY=false \
    PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS=false \
    PREFECT_SERVER_UI_STATIC_DIRECTORY=/home/wasteroute/ui
USER wasteroute
# Made here so that a volume mounted on it belongs to this user. It keeps the compiled solver.
RUN mkdir /home/wasteroute/.cache
WORKDIR /city
CMD ["wasteroute", "--help"]
