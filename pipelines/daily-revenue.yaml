# A daily batch. Nothing starts until a producer writes the trigger, so it is safe to deploy before the Glue job exists.
pipeline:
  id: daily-revenue
  owner: finance-data
  description: Totals each trading day's orders on the following morning
schedule:
  timezone: America/New_York
  lag: 1d
  trigger: {key: orders-landed, check: exists}
  evaluation: {window: 3h, interval: 15m}
  exclude: {calendar: office-closed}
sla:
  deadline: "09:00"
  expectedDuration: 30m
validation:
  rules:
    - {key: row-count, check: gte, field: count, value: 1000}
    - {key: fx-rates, check: age_lt, field: updatedAt, value: 26h, onFail: warn}
job:
  type: glue
  config:
    jobName: ${environment}-daily-revenue
    arguments: {--date: "${DATE}"}
  maxRetries: 2
postRun:
  rules:
    - {key: revenue-audit, check: gt, field: rows, value: 0}
  driftField: rows
  driftThreshold: 100
