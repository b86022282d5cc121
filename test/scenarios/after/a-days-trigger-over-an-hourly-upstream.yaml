pipelines:
  - {pipeline: {id: p}, job: {type: http, config: {url: https://j.example.com/s}}, schedule: {cron: "0 6,12 * * *"}}
  - {pipeline: {id: d}, job: {type: http, config: {url: https://j.example.com/s}}, dependsOn: [p], schedule: {trigger: {key: t, check: exists}}}
start: 2026-03-02T00:00:00Z
end: 2026-03-03T00:00:00Z
steps:
  - {at: 2026-03-02T07:00:00Z, sensor: t, data: {date: 2026-03-02}, pipeline: d}
expect:
  - {event: JOB_STARTED, at: [2026-03-02T12:00:00Z], pipeline: d}
