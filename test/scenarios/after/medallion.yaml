# The examples in pipelines/medallion: a day of hours rolls up, and then one hour's data changes.
pipelines: [../../../pipelines/medallion]
start: 2026-03-02T01:00:00Z
end: 2026-03-03T08:00:00Z
jobs:
  bronze: [{takes: 4m}]
  silver: [{takes: 6m}]
  gold: [{takes: 20m}]
steps:
  - {at: 2026-03-02T01:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T00", data: {files: 12}}
  - {at: 2026-03-02T02:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T01", data: {files: 12}}
  - {at: 2026-03-02T03:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T02", data: {files: 12}}
  - {at: 2026-03-02T04:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T03", data: {files: 12}}
  - {at: 2026-03-02T05:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T04", data: {files: 12}}
  - {at: 2026-03-02T06:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T05", data: {files: 12}}
  - {at: 2026-03-02T07:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T06", data: {files: 12}}
  - {at: 2026-03-02T08:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T07", data: {files: 12}}
  - {at: 2026-03-02T09:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T08", data: {files: 12}}
  - {at: 2026-03-02T10:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T09", data: {files: 12}}
  - {at: 2026-03-02T11:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T10", data: {files: 12}}
  - {at: 2026-03-02T12:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T11", data: {files: 12}}
  - {at: 2026-03-02T13:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T12", data: {files: 12}}
  - {at: 2026-03-02T14:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T13", data: {files: 12}}
  - {at: 2026-03-02T15:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T14", data: {files: 12}}
  - {at: 2026-03-02T16:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T15", data: {files: 12}}
  - {at: 2026-03-02T17:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T16", data: {files: 12}}
  - {at: 2026-03-02T18:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T17", data: {files: 12}}
  - {at: 2026-03-02T19:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T18", data: {files: 12}}
  - {at: 2026-03-02T20:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T19", data: {files: 12}}
  - {at: 2026-03-02T21:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T20", data: {files: 12}}
  - {at: 2026-03-02T22:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T21", data: {files: 12}}
  - {at: 2026-03-02T23:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T22", data: {files: 12}}
  - {at: 2026-03-03T00:05:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T23", data: {files: 12}}
  # Late data, hours after gold has run.
  - {at: 2026-03-03T04:00:00Z, pipeline: bronze, sensor: "raw-landed#2026-03-02T07", data: {files: 13}}
expect:
  - {event: JOB_STARTED, pipeline: bronze, date: 2026-03-02T07, at: [2026-03-02T08:05:00Z, 2026-03-03T04:00:00Z]}
  - {event: JOB_STARTED, pipeline: silver, date: 2026-03-02T07, at: [2026-03-02T08:09:00Z, 2026-03-03T04:04:00Z], within: 1m}
  - {event: JOB_STARTED, pipeline: gold, at: [2026-03-03T00:15:00Z, 2026-03-03T04:10:00Z], within: 1m}
  # No other hour runs twice.
  - {event: JOB_COMPLETED, pipeline: bronze, count: 25}
  - {event: JOB_COMPLETED, pipeline: silver, count: 25}
  - {event: JOB_COMPLETED, pipeline: gold, date: 2026-03-02, count: 2}
  - {event: LATE_DATA_ARRIVAL, count: 3}
  - {event: RERUN_ACCEPTED, count: 3}
  - {event: RERUN_REJECTED, count: 0}
  - {event: RELATIVE_SLA_BREACH, count: 0}
