import { createHash } from 'node:crypto';
import { CreateScheduleCommand, DeleteScheduleCommand, SchedulerClient } from '@aws-sdk/client-scheduler';
import type { Clock, DueRef, Timers } from '../control/ports.js';
import { CLIENT_CONFIG, tolerating } from './sdk.js';

export interface TimerSettings {
  readonly group: string;
  readonly targetArn: string;
  readonly roleArn: string;
  readonly deadLetterQueueArn: string;
}

const MINUTE_MS = 60_000;
/** Scheduler may refuse a time that has passed, so the time must still lie ahead when the SDK's last retry arrives. */
const LEAD_MS = 15_000;

/** The hash takes the exact time: cancelling a row's timer must spare its next one, which may fall in the same minute. */
function nameOf(ref: DueRef, atMs: number): string {
  const hash = createHash('sha256')
    .update(JSON.stringify([ref.pipelineId, ref.period, atMs]))
    .digest('hex');
  return `${ref.pipelineId.replace(/[^\w.-]/g, '_').slice(0, 31)}-${hash.slice(0, 32)}`;
}

/** Scheduler works to the minute. Rounding up keeps a timer from firing before its row is due. */
function expressionOf(atMs: number, nowMs: number): string {
  const fireMs = Math.ceil(Math.max(atMs, nowMs + LEAD_MS) / MINUTE_MS) * MINUTE_MS;
  return `at(${new Date(fireMs).toISOString().slice(0, 19)})`;
}

export function createTimers(client: SchedulerClient, settings: TimerSettings, clock: Clock): Timers {
  return {
    set(ref, atMs) {
      const command = new CreateScheduleCommand({
        GroupName: settings.group,
        Name: nameOf(ref, atMs),
        ScheduleExpression: expressionOf(atMs, clock.now()),
        ScheduleExpressionTimezone: 'UTC',
        FlexibleTimeWindow: { Mode: 'OFF' },
        ActionAfterCompletion: 'DELETE',
        Target: {
          Arn: settings.targetArn,
          RoleArn: settings.roleArn,
          Input: JSON.stringify({ pipelineId: ref.pipelineId, period: ref.period }),
          DeadLetterConfig: { Arn: settings.deadLetterQueueArn },
          // The watchdog will have done the work long before; the dead letter is what shows that timers are failing.
          RetryPolicy: { MaximumEventAgeInSeconds: 3600, MaximumRetryAttempts: 10 },
        },
      });
      return tolerating(client.send(command), 'ConflictException');
    },

    cancel: (ref, atMs) =>
      tolerating(
        client.send(new DeleteScheduleCommand({ GroupName: settings.group, Name: nameOf(ref, atMs) })),
        'ResourceNotFoundException',
      ),
  };
}

export function deployedTimers(settings: TimerSettings, clock: Clock): Timers {
  return createTimers(new SchedulerClient(CLIENT_CONFIG), settings, clock);
}
