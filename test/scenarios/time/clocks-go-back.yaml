pipelines:
  - pipeline: {id: hourly}
    schedule: {cron: 30 * * * *, timezone: America/New_York}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
  - pipeline: {id: nightly}
    schedule: {cron: 30 1 * * *, timezone: America/New_York}
    job: {type: http, config: {url: "https://jobs.example.com/start"}}
start: 2026-11-01T04:00:00Z
end: 2026-11-01T08:00:00Z
expect:
  - {event: JOB_STARTED, pipeline: hourly, at: [2026-11-01T04:30:00Z, 2026-11-01T05:30:00Z, 2026-11-01T07:30:00Z]}
  - {event: JOB_STARTED, pipeline: nightly, at: 2026-11-01T05:30:00Z}
  - {event: SCHEDULE_MISSED, count: 0}
