pipelines:
  - {pipeline: {id: p}, job: {type: http, config: {url: https://j.example.com/s}}, schedule: {trigger: {key: t, check: exists}}}
  - {pipeline: {id: q}, job: {type: http, config: {url: https://j.example.com/s}}, schedule: {trigger: {key: t, check: exists}}}
  - {pipeline: {id: d}, job: {type: http, config: {url: https://j.example.com/s}}, dependsOn: [p, q]}
start: 2026-03-02T00:00:00Z
end: 2026-03-03T00:00:00Z
steps:
  - {at: 2026-03-02T07:00:00Z, sensor: t, data: {date: 2026-03-02, hour: 6}, pipeline: p}
  - {at: 2026-03-02T08:00:00Z, sensor: t, data: {date: 2026-03-02}, pipeline: q}
expect:
  - {event: JOB_STARTED, count: 1, pipeline: d}
