# No trigger of its own: bronze's success for an hour opens the same hour here.
pipeline:
  id: silver
  owner: data-platform
  description: Cleans and deduplicates each hour of bronze
schedule:
  period: hour
dependsOn: [bronze]
job:
  type: glue
  config:
    jobName: ${environment}-silver
  maxRetries: 2
