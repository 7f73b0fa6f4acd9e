# Deploys the main flow to a work pool; docs/operating.md has the steps.
# Set SILTOOLS_PROJECT to the project's absolute path, as the worker sees it, before deploying.
name: siltools

# The flow is imported from the installed package, so the worker has nothing to fetch.
pull: []

deployments:
  - name: plant
    description: Reruns the SIL assessment whenever the project's files have changed.
    entrypoint: siltools_flows.assess.assess_project
    parameters:
      project: "{{ $SILTOOLS_PROJECT }}"
    schedules:
      - interval: 900
    # No limit: Prefect never frees the slot of a run that died with its server. The database's
    # lock keeps runs apart. Start the worker with --limit 1, so that ticks wait without a process.
    concurrency_limit: null
    work_pool:
      name: siltools
      job_variables:
        env:
          DO_NOT_TRACK: "1"
          PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
