# Four repeats after 30, 60, 120 and 240 s use no attempt. The fifth refusal is a transient failure.
pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}}
    job: {type: glue, config: {jobName: etl}, maxRetries: 1}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T10:00:00Z
jobs: {orders: [{result: refused}, {result: refused}, {result: refused}, {result: refused}, {result: refused}, {takes: 1m}]}
steps:
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {rows: 5}}
expect:
  - {event: JOB_FAILED, at: 2026-03-02T08:07:30Z, contains: [TRANSIENT]}
  - {event: JOB_STARTED, at: 2026-03-02T08:08:00Z}
  - {event: JOB_TRIGGERED, contains: ['"attempt":2']}
  - {event: JOB_COMPLETED, at: 2026-03-02T08:09:00Z}
