import { describe, expect, test } from 'vitest';
import { timesOf } from '../control/build.js';
import { KINDS } from '../jobs/rig.js';
import { detailsOf, jobOf, openPlane, POLLED_KINDS } from './plane.js';

/** Puts `around(start, deliverAgain)` in the place of each attempt's first start call. */
function onFirstStart(around) {
  const seen = new Set();
  return (plane, ports, task) => {
    const deliverAgain = () => plane().runtime.functions.invoke('orchestrator', task);
    const start = (call) =>
      seen.has(call.runId)
        ? ports.jobs.start(call)
        : (seen.add(call.runId), around(() => ports.jobs.start(call), deliverAgain, plane()));
    return { ...ports, jobs: { ...ports.jobs, start } };
  };
}

/** Delivers every task a second time: at once, so that the two race, or after `delayMs`. */
function twice(delayMs) {
  const seen = new Set();
  return (plane, ports, task) => {
    if (seen.has(task.token)) return ports;
    seen.add(task.token);
    const { timeline, runtime } = plane();
    const again = () => runtime.functions.invoke('orchestrator', task);
    const racing = delayMs === 0 ? again() : undefined;
    timeline.at(timeline.now() + delayMs, () => racing ?? again());
    return ports;
  };
}

const KILLED = 'killed by the test';
const die = () => Promise.reject(new Error(KILLED));

const TROUBLES = {
  'the reply is lost': (action) => onFirstStart((start, _, { fake }) => (fake.fail(action, 'lost'), start())),
  'the request is lost': (action) => onFirstStart((start, _, { fake }) => (fake.fail(action, 'reset'), start())),
  'the function dies after the call': () => onFirstStart((start) => start().then(die)),
  'the function dies before the call': () => onFirstStart(die),
  'the task comes again just before the call': () => onFirstStart((start, deliverAgain) => deliverAgain().then(start)),
  'the task comes again just after the call': () =>
    onFirstStart((start, deliverAgain) => start().finally(deliverAgain)),
  'two deliveries of the task race': () => twice(0),
  'the task comes again minutes later': () => twice(180_000),
};

describe.each(POLLED_KINDS)('%s starts one job for each attempt', (kind) => {
  test.each(Object.keys(TROUBLES))('when %s', async (trouble) => {
    const disturb = TROUBLES[trouble](KINDS[kind].start);
    const wrapPorts = (name, ports, { event }) =>
      name === 'orchestrator' ? disturb(() => plane, ports, event) : ports;
    const plane = await openPlane(jobOf(kind, {}, { maxRetries: 1 }), { wrapPorts });
    await plane.until('08:05');
    expect(plane.fake.runs).toHaveLength(1);
    await plane.end('failed', 'out of memory');
    await plane.until('08:12');
    expect(plane.fake.runs).toHaveLength(2);
    await plane.end('succeeded');
    const { events, faults } = await plane.play();

    const { attempts } = await plane.store.runs.get('orders', '2026-03-02');
    expect(attempts.map(({ handle, outcome }) => [handle.id, outcome])).toEqual(
      plane.fake.runs.map(({ id }, place) => [id, place ? 'succeeded' : 'failed']),
    );
    expect(
      ['JOB_TRIGGERED', 'JOB_FAILED', 'JOB_COMPLETED', 'INFRA_FAILURE'].map((name) => detailsOf(events, name).length),
    ).toEqual([2, 1, 1, 0]);
    expect(faults).toEqual(trouble.includes('dies') ? [expect.stringContaining(KILLED)] : []);
    // A start in doubt is announced only once it has been looked into.
    expect(timesOf(events, 'JOB_TRIGGERED')[0] > '08:00:00').toBe(/lost|dies/.test(trouble));
  });
});
