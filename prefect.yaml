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
    # A tick that falls during a run is dropped: the next one finds any later change.
    concurrency_limit:
      limit: 1
      collision_strategy: CANCEL_NEW
    work_pool:
      name: siltools
      job_variables:
        env:
          DO_NOT_TRACK: "1"
          PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"
