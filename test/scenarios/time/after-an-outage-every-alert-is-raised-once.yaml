pipelines:
  - pipeline: {id: report}
    schedule: {cron: 0 6 * * *}
    sla: {deadline: "09:00", expectedDuration: 30m}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T05:00:00Z
end: 2026-03-04T12:00:00Z
steps:
  - {at: 2026-03-02T05:30:00Z, outage: all, for: 49h}
expect:
  - {event: SCHEDULE_MISSED, at: [2026-03-04T06:30:00Z, 2026-03-04T06:30:00Z], within: 5m}
  - {event: SLA_BREACH, at: [2026-03-04T06:30:00Z, 2026-03-04T06:30:00Z], within: 5m}
  - {event: SLA_WARNING, count: 0}
  - {event: JOB_STARTED, at: 2026-03-04T06:30:00Z, within: 5m, contains: ['"date":"2026-03-04"']}
  - {event: SLA_MET, date: 2026-03-04}
