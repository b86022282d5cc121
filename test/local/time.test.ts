import { expect, test } from 'vitest';
import { openStorage } from '../../lib/local/storage.js';
import { realTimeline, virtualTimeline } from '../../lib/local/timeline.js';
import { openTimers } from '../../lib/local/timers.js';

test('virtual work runs by time, then as it was given, and `last` work after all else', async () => {
  const timeline = virtualTimeline(0);
  const order = [];
  const note = (name) => () => void order.push(`${name}@${timeline.now()}`);
  timeline.at(5, note('last'), { last: true });
  timeline.at(5, () => void timeline.at(1, note('follower')));
  timeline.at(5, note('second'));
  timeline.at(2, note('first'));
  timeline.at(3, note('cancelled'))();
  timeline.at(7, note('beyond'));
  await timeline.runUntil(6);
  expect([order, timeline.now()]).toEqual([['first@2', 'second@5', 'follower@5', 'last@5'], 6]);
});

test('a loop at one instant is an error', async () => {
  const timeline = virtualTimeline(0, { maxWorkAtOneInstant: 100 });
  const again = () => void timeline.at(timeline.now(), again);
  timeline.at(1000, again);
  await expect(timeline.runUntil(2000)).rejects.toThrow('Time cannot move past 1970-01-01T00:00:01.000Z');
});

test('real work waits for the start, outlives an error, and a far time does not come early', async () => {
  const heard = [];
  let onError;
  const failed = new Promise((resolve) => (onError = resolve));
  const timeline = realTimeline((error) => onError(heard.push(error.message)));
  timeline.at(Date.now() + 30 * 86_400_000, () => void heard.push('far'));
  timeline.at(0, () => Promise.reject(new Error('failed')));
  await new Promise(setImmediate);
  expect(heard).toEqual([]);
  timeline.start();
  await failed;
  await new Promise((resolve) => timeline.at(Date.now() + 5, resolve));
  await timeline.stop();
  expect(heard).toEqual(['failed']);
});

test('timers fire once, can be cancelled, and survive a restart, overdue ones firing at once', async () => {
  const storage = await openStorage();
  const fired = [];
  async function open(startMs) {
    const timeline = virtualTimeline(startMs);
    return {
      timeline,
      timers: await openTimers(storage, timeline, async (ref) => void fired.push([ref, timeline.now()])),
    };
  }
  const [own, run] = [{ pipelineId: 'a' }, { pipelineId: 'a', period: '2026-03-02' }];
  const first = await open(0);
  for (const [ref, atMs] of [
    [own, 10],
    [own, 10],
    [run, 20],
    [run, 30],
    [own, 90],
  ])
    await first.timers.set(ref, atMs);
  await first.timers.cancel(run, 20);
  await first.timers.cancel(run, 25);
  await first.timeline.runUntil(25);
  await (await open(50)).timeline.runUntil(100);
  await (await open(200)).timeline.settle();
  expect(fired).toEqual([
    [own, 10],
    [run, 50],
    [own, 90],
  ]);
});
