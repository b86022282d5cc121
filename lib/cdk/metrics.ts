import { Metric, type MetricOptions } from 'aws-cdk-lib/aws-cloudwatch';
import { METRIC_NAMESPACE, type MetricName, METRICS } from '../aws/metrics.js';
import { InterlockError } from '../core/errors.js';

export interface InterlockMetricOptions extends MetricOptions {
  /**
   * One of the pipelines that `pipelineMetrics` covers.
   * @default - all pipelines together
   */
  readonly pipeline?: string;
}

/** A count is summed and a duration averaged, unless the options say otherwise. */
export function metricOf(
  environment: string,
  metricName: MetricName,
  { pipeline, statistic, ...options }: InterlockMetricOptions,
): Metric {
  if (!Object.hasOwn(METRICS, metricName))
    throw new InterlockError(`no metric is called ${metricName}. The metrics are ${Object.keys(METRICS).join(', ')}`);
  return new Metric({
    namespace: METRIC_NAMESPACE,
    metricName,
    dimensionsMap: { Environment: environment, ...(pipeline !== undefined && { Pipeline: pipeline }) },
    statistic: statistic ?? (METRICS[metricName].seconds ? 'Average' : 'Sum'),
    ...options,
  });
}
