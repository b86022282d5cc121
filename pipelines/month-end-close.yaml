# A month-end close: only the last business day of each month is scheduled, and it runs that evening.
pipeline:
  id: month-end-close
  owner: finance-data
  description: Closes the books once the ledger is locked and balances
schedule:
  timezone: America/New_York
  include: {businessDays: [-1]}
  exclude: {calendar: office-closed}
  time: "18:00"
  trigger: {key: ledger, check: equals, field: status, value: locked}
  evaluation: {window: 4h, interval: 15m}
sla:
  deadline: "23:00"
  expectedDuration: 1h
validation:
  rules:
    - {key: reconciliation, check: equals, field: difference, value: 0}
job:
  type: glue
  config:
    jobName: ${environment}-month-end-close
    arguments: {--closing-date: "${DATE}"}
