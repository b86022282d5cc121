# The top of the chain. When an hour's sensor changes after it has run, bronze, silver and gold each run once more.
pipeline:
  id: bronze
  owner: data-platform
  description: Copies each hour's raw files into the lake
schedule:
  period: hour
  trigger: {key: raw-landed, check: gt, field: files, value: 0}
job:
  type: glue
  config:
    jobName: ${environment}-bronze
  maxRetries: 2
