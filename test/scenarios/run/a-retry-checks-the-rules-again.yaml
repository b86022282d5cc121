pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}}
    validation: {rules: [{key: rows, check: gte, field: count, value: 10}]}
    job: {type: glue, config: {jobName: etl}, maxRetries: 1}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T10:00:00Z
jobs: {orders: [{takes: 5m, result: failed}, {}]}
steps:
  - {at: 2026-03-02T07:59:00Z, sensor: rows, data: {count: 10}}
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {rows: 5}}
  - {at: 2026-03-02T08:02:00Z, sensor: rows, data: {count: 0}}
  - {at: 2026-03-02T08:21:07Z, sensor: rows, data: {count: 11}}
expect:
  - {event: JOB_STARTED, at: [2026-03-02T08:00:00Z, 2026-03-02T08:21:07Z]}
  - {event: JOB_COMPLETED}
