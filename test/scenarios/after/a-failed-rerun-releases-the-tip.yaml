pipelines:
  - {pipeline: {id: p}, job: {type: glue, config: {jobName: j, logCheck: false}}, schedule: {trigger: {key: t, check: exists}}}
  - {pipeline: {id: mid}, job: {type: glue, config: {jobName: j, logCheck: false}}, dependsOn: [p]}
  - {pipeline: {id: tip}, job: {type: http, config: {url: https://j.example.com/s}}, dependsOn: [mid]}
start: 2026-03-02T00:00:00Z
end: 2026-03-04T00:00:00Z
jobs: {p: [{takes: 10m}, {takes: 40m, result: failed}], mid: [{takes: 30m}]}
steps:
  - {at: 2026-03-02T06:00:00Z, sensor: t, data: {n: 1}, pipeline: p}
  - {at: 2026-03-02T06:20:00Z, sensor: t, data: {n: 2}, pipeline: p}
expect:
  - {event: JOB_COMPLETED, count: 1, pipeline: mid}
  - {event: JOB_STARTED, count: 1, pipeline: tip}
