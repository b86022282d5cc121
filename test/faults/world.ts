import type { Dice } from './dice.js';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const START = Date.parse('2026-03-02T07:50:00Z');
/** Writes, orders and faults stop here. What follows is calm, and everything has to come to rest. */
export const CALM = Date.parse('2026-03-02T11:00:00Z');
export const END = Date.parse('2026-03-02T19:00:00Z');
/** The hours whose sensors are written. Each runs in the hour after it. */
export const PERIODS = ['2026-03-02T07', '2026-03-02T08', '2026-03-02T09'];
export const ENOUGH_ROWS = 100;

const JOBS = {
  glue: { jobName: 'etl' },
  airflow: { url: 'https://airflow.example.com', dagID: 'etl', pollInterval: '3m' },
  http: { url: 'https://jobs.example.com/start' },
};

function makePipeline(dice: Dice, index: number) {
  const opener = dice.pick(
    'trigger',
    'trigger',
    'cron',
    'both',
    index > 0 ? 'upstream' : 'trigger',
    index > 0 ? 'upstream' : 'cron',
  );
  const type = dice.pick('glue', 'glue', 'airflow', 'http');
  const maybe = (odds, value) => (dice.chance(odds) ? value : undefined);
  return {
    pipeline: { id: `p${index}` },
    schedule: {
      period: 'hour',
      lag: '1h',
      cron: opener === 'cron' || opener === 'both' ? '0 8-10 * * *' : undefined,
      trigger:
        opener === 'trigger' || opener === 'both'
          ? { key: 'landed', check: 'exists', deadline: maybe(0.1, ':45') }
          : undefined,
      evaluation: { window: dice.pick('20m', '45m'), interval: dice.pick('4m', '10m') },
    },
    sla: maybe(0.7, { deadline: dice.pick(':30', ':55'), expectedDuration: '10m' }),
    validation: maybe(0.6, { rules: [{ key: 'rows', check: 'gte', field: 'count', value: ENOUGH_ROWS }] }),
    dependsOn:
      opener === 'upstream' || (index > 0 && dice.chance(0.15))
        ? [...new Set([`p${dice.below(index)}`, `p${dice.below(index)}`])]
        : undefined,
    dependsOnPast: dice.chance(0.1),
    postRun: maybe(0.2, { rules: [{ key: 'audit', check: 'exists' }], sensorTimeout: '20m' }),
    job: {
      type,
      config: JOBS[type],
      maxRetries: dice.below(3),
      maxDriftReruns: dice.below(3),
      maxManualReruns: 2,
      jobPollWindowSeconds: 1500,
      maxConcurrent: maybe(0.35, 1 + dice.below(2)),
    },
  };
}

function makeSteps(dice: Dice, definition) {
  const { id: pipeline } = definition.pipeline;
  const steps = [];
  const add = (atMs, step) => steps.push({ atMs: Math.min(atMs, CALM), ...step });
  const repeat = (times, act) => Array.from({ length: times }, act);
  const anyTime = () => START + dice.below((CALM - START) / 1000) * 1000;
  const form = dice.pick('suffix', 'fields', 'undated');
  for (const period of PERIODS) {
    // Half of the writes fall on a few shared instants, to race with each other and with the timers.
    const during = () =>
      Date.parse(`${period}:00Z`) + HOUR + (dice.chance(0.5) ? dice.below(6) * 10 * MINUTE : dice.below(3600) * 1000);
    const named = {
      suffix: [`landed#${period}`, {}],
      fields: ['landed', { date: period.slice(0, 10), hour: period.slice(11) }],
      undated: ['landed', {}],
    }[form];
    if (definition.schedule.trigger)
      repeat(dice.pick(0, 1, 1, 1, 2, 3), () =>
        add(during(), { pipeline, period, sensor: named[0], data: { ...named[1], batch: steps.length } }),
      );
    if (definition.validation)
      repeat(dice.pick(1, 2, 3), () =>
        add(during() - dice.pick(0, 10 * MINUTE), {
          pipeline,
          period,
          sensor: `rows#${period}`,
          data: { count: dice.pick(5, 500, 600, 700) },
        }),
      );
    if (definition.postRun)
      repeat(dice.below(3), () =>
        add(during(), { pipeline, period, sensor: `audit#${period}`, data: { sensor_count: dice.below(3) } }),
      );
  }
  repeat(dice.pick(0, 0, 1, 3), () => add(anyTime(), { pipeline, rerun: dice.pick(...PERIODS) }));
  if (dice.chance(0.2))
    add(anyTime(), {
      pipeline,
      backfill: { from: '2026-03-01T08', to: '2026-03-01T10', concurrency: 1 + dice.below(3) },
    });
  if (dice.chance(0.15)) add(anyTime(), { load: { ...definition, pipeline: { id: pipeline, description: 'edited' } } });
  if (dice.chance(0.12)) {
    const fromMs = Math.min(anyTime(), CALM - MINUTE);
    add(fromMs, { pause: pipeline });
    add(fromMs + (1 + dice.below(40)) * MINUTE, { resume: pipeline });
  }
  if (dice.chance(0.3)) add(anyTime(), { redeliver: true });
  if (dice.chance(0.3))
    add(anyTime(), { outage: dice.pick('scheduler', 'stream', 'bus', 'all'), for: `${1 + dice.below(30)}m` });
  return steps;
}

/** A few pipelines, and three hours of what producers and operators do to them. */
export function makeWorld(dice: Dice) {
  const pipelines = Array.from({ length: dice.pick(1, 1, 2, 3, 4) }, (_, index) => makePipeline(dice, index));
  const steps = pipelines.flatMap((definition) => makeSteps(dice, definition)).sort((a, b) => a.atMs - b.atMs);
  const iso = (ms) => new Date(ms).toISOString();
  const written = steps.map((step) => ({ ...step, at: iso(step.atMs), atMs: undefined, period: undefined }));
  return {
    pipelines,
    steps,
    scenario: JSON.parse(JSON.stringify({ pipelines, start: iso(START), end: iso(END), steps: written })),
  };
}

export type World = ReturnType<typeof makeWorld>;
