pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}}
    job: {type: glue, config: {jobName: etl}}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T12:00:00Z
jobs: {orders: [{takes: 2h}]}
steps:
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {rows: 1}}
  - {at: 2026-03-02T08:10:00Z, outage: all, for: 1h}
expect:
  - {event: JOB_STARTED}
  - {event: INFRA_FAILURE, at: 2026-03-02T09:10:00Z, within: 5m}
  - {event: JOB_COMPLETED, at: 2026-03-02T10:00:00Z}
