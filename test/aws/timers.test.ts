import { SchedulerClient } from '@aws-sdk/client-scheduler';
import { expect, test } from 'vitest';
import { createTimers } from '../../lib/aws/timers.js';
import { awsError, loopback } from './loopback.js';

const SETTINGS = {
  group: 'dev-interlock-timers',
  targetArn: 'arn:target',
  roleArn: 'arn:role',
  deadLetterQueueArn: 'arn:queue',
};
const RUN = { pipelineId: 'orders', period: '2026-03-03T07:30' };
const at = (time) => Date.parse(`2026-03-03T${time}Z`);

async function timersAt(now, ...replies) {
  const { requests, config } = await loopback(...replies);
  const names = () => requests.map(({ url }) => /^\/schedules\/([^?]+)/.exec(url)[1]);
  return { requests, names, timers: createTimers(new SchedulerClient(config), SETTINGS, { now: () => at(now) }) };
}

test.each([
  ['on the minute', '08:00:00', '09:00:00', '09:00:00'],
  ['just past the minute', '08:00:00', '09:00:00.001', '09:01:00'],
  ['already past', '08:00:10', '06:00:00', '08:01:00'],
  ['this instant', '08:00:00', '08:00:00', '08:01:00'],
  ['too close to be sure of', '08:00:58', '08:01:00', '08:02:00'],
])('a time %s fires on a minute that is still ahead', async (_, now, due, fires) => {
  const { timers, requests } = await timersAt(now);
  await timers.set(RUN, at(due));
  expect(requests[0].body.ScheduleExpression).toBe(`at(2026-03-03T${fires})`);
});

test('a timer deletes itself and hands its row to the target', async () => {
  const { timers, requests } = await timersAt('08:00:00');
  await timers.set(RUN, at('09:00:00'));
  expect(requests[0].body).toMatchObject({
    GroupName: SETTINGS.group,
    ActionAfterCompletion: 'DELETE',
    ScheduleExpressionTimezone: 'UTC',
    FlexibleTimeWindow: { Mode: 'OFF' },
    Target: {
      Arn: 'arn:target',
      RoleArn: 'arn:role',
      DeadLetterConfig: { Arn: 'arn:queue' },
      Input: JSON.stringify(RUN),
    },
  });
});

test('names are legal and distinct, for long ids and for times in one minute', async () => {
  const { timers, names } = await timersAt('08:00:00');
  for (const ref of [
    RUN,
    { pipelineId: 'orders' },
    { pipelineId: `${'x'.repeat(127)}a` },
    { pipelineId: `${'x'.repeat(127)}b` },
    { pipelineId: 'é/#' },
  ]) {
    for (const time of ['09:00:10', '09:00:20']) await timers.set(ref, at(time));
  }
  expect(new Set(names()).size).toBe(10);
  for (const name of names()) expect(name).toMatch(/^[0-9a-zA-Z_.-]{1,64}$/);
});

test('cancel names the timer that set made; a duplicate and a missing one are no failure', async () => {
  const { timers, names, requests } = await timersAt(
    '08:00:00',
    awsError('ConflictException', 409),
    awsError('ResourceNotFoundException', 404),
  );
  await timers.set(RUN, at('07:00:00'));
  await timers.cancel(RUN, at('07:00:00'));
  expect(names()[1]).toBe(names()[0]);
  expect(requests[1]).toMatchObject({ method: 'DELETE', url: expect.stringContaining(`groupName=${SETTINGS.group}`) });
});

test('a missing group is a failure to set', async () => {
  const { timers } = await timersAt('08:00:00', awsError('ResourceNotFoundException', 404));
  await expect(timers.set(RUN, at('09:00:00'))).rejects.toThrow('ResourceNotFoundException');
});
