import { SECOND_MS } from '../duration.js';
import { fingerprintOf } from '../fields.js';
import type { Period } from '../period.js';
import { hasRun, jobMayRun } from '../run.js';
import { currentPause, pausedAt } from '../scope.js';
import type { ProducerWrite } from '../sensor.js';
import { ringDue, scheduledTimes } from './alarms.js';
import { cameAfter, isUnseen, markSeen } from './news.js';
import { keepTrigger, nudge, open, passOver } from './opening.js';
import { onPostRunWrite } from './post-run.js';
import { readinessHolds } from './readiness.js';
import { onLateData } from './rerun.js';
import type { Step } from './step.js';

/** A sensor write, and what it is to this run. */
export interface SensorInput {
  readonly kind: 'sensor';
  readonly key: string;
  readonly write: ProducerWrite;
  /** The period that it names, if any. */
  readonly named?: Period;
  /** It passes the trigger, for this period. */
  readonly trigger?: boolean;
  readonly rule?: boolean;
  readonly postRun?: boolean;
}

/** The end of the second in which a write was made. */
const latestMs = (write: ProducerWrite): number => write.atMs + SECOND_MS - 1;

function openOnTrigger(step: Step, write: ProducerWrite): void {
  if (currentPause(step.state) || pausedAt(step.state, latestMs(write))) passOver(step);
  else open(step, { cause: 'trigger' });
}

function checkLateness(step: Step, key: string, write: ProducerWrite): void {
  const { run } = step;
  if (!run.used || !cameAfter(step, write, run.used)) return;
  const duringTheJob = jobMayRun(run) || write.atMs < (run.attempts.at(-1)?.endedMs ?? 0);
  if (duringTheJob) {
    if (fingerprintOf(write.fields).content !== run.used.print?.content)
      onLateData(step, `${key} changed while its job ran`, { key });
  } else if (run.phase.name === 'succeeded' || run.phase.name === 'rehearsed')
    onLateData(step, `${key} changed after it succeeded`, { key });
}

function onTrigger(step: Step, key: string, write: ProducerWrite): void {
  const { pipeline, run } = step;
  // The record of the very write that recovery found in the table.
  const alreadyTaken =
    run.trigger?.recovered &&
    run.trigger.print.all === fingerprintOf(write.fields).all &&
    write.atMs <= run.trigger.atMs;
  // What fell due before the write was made holds, even if the clock has not got to it yet.
  if (run.phase.name === 'expected') ringDue(step, write.atMs, { recover: false });
  keepTrigger(step, key, write.fields, write.atMs);
  if (alreadyTaken) return;
  const { phase } = run;
  switch (phase.name) {
    case 'expired':
      if (write.atMs < (scheduledTimes(step).triggerDeadlineMs ?? Infinity) || (phase.dryRun && !pipeline.dryRun))
        openOnTrigger(step, write);
      return;
    case 'expected':
    case 'exhausted':
    case 'skipped':
      return openOnTrigger(step, write);
    case 'rehearsed':
      if (pipeline.dryRun) return checkLateness(step, key, write);
      if (!run.used || cameAfter(step, write, run.used)) openOnTrigger(step, write);
      return;
    case 'waiting':
    case 'ready':
    case 'retrying':
      return;
    default:
      return checkLateness(step, key, write);
  }
}

function onRuleWrite(step: Step, write: ProducerWrite): void {
  const { pipeline, run, state } = step;
  if (currentPause(state)) return;
  // Waking the run only when its rules pass keeps a chatty sensor out of the execution's history.
  if (run.phase.name === 'waiting' && readinessHolds(step).length === 0) nudge(step);
  const reopens =
    run.phase.name === 'exhausted' &&
    !pipeline.schedule.trigger &&
    latestMs(write) >= run.phase.atMs &&
    !pausedAt(state, latestMs(write));
  if (reopens && readinessHolds(step).length === 0) open(step, { ...run.opening, cause: 'sensor' });
}

export function onSensor(step: Step, { key, write, named, trigger, rule, postRun }: SensorInput): void {
  const { run } = step;
  const wasOpen = run.phase.name === 'waiting' || run.phase.name === 'exhausted';
  const watched = postRun && hasRun(run);
  if ((trigger || watched) && isUnseen(run, write.name, write.sequence)) {
    markSeen(run, write.name, write.sequence);
    if (trigger) onTrigger(step, key, write);
    if (watched) onPostRunWrite(step, key, write, named);
  }
  if (rule && wasOpen) onRuleWrite(step, write);
}
