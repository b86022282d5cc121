pipelines:
  - {pipeline: {id: p}, job: {type: http, config: {url: https://j.example.com/s}}, schedule: {trigger: {key: t, check: exists}}, postRun: {rules: [{key: a, check: gte, field: sensor_count, value: 5}]}}
start: 2026-03-02T00:00:00Z
end: 2026-03-05T00:00:00Z
steps:
  - {at: 2026-03-02T01:00:00Z, sensor: t, data: {date: 2062-03-02}}
  - {at: 2026-03-02T06:00:00Z, sensor: t, data: {date: 2026-03-02}}
  - {at: 2026-03-02T06:10:00Z, sensor: a, data: {sensor_count: 12}}
  - {at: 2026-03-03T06:00:00Z, sensor: t, data: {date: 2026-03-03}}
  - {at: 2026-03-03T06:10:00Z, sensor: a, data: {sensor_count: 13}}
  - {at: 2026-03-04T06:00:00Z, sensor: t, data: {date: 2026-03-04}}
  - {at: 2026-03-04T06:10:00Z, sensor: a, data: {sensor_count: 14}}
expect:
  - {event: POST_RUN_PASSED, count: 1, date: 2026-03-04}
  - {event: POST_RUN_SENSOR_MISSING, count: 0, date: 2026-03-04}
  - {event: POST_RUN_DRIFT, count: 0}
