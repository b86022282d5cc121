pipelines:
  - pipeline: {id: report}
    schedule: {cron: 0 6 * * *}
    sla: {deadline: "06:30"}
    job: {type: glue, config: {jobName: etl}}
  - pipeline: {id: waits}
    schedule: {cron: 0 6 * * *}
    validation: {rules: [{key: never, check: exists}]}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T05:00:00Z
end: 2026-03-04T00:00:00Z
jobs: {report: [{takes: 1h}]}
steps:
  - {at: 2026-03-02T06:10:00Z, remove: report}
  - {at: 2026-03-02T06:10:00Z, remove: waits}
expect:
  - {event: JOB_STARTED}
  - {event: JOB_COMPLETED, at: 2026-03-02T07:00:00Z}
  - {event: SLA_BREACH, count: 0}
  - {event: VALIDATION_EXHAUSTED, count: 0}
