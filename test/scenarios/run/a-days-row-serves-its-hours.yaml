pipelines:
  - pipeline: {id: calls}
    schedule: {trigger: {key: landed, check: exists}, period: hour, evaluation: {window: 3h}}
    validation: {rules: [{key: rates, check: exists}]}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T12:00:00Z
steps:
  - {at: 2026-03-02T08:01:00Z, sensor: landed, data: {rows: 1}}
  - {at: 2026-03-02T09:01:00Z, sensor: landed, data: {rows: 2}}
  - {at: 2026-03-02T09:02:00Z, sensor: "rates#20260301", data: {usd: 1}}
  - {at: 2026-03-02T09:33:00Z, sensor: "rates#20260302", data: {usd: 1}}
expect:
  - {event: JOB_STARTED, date: 2026-03-02T07, at: 2026-03-02T09:33:00Z}
  - {event: JOB_STARTED, date: 2026-03-02T08, at: 2026-03-02T09:33:00Z}
