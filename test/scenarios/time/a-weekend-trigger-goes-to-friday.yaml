pipelines:
  - pipeline: {id: trades}
    schedule: {trigger: {key: landed, check: exists}, cron: 0 18 * * 1-5}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-03-06T07:00:00Z
end: 2026-03-09T07:00:00Z
steps:
  - {at: 2026-03-07T02:00:00Z, sensor: landed, data: {rows: 1}}
  - {at: 2026-03-08T02:00:00Z, sensor: landed, data: {rows: 2}}
  - {at: 2026-03-08T03:00:00Z, redeliver: true}
expect:
  - {event: SCHEDULE_MISSED, at: 2026-03-06T19:00:00Z}
  - {event: JOB_STARTED, at: 2026-03-07T02:00:00Z, contains: ['"date":"2026-03-06"']}
  - {event: PIPELINE_EXCLUDED, at: 2026-03-08T02:00:00Z}
  - {event: LATE_DATA_ARRIVAL, count: 0}
