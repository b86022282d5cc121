# Daily over hourly: it opens when silver has succeeded for every hour of the day.
pipeline:
  id: gold
  owner: data-platform
  description: Rolls a day of silver up into reporting tables
schedule:
  period: day
  lag: 1d
dependsOn: [silver]
sla:
  maxDuration: 2h
job:
  type: glue
  config:
    jobName: ${environment}-gold
  maxRetries: 1
  maxDriftReruns: 3 # any of 24 hours can bring late data
