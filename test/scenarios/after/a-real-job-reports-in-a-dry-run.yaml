pipelines:
  - {pipeline: {id: p}, job: {type: glue, config: {jobName: j, logCheck: false}}, schedule: {trigger: {key: t, check: exists}}}
start: 2026-03-02T00:00:00Z
end: 2026-03-02T13:00:00Z
jobs: {p: [{takes: 20m, result: failed}]}
steps:
  - {at: 2026-03-02T06:00:00Z, sensor: t, data: {a: 1}}
  - {at: 2026-03-02T06:05:00Z, load: {pipeline: {id: p}, job: {type: glue, config: {jobName: j, logCheck: false}}, schedule: {trigger: {key: t, check: exists}}, dryRun: true}}
expect:
  - {event: JOB_FAILED, count: 1}
