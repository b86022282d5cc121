pipelines:
  - {pipeline: {id: p}, job: {type: http, config: {url: https://j.example.com/s}}, schedule: {trigger: {key: t, check: exists}}, dryRun: true, sla: {maxDuration: 4h}, validation: {rules: [{key: k, check: exists}]}}
start: 2026-03-02T00:00:00Z
end: 2026-03-02T13:00:00Z
steps:
  - {at: 2026-03-02T06:00:00Z, sensor: t, data: {a: 1}}
  - {at: 2026-03-02T08:00:00Z, load: {pipeline: {id: p}, job: {type: http, config: {url: https://j.example.com/s}}, schedule: {trigger: {key: t, check: exists}}, sla: {maxDuration: 4h}, validation: {rules: [{key: k, check: exists}]}}}
expect:
  - {event: RELATIVE_SLA_BREACH, count: 0}
