# Deployments for a work pool whose workers have wasteroute installed. docs/deployment.md has the commands.
# WASTEROUTE_CITY is the folder that holds wasteroute.toml, as the workers see it.
name: wasteroute

pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ $WASTEROUTE_CITY }}"

definitions:
  pool: &pool
    name: wasteroute
    job_variables:
      env:
        PYTHONSAFEPATH: "1" # nothing in the city's folder may stand in for an installed package
        DO_NOT_TRACK: "1"
        PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
        PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS: "false"
  # Use the config's time zone here. Its schedule.cron is for `wasteroute serve`; the rest of [schedule] applies.
  evening: &evening
    cron: "0 22 * * *"
    timezone: Europe/Amsterdam

deployments:
  - name: all-districts
    entrypoint: wasteroute.deployed.nightly
    work_pool: *pool
    parameters:
      config: "{{ $WASTEROUTE_CITY }}"
    schedules:
      - *evening

  # In place of the one above: a run, a state and an alert per district. Put in your own names.
  - name: per-district
    entrypoint: wasteroute.deployed.nightly
    work_pool: *pool
    parameters:
      config: "{{ $WASTEROUTE_CITY }}"
    schedules:
      - <<: *evening
        slug: north
        parameters:
          districts: [north]
      - <<: *evening
        slug: south
        cron: "30 22 * * *"
        parameters:
          districts: [south]

  - name: on-demand
    entrypoint: wasteroute.deployed.backfill
    work_pool: *pool
    parameters:
      config: "{{ $WASTEROUTE_CITY }}"
