import { expect, test } from 'vitest';
import { dev, inEmptyFolders, json, pipeline, run, write } from './harness.js';

inEmptyFolders();

test('without its pipeline, smoke says how to add it', async () => {
  await dev([pipeline('orders')]);
  expect(await run('smoke')).toMatchObject({
    code: 2,
    err: expect.stringContaining('smoke --print-pipeline > pipelines/interlock-smoke.yaml'),
  });
});

test('smoke passes every stage, each time on a new period', async () => {
  write('pipelines/interlock-smoke.yaml', (await run('smoke --print-pipeline')).out);
  await dev([]);
  const [first, second] = [await json('smoke'), await json('smoke')];
  expect([first, second].map(({ passed, stages }) => [passed, stages.length])).toEqual([
    [true, 5],
    [true, 5],
  ]);
  expect(second.period > first.period).toBe(true);
});
