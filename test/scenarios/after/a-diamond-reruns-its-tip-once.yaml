pipelines:
  - {pipeline: {id: top}, schedule: {trigger: {key: landed, check: exists}}, job: {type: http, config: {url: "https://jobs.example.com/start"}}}
  - {pipeline: {id: quick}, dependsOn: [top], job: {type: http, config: {url: "https://jobs.example.com/start"}}}
  - {pipeline: {id: slow}, dependsOn: [top], job: {type: glue, config: {jobName: etl}}}
  - {pipeline: {id: slower}, dependsOn: [slow], job: {type: glue, config: {jobName: etl}}}
  - {pipeline: {id: tip}, dependsOn: [top, quick, slower], job: {type: http, config: {url: "https://jobs.example.com/start"}}}
start: 2026-03-02T05:00:00Z
end: 2026-03-02T20:00:00Z
jobs: {slow: [{takes: 90m}], slower: [{takes: 30m}]}
steps:
  - {at: 2026-03-02T06:00:00Z, pipeline: top, sensor: landed, data: {rows: 1}}
  - {at: 2026-03-02T12:00:00Z, pipeline: top, sensor: landed, data: {rows: 2}}
  - {at: 2026-03-02T18:00:00Z, redeliver: true}
expect:
  - {event: JOB_STARTED, pipeline: quick, count: 2}
  - {event: JOB_STARTED, pipeline: tip, at: [2026-03-02T08:00:00Z, 2026-03-02T14:00:00Z]}
  - {event: RERUN_REJECTED, count: 0}
  - {event: VALIDATION_EXHAUSTED, count: 0}
