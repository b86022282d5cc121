pipelines:
  - {pipeline: {id: p}, job: {type: http, config: {url: https://j.example.com/s}}, schedule: {cron: "0 6,12 * * *"}}
  - {pipeline: {id: d}, job: {type: http, config: {url: https://j.example.com/s}}, dependsOn: [p], schedule: {trigger: {key: t, check: exists}}}
  - {pipeline: {id: tip}, job: {type: http, config: {url: https://j.example.com/s}}, dependsOn: [d], schedule: {cron: 0 20 * * *}}
start: 2026-03-02T00:00:00Z
end: 2026-03-03T00:00:00Z
steps:
  - {at: 2026-03-02T13:00:00Z, sensor: t, data: {date: 2026-03-02}, pipeline: d}
  - {at: 2026-03-02T14:00:00Z, pipeline: p, rerun: 2026-03-02T06}
expect:
  - {event: LATE_DATA_ARRIVAL, count: 1, pipeline: d}
  - {event: JOB_STARTED, count: 1, pipeline: tip}
