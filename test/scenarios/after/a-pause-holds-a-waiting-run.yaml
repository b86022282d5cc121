pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}}
    validation: {rules: [{key: rows, check: exists}]}
    sla: {deadline: "10:00"}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T07:00:00Z
end: 2026-03-04T12:00:00Z
steps:
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {date: "2026-03-02"}}
  - {at: 2026-03-02T08:01:00Z, pause: orders}
  - {at: 2026-03-02T08:02:00Z, sensor: rows, data: {count: 1}}
  - {at: 2026-03-02T08:13:00Z, resume: orders}
  - {at: 2026-03-03T07:00:00Z, pause: orders}
  - {at: 2026-03-03T08:00:00Z, sensor: landed, data: {date: "2026-03-03"}}
  - {at: 2026-03-03T09:00:00Z, resume: orders}
  - {at: 2026-03-03T09:30:00Z, redeliver: true}
expect:
  - {event: JOB_STARTED, at: 2026-03-02T08:13:00Z}
  - {event: PIPELINE_RESUMED, count: 2}
  - {event: SLA_BREACH, at: 2026-03-04T10:00:00Z}
  - {event: TRIGGER_RECOVERED, count: 0}
