import { formatDuration, MINUTE_MS } from '../duration.js';
import type { FailureCategory, JobCall, JobOutcome } from '../job.js';
import type { EventDraft } from '../new-event.js';
import { scheduleIdOf } from '../pipeline.js';
import type { Attempt } from '../run.js';
import { clip, plural } from '../text.js';
import { isoOf } from '../zone.js';
import { judgeSla, ringDue } from './alarms.js';
import { beginPostRun } from './post-run.js';
import { enter, raise, seconds, type Step, type View } from './step.js';

const MAX_REASON_CHARS = 1000;
const MAX_BACKOFF_MS = 15 * MINUTE_MS;

export function callOf({ pipeline, run }: View, attempt: Attempt): JobCall {
  const { runId, firstTriedMs } = attempt;
  return {
    job: run.job ?? pipeline.job,
    pipelineId: pipeline.id,
    scheduleId: scheduleIdOf(pipeline),
    period: run.period,
    attempt: attempt.number,
    runId,
    firstTriedMs,
  };
}

export function aboutAttempt({ pipeline, run }: View, attempt: Attempt): EventDraft['detail'] {
  const { runId, number, handle } = attempt;
  return { runId, attempt: number, jobType: (run.job ?? pipeline.job).type, jobId: handle?.id, link: handle?.link };
}

function succeed(step: Step, attempt: Attempt, detail: EventDraft['detail']): void {
  const { run, nowMs } = step;
  const tookMs = nowMs - (attempt.startedMs ?? nowMs);
  // A deadline that passed before the success was noticed was missed, even if its timer is late.
  ringDue(step, nowMs - 1);
  raise(step, 'JOB_COMPLETED', `succeeded after ${formatDuration(tookMs)}`, {
    ...detail,
    durationSeconds: seconds(tookMs),
  });
  if (run.successes === 0) judgeSla(step);
  run.successes += 1;
  run.lastSuccessMs = nowMs;
  enter(step, { name: 'succeeded' });
  beginPostRun(step);
}

function fail(
  step: Step,
  attempt: Attempt,
  reason: string,
  category: FailureCategory,
  detail: EventDraft['detail'],
): void {
  const { pipeline, run, nowMs } = step;
  const { maxRetries, maxCodeRetries, retryDelayMs } = pipeline.policy;
  const [budget, setting, most] =
    category === 'PERMANENT'
      ? (['permanent', 'maxCodeRetries', maxCodeRetries] as const)
      : (['transient', 'maxRetries', maxRetries] as const);
  const retriesMade = run.retries.transient + run.retries.permanent;
  const retries = !step.removed && run.retries[budget] < most;
  const atMs = nowMs + Math.min(retryDelayMs * 2 ** retriesMade, Math.max(MAX_BACKOFF_MS, retryDelayMs));
  const about = { ...detail, reason, category };
  const durationSeconds = attempt.startedMs === undefined ? undefined : seconds(nowMs - attempt.startedMs);
  Object.assign(attempt, { reason, category });
  raise(step, 'JOB_FAILED', `failed in attempt ${attempt.number}: ${reason}`, {
    ...about,
    durationSeconds,
    retryAt: retries ? isoOf(atMs) : undefined,
  });
  if (retries) {
    run.retries[budget] += 1;
    // The retry reads whatever came late.
    run.pendingRerun = undefined;
    return enter(step, { name: 'retrying', atMs });
  }
  run.finalFailures += 1;
  raise(
    step,
    'RETRY_EXHAUSTED',
    `failed for good after ${plural(retriesMade + 1, 'attempt')} (job.${setting} is ${most}): ${reason}`,
    about,
  );
  enter(step, { name: 'failed' });
}

export function finish(step: Step, attempt: Attempt, outcome: JobOutcome): void {
  const detail = { ...outcome.detail, ...aboutAttempt(step, attempt) };
  if (outcome.status === 'succeeded') succeed(step, attempt, detail);
  else fail(step, attempt, clip(outcome.reason, MAX_REASON_CHARS), outcome.category, detail);
  Object.assign(attempt, { endedMs: step.nowMs, outcome: outcome.status, hasLog: outcome.log ? true : undefined });
  step.run.job = undefined;
}

/** The poll window has ended. There is no retry, as the job may still be running; the job's config stays, to ask with. */
export function giveUp(step: Step, attempt: Attempt, note: string | undefined): void {
  const reason = `its job had not been seen to end after ${formatDuration(step.nowMs - (attempt.startedMs ?? attempt.firstTriedMs))}${note ? ` (${note})` : ''}`;
  Object.assign(attempt, { endedMs: step.nowMs, outcome: 'lost', reason });
  step.run.finalFailures += 1;
  if (!step.removed)
    raise(
      step,
      'JOB_POLL_EXHAUSTED',
      `is no longer followed: ${reason}. It is not retried, as it may still be running`,
      aboutAttempt(step, attempt),
    );
  enter(step, { name: 'lost' });
}
