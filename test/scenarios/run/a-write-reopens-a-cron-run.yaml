pipelines:
  - pipeline: {id: report}
    schedule: {cron: 0 6 * * *}
    validation: {rules: [{key: rows, check: gte, field: count, value: 10}]}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T05:00:00Z
end: 2026-03-02T12:00:00Z
steps:
  - {at: 2026-03-02T08:00:00Z, sensor: rows, data: {count: 9}}
  - {at: 2026-03-02T09:00:00Z, sensor: rows, data: {count: 10}}
  - {at: 2026-03-02T10:00:00Z, sensor: rows, data: {count: 11}}
expect:
  - {event: VALIDATION_EXHAUSTED, at: 2026-03-02T07:00:00Z}
  - {event: JOB_STARTED, at: 2026-03-02T09:00:00Z}
  - {event: SCHEDULE_MISSED, count: 0}
