pipelines:
  - {pipeline: {id: p}, job: {type: http, config: {url: https://j.example.com/s}}, schedule: {cron: 0 8 * * *}, dependsOnPast: true, dryRun: true, validation: {rules: [{key: k, check: exists}]}}
start: 2026-03-02T00:00:00Z
end: 2026-03-06T00:00:00Z
steps:
  - {at: 2026-03-02T12:00:00Z, load: {pipeline: {id: p}, job: {type: http, config: {url: https://j.example.com/s}}, schedule: {cron: 0 8 * * *}, dependsOnPast: true}}
expect:
  - {event: JOB_STARTED, count: 3}
