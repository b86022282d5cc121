# Queued runs wait outside their window, and a job that outlasts its poll window gives its slot back.
pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}, evaluation: {window: 10m}}
    validation: {rules: [{key: landed, check: age_lt, field: at, value: 10m}]}
    job: {type: glue, config: {jobName: etl}, maxConcurrent: 1, jobPollWindowSeconds: 3600}
start: 2026-03-05T07:00:00Z
end: 2026-03-05T12:00:00Z
jobs: {orders: [{takes: 32m}, {result: hangs}, {takes: 5m}]}
steps:
  - {at: 2026-03-05T08:00:00Z, sensor: landed, data: {date: "2026-03-03", at: "2026-03-05T08:00:00Z"}}
  - {at: 2026-03-05T08:01:00Z, sensor: landed, data: {date: "2026-03-04", at: "2026-03-05T08:00:00Z"}}
  - {at: 2026-03-05T08:02:00Z, sensor: landed, data: {date: "2026-03-01", at: "2026-03-05T08:00:00Z"}}
expect:
  - {event: JOB_STARTED, date: 2026-03-03, at: 2026-03-05T08:00:00Z}
  - {event: JOB_STARTED, date: 2026-03-01, at: 2026-03-05T08:32:00Z}
  - {event: JOB_STARTED, date: 2026-03-04, at: 2026-03-05T09:32:00Z}
  - {event: VALIDATION_EXHAUSTED, count: 0}
