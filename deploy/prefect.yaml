# Deployments for a work pool whose workers have wasteroute installed. docs/deployment.md has the commands.
# WASTEROUTE_CITY is the folder that holds wasteroute.toml, as the workers see it.
name: wasteroute

build:
  - wasteroute.deployed.locate_city:
      id: city

# Stay in the worker's empty folder: Prefect puts this one first on Python's path, where a calendar.py of the
# city's would stand in for Python's own. The run moves to WASTEROUTE_WORKING_FOLDER once it is loaded.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: .

definitions:
  pool: &pool
    name: wasteroute
    job_variables:
      env:
        WASTEROUTE_WORKING_FOLDER: "{{ city.folder }}"
        PYTHONSAFEPATH: "1" # for the processes that a run starts from there
        PREFECT_FLOWS_HEARTBEAT_FREQUENCY: "30" # seconds; a night that misses three is started again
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
      config: "{{ city.folder }}"
    schedules:
      - *evening

  # In place of the one above: a run, a state and an alert per district. Put in your own names.
  - name: per-district
    entrypoint: wasteroute.deployed.nightly
    work_pool: *pool
    parameters:
      config: "{{ city.folder }}"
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
      config: "{{ city.folder }}"
