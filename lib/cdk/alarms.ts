import { Duration } from 'aws-cdk-lib';
import { Alarm, ComparisonOperator, MathExpression, Metric, TreatMissingData, type AlarmProps, type IMetric } from 'aws-cdk-lib/aws-cloudwatch';
import type { IEventBus } from 'aws-cdk-lib/aws-events';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { IStateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { DEAD_LETTERS_ALARM } from '../alerts/routes.js';
import { MINUTE_MS } from '../core/duration.js';
import { createAlarmRelay } from './alarm-relay.js';
import { nameOf, type Foundation } from './foundation.js';

const PERIOD = Duration.minutes(5);
const HEARTBEAT = 'watchdog-stopped';

/** config-loader is left out: its failure fails a deployment, which someone is watching. */
const WATCHED = ['stream-router', 'event-relay', 'orchestrator', 'run-checker', 'sla-monitor', 'watchdog', 'event-sink', 'alert-dispatcher'];

export type Alarms = Readonly<Record<'functionErrors' | 'failedExecutions' | 'deadLetters' | 'streamAge' | 'watchdogStopped', Alarm>>;

interface Parts {
  readonly bus: IEventBus;
  readonly stateMachine: IStateMachine;
  readonly deadLetterQueue: IQueue;
}

/** By name, so that it serves for the dispatcher, which is made only with the first route. */
function lambdaMetric(foundation: Foundation, name: string, metricName: string, statistic = 'Sum'): Metric {
  return new Metric({ namespace: 'AWS/Lambda', metricName, dimensionsMap: { FunctionName: nameOf(foundation, name) }, statistic, period: PERIOD, label: name });
}

export function functionErrors(foundation: Foundation): Metric[] {
  return WATCHED.map((name) => lambdaMetric(foundation, name, 'Errors'));
}

export function streamAges(foundation: Foundation): Metric[] {
  return ['stream-router', 'event-relay'].map((name) => lambdaMetric(foundation, name, 'IteratorAge', 'Maximum'));
}

function combined(operation: 'SUM' | 'MAX', label: string, metrics: readonly IMetric[]): MathExpression {
  const usingMetrics = Object.fromEntries(metrics.map((metric, index) => [`m${index}`, metric]));
  return new MathExpression({ expression: `${operation}([${Object.keys(usingMetrics).join(',')}])`, usingMetrics, label, period: PERIOD });
}

export function createAlarms(foundation: Foundation, { bus, stateMachine, deadLetterQueue }: Parts): Alarms {
  const scope = new Construct(foundation.scope, 'Alarms');
  const names: string[] = [];
  const alarm = (name: string, alarmDescription: string, props: Omit<AlarmProps, 'threshold'> & { threshold?: number }): Alarm => {
    names.push(name);
    return new Alarm(scope, name, { alarmName: nameOf(foundation, name), alarmDescription, threshold: 1, treatMissingData: TreatMissingData.NOT_BREACHING, ...props });
  };
  const passes = { calls: lambdaMetric(foundation, 'watchdog', 'Invocations'), errors: lambdaMetric(foundation, 'watchdog', 'Errors') };
  const alarms = {
    // One event's retries span at most two periods. So neither a blip nor the handling of INFRA_ALARM itself can set this off.
    functionErrors: alarm('function-errors', "Interlock's functions have been failing for 15 minutes. The dashboard shows which, and their logs why.", {
      metric: combined('SUM', 'Function errors', functionErrors(foundation)),
      evaluationPeriods: 3,
    }),
    failedExecutions: alarm('failed-executions', "Runs' executions keep dying, so jobs may start or be noticed late. An execution's history gives the cause.", {
      metric: combined('SUM', 'Dead executions', [stateMachine.metricFailed(), stateMachine.metricTimedOut()]),
      evaluationPeriods: 6,
      datapointsToAlarm: 3,
    }),
    deadLetters: alarm(DEAD_LETTERS_ALARM, 'Work was set aside after its retries: an alert, an event, a timer or a stream batch. Mend the cause and replay it.', {
      metric: deadLetterQueue.metricApproximateNumberOfMessagesVisible({ period: PERIOD }),
      evaluationPeriods: 1,
    }),
    streamAge: alarm('stream-age', 'Sensors or events are over 5 minutes behind. The logs of stream-router and event-relay name a record that keeps failing.', {
      metric: combined('MAX', 'Stream age (ms)', streamAges(foundation)),
      threshold: 5 * MINUTE_MS,
      evaluationPeriods: 2,
    }),
    watchdogStopped: alarm(HEARTBEAT, 'The watchdog has finished no pass for 15 minutes, so a lost timer would go unnoticed. Check its rule, throttles and log.', {
      metric: new MathExpression({ expression: 'calls - errors', usingMetrics: passes, label: 'Watchdog passes', period: PERIOD }),
      comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
      evaluationPeriods: 3,
      treatMissingData: TreatMissingData.BREACHING,
    }),
  };
  // An alarm that went off before the relay was there would never be heard of.
  scope.node.addDependency(createAlarmRelay(foundation, { bus, deadLetterQueue, alarms: names, heartbeat: HEARTBEAT }));
  return alarms;
}
