pipelines:
  - pipeline: {id: report}
    schedule: {cron: 0 6 * * *, trigger: {key: landed, check: exists}}
    sla: {deadline: "09:00"}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T05:00:00Z
end: 2026-03-03T12:00:00Z
steps:
  - {at: 2026-03-02T05:30:00Z, pause: report}
  - {at: 2026-03-03T06:30:00Z, resume: report}
expect:
  - {event: PIPELINE_RESUMED, contains: ['"passedOver":["2026-03-02","2026-03-03"]']}
  - {event: SLA_BREACH, count: 0}
  - {event: SCHEDULE_MISSED, count: 0}
