# The stream is behind, and the trigger's row has moved on. Each run still reads the write that opened it.
pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}}
    validation: {rules: [{key: landed, check: gte, field: rows, value: 1}]}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-05T07:00:00Z
end: 2026-03-05T10:00:00Z
steps:
  - {at: 2026-03-05T07:59:00Z, outage: stream, for: 11m}
  - {at: 2026-03-05T08:00:00Z, sensor: landed, data: {date: "2026-03-02", rows: 1}}
  - {at: 2026-03-05T08:01:00Z, sensor: landed, data: {date: "2026-03-03", rows: 2}}
  - {at: 2026-03-05T08:02:00Z, sensor: landed, data: {date: "2026-03-04", rows: 3}}
  - {at: 2026-03-05T09:00:00Z, redeliver: true}
expect:
  - {event: JOB_STARTED, at: [2026-03-05T08:10:00Z, 2026-03-05T08:10:00Z, 2026-03-05T08:10:00Z]}
  - {event: LATE_DATA_ARRIVAL, count: 0}
