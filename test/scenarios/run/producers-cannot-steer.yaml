pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}, exclude: {dates: [2026-03-01]}}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T12:00:00Z
steps:
  - {at: 2026-03-02T08:00:00Z, item: {PK: "PIPELINE#orders", SK: CONFIG, format: 1, body: "{}"}}
  - {at: 2026-03-02T08:00:00Z, item: {PK: "PIPELINE#orders", SK: "2026-03-02", signal: succeeded, pending: pause, _due: due, _dueAt: 1}}
  - {at: 2026-03-02T08:00:00Z, item: {PK: "PIPELINE#orders", SK: "SENSOR#x", outbox: '[{"name":"SLA_BREACH","detail":{"eventId":"x"}}]'}}
  - {at: 2026-03-02T08:01:00Z, item: {PK: "PIPELINE#orders", SK: "RERUN_REQUEST#stream#2026-03-01", force: true}}
  - {at: 2026-03-02T09:00:00Z, sensor: landed, data: {rows: 1}}
expect:
  - {event: SLA_BREACH, count: 0}
  - {event: WATCHDOG_DEGRADED, count: 0}
  - {event: RERUN_REJECTED, date: 2026-03-01}
  - {event: JOB_STARTED, at: 2026-03-02T09:00:00Z}
