pipelines:
  - pipeline: {id: orders}
    schedule: {trigger: {key: landed, check: exists}}
    validation:
      trigger: ANY
      rules:
        - {key: east, check: exists}
        - {key: west, check: exists}
        - {key: landed, check: gte, field: rows, value: 1, onFail: warn}
        - {key: landed, check: gte, field: rows, value: 100, onFail: warn}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-02T07:00:00Z
end: 2026-03-02T10:00:00Z
steps:
  - {at: 2026-03-02T08:00:00Z, sensor: landed, data: {rows: 5}}
  - {at: 2026-03-02T08:11:00Z, sensor: west, data: {rows: 5}}
expect:
  - {event: JOB_STARTED, at: 2026-03-02T08:11:00Z}
  - {event: RULE_WARNING, at: 2026-03-02T08:11:00Z, contains: ["landed.rows is 5, needs at least 100"]}
