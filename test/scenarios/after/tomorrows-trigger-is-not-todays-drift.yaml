pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}}
    postRun: {rules: [{key: landed, check: gte, field: sensor_count, value: 1}]}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T07:00:00Z
end: 2026-03-03T12:00:00Z
steps:
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {sensor_count: 10}}
  - {at: 2026-03-03T08:00:00Z, sensor: landed, data: {sensor_count: 20}}
  - {at: 2026-03-03T09:00:00Z, sensor: landed, data: {sensor_count: 30}}
expect:
  - {event: JOB_STARTED, date: 2026-03-02}
  - {event: JOB_STARTED, date: 2026-03-03, count: 2}
  - {event: POST_RUN_DRIFT, at: 2026-03-03T09:00:00Z}
  - {event: RERUN_REJECTED, count: 0}
