pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T12:00:00Z
steps:
  - {at: 2026-03-02T07:55:00Z, outage: stream, for: 15m}
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {rows: 1}}
  - {at: 2026-03-02T08:01:00Z, sensor: landed, data: {rows: 2}}
  - {at: 2026-03-02T08:09:59Z, sensor: landed, data: {rows: 3}}
expect:
  - {event: JOB_STARTED, at: 2026-03-02T08:10:00Z}
  - {event: LATE_DATA_ARRIVAL, count: 0}
