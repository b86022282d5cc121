pipelines:
  - pipeline: {id: dag}
    schedule: {trigger: {key: landed, check: exists}}
    job: {type: airflow, config: {url: "https://airflow.example.com", dagID: etl}}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T12:00:00Z
jobs: {dag: [{takes: 61m1s}]}
steps:
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {rows: 1}}
expect:
  - {event: JOB_COMPLETED, at: 2026-03-02T09:01:01Z, within: 60s}
