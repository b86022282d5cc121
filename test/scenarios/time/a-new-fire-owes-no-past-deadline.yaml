pipelines:
  - {pipeline: {id: p}, job: {type: http, config: {url: https://j.example.com/s}}, schedule: {cron: 0 8 * * *}, sla: {deadline: 10:00}}
start: 2026-03-02T00:00:00Z
end: 2026-03-02T12:00:00Z
steps:
  - {at: 2026-03-02T09:00:00Z, load: {pipeline: {id: p}, job: {type: http, config: {url: https://j.example.com/s}}, schedule: {cron: "0 8,20 * * *"}, sla: {deadline: 10:00}}}
expect:
  - {event: SLA_BREACH, count: 0}
