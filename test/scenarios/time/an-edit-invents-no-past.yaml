pipelines:
  - pipeline: {id: report}
    schedule: {cron: 0 6 * * *}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T05:00:00Z
end: 2026-03-04T13:05:00Z
jobs: {report: [{result: failed}, {}]}
steps:
  - at: 2026-03-04T12:00:00Z
    load: {pipeline: {id: report}, schedule: {cron: 0 6 * * *}, sla: {deadline: "09:00"}, job: {type: http, config: {url: "https://jobs.example.com/start"}}}
  - {at: 2026-03-04T12:10:00Z, rerun: 2026-03-02}
  - at: 2026-03-04T12:20:00Z
    load: {pipeline: {id: report}, schedule: {cron: 0 * * * *}, job: {type: http, config: {url: "https://jobs.example.com/start"}}}
expect:
  - {event: SLA_BREACH, count: 0}
  - {event: SLA_MET, count: 0}
  - {event: SCHEDULE_MISSED, count: 0}
  - {event: JOB_STARTED, count: 5}
  - {event: JOB_STARTED, date: 2026-03-04T13}
