pipelines:
  - pipeline: {id: moved}
    schedule: {trigger: {key: landed, check: exists}}
    sla: {deadline: "10:00"}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
  - pipeline: {id: earlier}
    schedule: {cron: 0 9 * * *}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
  - pipeline: {id: later}
    schedule: {cron: 0 6 * * *}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T05:00:00Z
end: 2026-03-02T23:00:00Z
steps:
  - at: 2026-03-02T07:00:00Z
    load: {pipeline: {id: moved}, schedule: {trigger: {key: landed, check: exists}}, sla: {deadline: "11:30"}, job: {type: http, config: {url: "https://jobs.example.com/start"}}}
  - at: 2026-03-02T07:00:00Z
    load: {pipeline: {id: earlier}, schedule: {cron: 30 6 * * *}, job: {type: http, config: {url: "https://jobs.example.com/start"}}}
  - at: 2026-03-02T07:00:00Z
    load: {pipeline: {id: later}, schedule: {cron: 0 12 * * *}, job: {type: http, config: {url: "https://jobs.example.com/start"}}}
expect:
  - {event: SLA_BREACH, at: 2026-03-02T11:30:00Z}
  - {event: JOB_STARTED, pipeline: earlier, at: 2026-03-02T07:00:00Z}
  - {event: JOB_STARTED, pipeline: later, at: 2026-03-02T06:00:00Z}
  - {event: SCHEDULE_MISSED, count: 0}
