pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}}
    job: {type: http, config: {url: "https://jobs.example.com/start"}, maxRetries: 4, retryDelay: 5m}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T10:00:00Z
jobs: {orders: [{result: failed}]}
steps:
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {rows: 5}}
expect:
  - {event: JOB_STARTED, at: [2026-03-02T08:00:00Z, 2026-03-02T08:05:00Z, 2026-03-02T08:15:00Z, 2026-03-02T08:30:00Z, 2026-03-02T08:45:00Z]}
  - {event: RETRY_EXHAUSTED, at: 2026-03-02T08:45:00Z}
