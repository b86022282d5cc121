pipelines:
  - {pipeline: {id: p}, job: {type: http, config: {url: https://j.example.com/s}}, schedule: {trigger: {key: t, check: exists}, cron: 0 8 * * 1}, validation: {rules: [{key: k, check: exists}]}}
start: 2026-03-02T00:00:00Z
end: 2026-03-03T13:00:00Z
steps:
  - {at: 2026-03-02T23:30:00Z, sensor: t, data: {a: 1}}
  - {at: 2026-03-03T00:10:00Z, sensor: t, data: {a: 2}}
  - {at: 2026-03-03T01:00:00Z, sensor: k, data: {}}
  - {at: 2026-03-03T02:00:00Z, redeliver: true}
expect:
  - {event: PIPELINE_EXCLUDED, count: 1}
  - {event: JOB_STARTED, count: 0}
