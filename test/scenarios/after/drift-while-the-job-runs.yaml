pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}}
    postRun: {rules: [{key: audit, check: exists}]}
    job: {type: glue, config: {jobName: etl}, maxDriftReruns: 5}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T12:00:00Z
jobs: {orders: [{takes: 10m}]}
steps:
  - {at: 2026-03-02T07:30:00Z, sensor: audit, data: {sensor_count: 0}}
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {rows: 1}}
  - {at: 2026-03-02T09:00:00Z, sensor: audit, data: {sensor_count: 5}}
  - {at: 2026-03-02T09:05:00Z, sensor: audit, data: {sensor_count: 9}}
expect:
  - {event: POST_RUN_PASSED, at: 2026-03-02T08:10:00Z}
  - {event: POST_RUN_DRIFT, at: 2026-03-02T09:00:00Z}
  - {event: POST_RUN_DRIFT_INFLIGHT, at: 2026-03-02T09:05:00Z}
  - {event: JOB_STARTED, at: [2026-03-02T08:00:00Z, 2026-03-02T09:00:00Z]}
