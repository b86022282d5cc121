pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}}
    job: {type: glue, config: {jobName: etl}}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T12:00:00Z
jobs: {orders: [{takes: 10m}]}
steps:
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {rows: 1, updatedAt: "2026-03-02T08:00:00Z", seen_at: 1772438400}}
  - {at: 2026-03-02T08:05:00Z, sensor: landed, data: {rows: 1, updatedAt: "2026-03-02T08:05:00Z", seen_at: 1772438700}}
  - {at: 2026-03-02T09:00:00Z, sensor: landed, data: {rows: 1, updatedAt: "2026-03-02T09:00:00Z", seen_at: 1772442000}}
expect:
  - {event: LATE_DATA_ARRIVAL, at: 2026-03-02T09:00:00Z}
  - {event: JOB_STARTED, at: [2026-03-02T08:00:00Z, 2026-03-02T09:00:00Z]}
