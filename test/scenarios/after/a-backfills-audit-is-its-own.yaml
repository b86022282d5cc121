pipelines:
  - {pipeline: {id: p}, job: {type: glue, config: {jobName: j, logCheck: false}}, schedule: {cron: 0 8 * * *}, postRun: {rules: [{key: a, check: gte, field: sensor_count, value: 5}]}}
start: 2026-03-10T00:00:00Z
end: 2026-03-10T23:00:00Z
jobs: {p: [{takes: 30m}]}
steps:
  - {at: 2026-03-10T08:31:00Z, sensor: a, data: {sensor_count: 10}}
  - {at: 2026-03-10T11:00:00Z, backfill: {from: 2026-03-02, to: 2026-03-04, concurrency: 1}}
  - {at: 2026-03-10T11:29:00Z, sensor: a, data: {sensor_count: 77}}
expect:
  - {event: POST_RUN_DRIFT, count: 0}
  - {event: JOB_STARTED, count: 1, date: 2026-03-10}
  - {event: POST_RUN_SENSOR_MISSING, count: 0}
