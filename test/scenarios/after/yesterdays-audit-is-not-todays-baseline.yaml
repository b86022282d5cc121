pipelines:
  - pipeline: {id: orders}
    schedule: {cron: 0 6 * * *}
    postRun: {rules: [{key: audit, check: gte, field: sensor_count, value: 100}]}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T05:00:00Z
end: 2026-03-04T12:00:00Z
steps:
  - {at: 2026-03-02T06:10:00Z, sensor: audit, data: {sensor_count: 500}}
  - {at: 2026-03-03T06:10:00Z, sensor: audit, data: {sensor_count: 7}}
  - {at: 2026-03-04T07:00:00Z, redeliver: true}
expect:
  - {event: POST_RUN_PASSED, at: 2026-03-02T06:10:00Z}
  - {event: POST_RUN_FAILED, at: 2026-03-03T06:10:00Z, contains: ["is 7, needs at least 100"]}
  - {event: POST_RUN_SENSOR_MISSING, at: 2026-03-04T08:00:00Z}
  - {event: POST_RUN_BASELINE_CAPTURED, count: 2}
  - {event: POST_RUN_DRIFT, count: 0}
  - {event: JOB_STARTED, count: 3}
