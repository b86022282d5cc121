pipelines:
  - pipeline: {id: report}
    schedule: {cron: 0 6 * * *}
    job: {type: glue, config: {jobName: etl}}
  - {pipeline: {id: down}, dependsOn: [report], job: {type: http, config: {url: "https://jobs.example.com/start"}}}
start: 2026-03-04T05:00:00Z
end: 2026-03-05T15:00:00Z
jobs: {report: [{takes: 10m}, {takes: 10m}, {takes: 10m, result: failed}, {takes: 10m}]}
steps:
  - {at: 2026-03-05T13:00:00Z, backfill: {from: 2026-03-02, to: 2026-03-09, concurrency: 1}, pipeline: report}
  - {at: 2026-03-05T14:00:00Z, redeliver: true}
expect:
  - {event: JOB_STARTED, pipeline: report, at: [2026-03-04T06:00:00Z, 2026-03-05T06:00:00Z, 2026-03-05T13:00:00Z, 2026-03-05T13:10:00Z]}
  - {event: UPSTREAM_FAILED, date: 2026-03-02}
  - {event: JOB_STARTED, pipeline: down, date: 2026-03-03, at: 2026-03-05T13:20:00Z}
