import { expect, onTestFinished, test } from 'vitest';
import { loadSources } from '../../lib/config/index.js';
import { realTimeline, startRuntime } from '../../lib/local/index.js';
import { scratchFolder, silent } from './table.js';

const SUCCEEDED = { kind: 'finished', outcome: { status: 'succeeded' } };
const HTTP = { type: 'http', config: { url: 'https://jobs.example.com/start' } };

function pipelinesOf(...entries) {
  const schedule = { trigger: { key: 'landed', check: 'exists' } };
  const sources = entries.map(({ id, ...rest }) => ({
    file: id,
    value: { pipeline: { id }, schedule, job: HTTP, ...rest },
  }));
  return loadSources({ pipelines: sources, calendars: [] }).pipelines;
}

async function start(options, startJob) {
  const errors = [];
  const log = { ...silent, error: (message, fields) => errors.push([message, fields]) };
  const runtime = await startRuntime({
    timeline: realTimeline((error) => errors.push(error)),
    jobs: { start: startJob },
    log,
    ...options,
  });
  const heard = (name, pipelineId) =>
    new Promise((resolve) =>
      runtime.onEvent(
        (event) => void (event['detail-type'] === name && event.detail.pipelineId === pipelineId && resolve(event)),
      ),
    );
  const sense = (id, key) => runtime.ports.store.producers.writeSensor(id, key, { date: '2026-03-02' });
  return { runtime, heard, sense, errors };
}

test('a waiting run carries on after a restart', async () => {
  const options = {
    dataDir: scratchFolder(onTestFinished),
    pipelines: pipelinesOf({ id: 'orders', validation: { rules: [{ key: 'checked', check: 'exists' }] } }),
  };
  const started = [];
  const startJob = async (call) => (started.push(call.period), SUCCEEDED);
  let evaluating;
  const evaluated = new Promise((resolve) => (evaluating = resolve));
  const first = await start(
    { ...options, wrapPorts: (name, ports) => (name === 'orchestrator' && evaluating(), ports) },
    startJob,
  );
  await first.sense('orders', 'landed');
  await evaluated;
  await first.runtime.close();

  const second = await start(options, startJob);
  expect(second.runtime.executions.running()).toHaveLength(1);
  const completed = second.heard('JOB_COMPLETED', 'orders');
  await second.sense('orders', 'checked');
  await completed;
  await second.runtime.close();
  expect([started, first.errors, second.errors]).toEqual([['2026-03-02'], [], []]);
});

test('long commands are bounded, and hold up no other kind of job', async () => {
  const slow = Array.from({ length: 120 }, (_, n) => ({
    id: `slow-${n}`,
    job: { type: 'command', config: { command: 'true' } },
  }));
  let [running, release, full] = [0, undefined, undefined];
  const [released, filled] = [
    new Promise((resolve) => (release = resolve)),
    new Promise((resolve) => (full = resolve)),
  ];
  const { runtime, heard, sense, errors } = await start(
    { pipelines: pipelinesOf(...slow, { id: 'quick' }) },
    async (call) => {
      if (call.job.type !== 'command') return SUCCEEDED;
      if (++running === 100) full();
      return released.then(() => SUCCEEDED);
    },
  );
  const [quick, ...others] = ['quick', ...slow.map(({ id }) => id)].map((id) => heard('JOB_COMPLETED', id));
  for (const { id } of slow) await sense(id, 'landed');
  await filled;
  await sense('quick', 'landed');
  await quick;
  expect(running).toBe(100);
  release();
  await Promise.all(others);
  await runtime.close();
  expect([running, errors]).toEqual([120, []]);
});
