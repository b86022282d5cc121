pipelines:
  - pipeline: {id: prompt}
    schedule: {trigger: {key: landed, check: exists, deadline: "09:00"}}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
  - pipeline: {id: tardy}
    schedule: {trigger: {key: landed, check: exists, deadline: "09:00"}}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T12:00:00Z
steps:
  - {at: 2026-03-02T08:50:00Z, outage: all, for: 22m}
  - {at: 2026-03-02T08:55:00Z, pipeline: prompt, sensor: landed, data: {rows: 1}}
  - {at: 2026-03-02T09:05:00Z, pipeline: tardy, sensor: landed, data: {rows: 1}}
  - {at: 2026-03-02T10:00:00Z, pipeline: tardy, rerun: 2026-03-02}
expect:
  - {event: JOB_STARTED, pipeline: prompt, at: 2026-03-02T09:12:00Z}
  - {event: SENSOR_DEADLINE_EXPIRED, pipeline: prompt, count: 0}
  - {event: SENSOR_DEADLINE_EXPIRED, pipeline: tardy}
  - {event: JOB_STARTED, pipeline: tardy, at: 2026-03-02T10:00:00Z}
