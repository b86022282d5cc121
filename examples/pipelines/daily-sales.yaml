# What `npm start` runs. Edit it while the demo is up, and it is reloaded.
pipeline:
  id: daily-sales
  owner: shop-data
  description: Totals a day's orders by region, once all of them have landed
schedule:
  period: day
  lag: 1d
  trigger: {key: orders-landed, check: exists}
sla:
  maxDuration: 1h
validation:
  rules:
    - {key: row-count, check: gte, field: count, value: 24}
job:
  type: command
  config:
    command: [node, examples/total-sales.js, examples/orders.csv, ".interlock/demo/sales-${DATE}.json"]
  maxManualReruns: 5
