import { compact, type Fields, fingerprintOf } from '../fields.js';
import type { Period } from '../period.js';
import type { Pipeline } from '../pipeline.js';
import { passes } from '../rules.js';
import { isActive, type Opening } from '../run.js';
import { pathsRead, readSensor, type SensorRows } from '../sensor.js';
import { enter, need, raise, type Step } from './step.js';

/** Starts a new window. */
export function beginWaiting(step: Step): void {
  step.run.ticket += 1;
  enter(step, {
    name: 'waiting',
    untilMs: step.nowMs + step.pipeline.schedule.evaluation.windowMs,
    lookMs: step.nowMs,
  });
}

/** What a dry run did to a period is not held against the live pipeline. */
function forgetDryRun({ run }: Step, openedMs: number): void {
  run.openedMs = openedMs;
  run.postRun = undefined;
  run.spent = run.spent.filter(
    (alarm) => alarm !== 'relativeWarning' && alarm !== 'relativeBreach' && alarm !== 'postRun',
  );
  if (run.opening) run.opening.dryRun = undefined;
}

export function noteGoingLive(step: Step): void {
  const { pipeline, run } = step;
  if (run.opening?.dryRun && !pipeline.dryRun && isActive(run.phase)) forgetDryRun(step, step.editedMs);
}

export function open(step: Step, opening: Opening): void {
  const { pipeline, run, nowMs } = step;
  if (run.opening?.dryRun && !pipeline.dryRun) forgetDryRun(step, nowMs);
  run.openedMs ??= nowMs;
  run.opening = { ...opening, dryRun: (pipeline.dryRun && run.attempts.length === 0) || undefined };
  beginWaiting(step);
}

/** A pause kept the run from starting. Its deadlines never raise anything. */
export function passOver(step: Step): void {
  step.run.quiet = true;
  enter(step, { name: 'skipped', because: 'pause' });
}

/** Asks the execution to look again at once. */
export function nudge({ run, nowMs }: Step): void {
  const { phase } = run;
  if (phase.name === 'waiting' || (phase.name === 'ready' && phase.refusal === undefined)) {
    phase.lookMs = nowMs;
    run.nudges += 1;
  }
}

export function keepTrigger(
  { pipeline, run }: Step,
  key: string,
  fields: Fields,
  atMs: number,
  recovered?: true,
): void {
  run.trigger = { fields: compact(fields, pathsRead(pipeline, key)), print: fingerprintOf(fields), atMs, recovered };
}

/** A trigger row that names exactly this period and passes. An undated one proves nothing: it may be yesterday's. */
export function datedTrigger(pipeline: Pipeline, rows: SensorRows, period: Period, nowMs: number): Fields | undefined {
  const { trigger } = pipeline.schedule;
  if (!trigger) return undefined;
  const reading = readSensor(pipeline, rows, trigger.key, period);
  return reading.kind === 'found' && reading.period === period && passes(trigger, reading.fields, nowMs)
    ? reading.fields
    : undefined;
}

/** Opens a period whose trigger is in the table though its stream record never came. */
export function recoverTrigger(step: Step): void {
  const { pipeline, run, nowMs } = step;
  const { trigger } = pipeline.schedule;
  if (!trigger || run.phase.name !== 'expected') return;
  const fields = datedTrigger(pipeline, need(step, 'sensors'), run.period, nowMs);
  if (!fields) return;
  keepTrigger(step, trigger.key, fields, nowMs, true);
  raise(step, 'TRIGGER_RECOVERED', `had no run though its trigger ${trigger.key} was in the table; it is now open`, {
    key: trigger.key,
  });
  open(step, { cause: 'recovery' });
}
