pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}}
    job: {type: glue, config: {jobName: etl}, jobPollWindowSeconds: 600}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T12:00:00Z
jobs: {orders: [{takes: 1h, result: failed}, {takes: 1m}]}
steps:
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {rows: 1}}
  - {at: 2026-03-02T08:05:00Z, rerun: 2026-03-02, force: true}
  - {at: 2026-03-02T08:30:00Z, rerun: 2026-03-02, force: true}
  - {at: 2026-03-02T09:30:00Z, rerun: 2026-03-02}
expect:
  - {event: RERUN_REJECTED, at: [2026-03-02T08:05:00Z, 2026-03-02T08:30:00Z], contains: [still running]}
  - {event: JOB_STARTED, at: [2026-03-02T08:00:00Z, 2026-03-02T09:30:00Z]}
  - {event: RERUN_ACCEPTED}
