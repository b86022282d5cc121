pipelines:
  - pipeline: {id: calls}
    schedule: {trigger: {key: landed, check: exists}, period: hour}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T12:00:00Z
steps:
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {date: "2026-03-02"}}
  - {at: 2026-03-02T08:01:00Z, sensor: "landed#2026-02-30T01", data: {rows: 1}}
  - {at: 2026-03-02T08:02:00Z, sensor: landed, data: {date: "2026-03-02", hour: 24}}
  - {at: 2026-03-02T08:03:00Z, item: {PK: "PIPELINE#later", SK: "SENSOR#landed", rows: 1}}
  - at: 2026-03-02T09:00:00Z
    load: {pipeline: {id: later}, schedule: {trigger: {key: landed, check: exists}}, job: {type: http, config: {url: "https://jobs.example.com/start"}}}
  - {at: 2026-03-02T10:00:00Z, redeliver: true}
expect:
  - {event: SENSOR_REJECTED, at: [2026-03-02T08:00:00Z, 2026-03-02T08:01:00Z, 2026-03-02T08:02:00Z, 2026-03-02T08:03:00Z]}
  - {event: JOB_STARTED, count: 0}
