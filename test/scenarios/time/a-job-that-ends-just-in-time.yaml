pipelines:
  - {pipeline: {id: p}, job: {type: airflow, config: {url: https://a.example.com, dagID: x, pollInterval: 5m}}, schedule: {trigger: {key: t, check: exists}}, sla: {deadline: 09:00}}
start: 2026-03-02T00:00:00Z
end: 2026-03-02T13:00:00Z
jobs: {p: [{takes: 56m}]}
steps:
  - {at: 2026-03-02T08:01:00Z, sensor: t, data: {}}
expect:
  - {event: SLA_BREACH, count: 0}
