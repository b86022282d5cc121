# An hourly feed: the hour from 07:00 is due by 08:30.
pipeline:
  id: hourly-clicks
  owner: web-analytics
  description: Turns each hour of click logs into sessions
schedule:
  period: hour
  trigger: {key: clicks-landed, check: equals, field: complete, value: true}
  evaluation: {window: 30m}
sla:
  deadline: ":30"
  expectedDuration: 10m
validation:
  rules:
    - {key: clicks-landed, check: gt, field: files, value: 0}
job:
  type: glue
  config:
    jobName: ${environment}-hourly-clicks
  maxRetries: 1
  maxConcurrent: 2
# Without this line, every hour with no data raises a warning and a breach. Remove it once the feed is there.
dryRun: true
