pipelines:
  - pipeline: {id: dated}
    schedule: {trigger: {key: landed, check: exists}, cron: 0 8 * * *}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
  - pipeline: {id: unhurried}
    schedule: {trigger: {key: landed, check: exists}}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T07:00:00Z
end: 2026-03-03T07:00:00Z
steps:
  - {at: 2026-03-02T08:00:00Z, outage: stream, for: 18h}
  - {at: 2026-03-02T08:10:00Z, pipeline: dated, sensor: landed, data: {date: "2026-03-02"}}
  - {at: 2026-03-02T08:10:00Z, pipeline: unhurried, sensor: "landed#20260302", data: {rows: 1}}
expect:
  - {event: JOB_STARTED, pipeline: dated, at: 2026-03-02T09:00:00Z}
  - {event: JOB_STARTED, pipeline: unhurried, at: 2026-03-03T00:00:00Z}
  - {event: TRIGGER_RECOVERED, count: 2}
  - {event: SCHEDULE_MISSED, count: 0}
  - {event: LATE_DATA_ARRIVAL, count: 0}
