pipelines:
  - {pipeline: {id: orders}, dryRun: true, schedule: {trigger: {key: landed, check: exists}}, sla: {deadline: "09:00"}, job: {type: http, config: {url: "https://jobs.example.com/start"}}}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T14:00:00Z
steps:
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {rows: 1}}
  - {at: 2026-03-02T08:10:00Z, sensor: landed, data: {rows: 2}}
  - {at: 2026-03-02T08:20:00Z, sensor: landed, data: {rows: 3}}
  - at: 2026-03-02T10:00:00Z
    load: {pipeline: {id: orders}, schedule: {trigger: {key: landed, check: exists}}, sla: {deadline: "09:00"}, job: {type: http, config: {url: "https://jobs.example.com/start"}}}
  - {at: 2026-03-02T10:30:00Z, redeliver: true}
  - {at: 2026-03-02T11:00:00Z, sensor: landed, data: {rows: 4}}
  - {at: 2026-03-02T12:00:00Z, sensor: landed, data: {rows: 5}}
expect:
  - {event: DRY_RUN_SLA_PROJECTION, contains: ['"status":"met"']}
  - {event: DRY_RUN_LATE_DATA, count: 2}
  - {event: DRY_RUN_WOULD_RERUN, at: 2026-03-02T08:10:00Z}
  - {event: DRY_RUN_RERUN_REJECTED, at: 2026-03-02T08:20:00Z}
  - {event: VALIDATION_PASSED, count: 2}
  - {event: JOB_STARTED, at: [2026-03-02T11:00:00Z, 2026-03-02T12:00:00Z]}
  - {event: SLA_BREACH, count: 0}
