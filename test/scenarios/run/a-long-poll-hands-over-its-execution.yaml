# Polling every 10 s for 12 hours would overflow one execution's history.
pipelines:
  - pipeline: {id: dag}
    schedule: {trigger: {key: landed, check: exists}}
    job: {type: airflow, config: {url: "https://airflow.example.com", dagID: etl, pollInterval: 10s}}
start: 2026-03-02T00:00:00Z
end: 2026-03-02T14:00:00Z
jobs: {dag: [{takes: 12h}]}
steps:
  - {at: 2026-03-02T01:00:00Z, sensor: landed, data: {rows: 1}}
expect:
  - {event: JOB_STARTED}
  - {event: JOB_COMPLETED, at: 2026-03-02T13:00:00Z, within: 15s}
  - {event: INFRA_FAILURE, count: 0}
