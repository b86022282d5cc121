import { afterAll, expect, test } from 'vitest';
import { playSeed } from './play-seed.js';

// SEEDS=17 replays one seed and shows its timeline if it fails; SEEDS=1-2000 is the long run.
const [first, last = first] = (process.env.SEEDS ?? '1-40').split('-').map(Number);
const totals = { jobs: 0, events: 0 };

function story({ world, events, jobs }) {
  const time = (ms) => new Date(ms).toISOString();
  const lines = [
    ...world.scenario.steps.map(({ at, ...step }) => `${at} step ${JSON.stringify(step)}`),
    ...jobs.map(
      (job) =>
        `${time(job.startMs)} job ${job.pipelineId} ${job.period} attempt ${job.attempt} until ${time(job.endMs)} ${job.outcome.status}`,
    ),
    ...events
      .filter(({ detail }) => detail.message)
      .map((event) => `${event.detail.timestamp} ${event['detail-type']} ${event.detail.message}`),
  ];
  return [
    '',
    ...world.pipelines.map((pipeline) => JSON.stringify(pipeline)),
    ...[...new Set(lines)].sort((a, b) => a.slice(0, 24).localeCompare(b.slice(0, 24))),
    '',
  ].join('\n');
}

test.each(Array.from({ length: last - first + 1 }, (_, index) => first + index))('seed %i', async (seed) => {
  const result = await playSeed(seed);
  for (const [name, count] of Object.entries({
    ...result.injected,
    jobs: result.jobs.length,
    events: result.events.length,
  }))
    totals[name] = (totals[name] ?? 0) + count;
  expect(result.broken, first === last ? story(result) : `replay with SEEDS=${seed}`).toEqual([]);
});

test('a seed replays exactly', async () => {
  const [once, again] = [await playSeed(first), await playSeed(first)];
  expect([again.events, again.injected]).toEqual([once.events, once.injected]);
});

afterAll(() => {
  if (process.env.SEEDS) console.table(totals);
});
