pipelines:
  - pipeline: {id: ledger}
    schedule: {cron: 0 6 * * *}
    dependsOnPast: true
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T05:00:00Z
end: 2026-03-04T12:00:00Z
jobs: {ledger: [{result: failed}, {}]}
steps:
  - {at: 2026-03-04T06:30:00Z, rerun: 2026-03-02}
expect:
  - {event: VALIDATION_EXHAUSTED, at: 2026-03-03T07:00:00Z, contains: ["2026-03-02"]}
  - {event: JOB_STARTED, date: 2026-03-02, count: 2}
  - {event: JOB_STARTED, date: 2026-03-03, at: 2026-03-04T06:30:00Z}
  - {event: JOB_STARTED, date: 2026-03-04, at: 2026-03-04T06:30:00Z}
