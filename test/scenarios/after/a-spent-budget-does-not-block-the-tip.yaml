pipelines:
  - {pipeline: {id: top}, schedule: {trigger: {key: landed, check: exists}}, job: {type: http, config: {url: "https://jobs.example.com/start"}}}
  - {pipeline: {id: left}, dependsOn: [top], job: {type: http, config: {url: "https://jobs.example.com/start"}}}
  - {pipeline: {id: right}, dependsOn: [top], job: {type: http, config: {url: "https://jobs.example.com/start"}, maxDriftReruns: 0}}
  - {pipeline: {id: tip}, dependsOn: [left, right], job: {type: http, config: {url: "https://jobs.example.com/start"}}}
start: 2026-03-02T05:00:00Z
end: 2026-03-02T20:00:00Z
steps:
  - {at: 2026-03-02T06:00:00Z, pipeline: top, sensor: landed, data: {rows: 1}}
  - {at: 2026-03-02T12:00:00Z, pipeline: top, sensor: landed, data: {rows: 2}}
expect:
  - {event: RERUN_REJECTED, pipeline: right}
  - {event: JOB_STARTED, pipeline: tip, at: [2026-03-02T06:00:00Z, 2026-03-02T12:00:00Z]}
