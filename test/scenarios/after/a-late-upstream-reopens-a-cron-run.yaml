pipelines:
  - {pipeline: {id: up}, schedule: {trigger: {key: landed, check: exists}}, job: {type: http, config: {url: "https://jobs.example.com/start"}}}
  - {pipeline: {id: down}, schedule: {cron: 0 6 * * *}, dependsOn: [up], job: {type: http, config: {url: "https://jobs.example.com/start"}}}
start: 2026-03-02T05:00:00Z
end: 2026-03-03T12:00:00Z
steps:
  - {at: 2026-03-02T09:00:00Z, pipeline: up, sensor: landed, data: {rows: 1}}
  - {at: 2026-03-03T03:00:00Z, pipeline: up, sensor: landed, data: {rows: 2}}
expect:
  - {event: VALIDATION_EXHAUSTED, at: 2026-03-02T07:00:00Z, contains: ["up has not succeeded"]}
  - {event: JOB_STARTED, pipeline: down, at: [2026-03-02T09:00:00Z, 2026-03-03T06:00:00Z]}
