import { type Cause, hasRun, isActive, jobMayRun, type Opening, type Run, standsSucceeded } from '../run.js';
import { whyUnscheduled } from '../schedule.js';
import { currentPause } from '../scope.js';
import { open } from './opening.js';
import { enter, raise, type Step, type View } from './step.js';

const WORDS: Partial<Record<Cause, string>> = {
  'late-data': 'for late data',
  drift: 'for drift',
  manual: 'by hand',
  backfill: 'by a backfill',
};
const MAX_ORDERS = 10;

function budgetOf({ cause, force }: Opening): 'data' | 'manual' | undefined {
  if (force || cause === 'backfill') return undefined;
  return cause === 'manual' ? 'manual' : 'data';
}

/** A dry run's reruns are not charged to the live pipeline, nor the other way round. */
function rerunsOf({ pipeline, run }: View): Run['reruns'] {
  return run.reruns.dryRun === pipeline.dryRun ? run.reruns : { data: 0, manual: 0, dryRun: pipeline.dryRun };
}

export function spentBudget(view: View, budget: 'data' | 'manual'): string | undefined {
  const { policy } = view.pipeline;
  const [setting, most] =
    budget === 'manual' ? ['maxManualReruns', policy.maxManualReruns] : ['maxDriftReruns', policy.maxDriftReruns];
  return rerunsOf(view)[budget] >= most ? `job.${setting} (${most}) is spent` : undefined;
}

function objectionTo(step: Step, request: Opening): string | undefined {
  if (step.removed) return 'the pipeline has been removed';
  if (currentPause(step.state) && request.cause !== 'backfill') return 'the pipeline is paused';
  const budget = budgetOf(request);
  const unscheduled = budget === 'manual' ? whyUnscheduled(step.pipeline.schedule, step.run.period) : undefined;
  const objection = unscheduled ?? (budget && spentBudget(step, budget));
  return objection === undefined ? undefined : `${objection}; "interlock rerun --force" passes over that`;
}

function reject(step: Step, request: Opening, reason: string): void {
  raise(step, 'RERUN_REJECTED', `is not rerun ${WORDS[request.cause]}: ${reason}`, { ...request, reason });
  step.answer = { accepted: false, message: reason };
}

function accept(step: Step, request: Opening): void {
  const { pipeline, run } = step;
  const budget = budgetOf(request);
  if (budget) run.reruns = { ...rerunsOf(step), [budget]: rerunsOf(step)[budget] + 1 };
  const again = hasRun(run);
  const verb = `${pipeline.dryRun ? 'would be' : 'is'} ${again ? 'rerun' : 'opened'}`;
  if (again || request.cause !== 'backfill')
    raise(step, 'RERUN_ACCEPTED', `${verb} ${WORDS[request.cause]}${request.by ? ` (${request.by})` : ''}`, {
      ...request,
    });
  step.answer = { accepted: true, message: `${pipeline.id} ${run.period} ${verb}` };
  if (pipeline.dryRun && again) return;
  run.retries = { transient: 0, permanent: 0 };
  open(step, request);
}

/** Grants or refuses the pending rerun, once no job is running. */
export function settleRerun(step: Step): void {
  const { run, nowMs } = step;
  const request = run.pendingRerun;
  if (!request || isActive(run.phase)) return;
  const objection = objectionTo(step, request);
  if (objection === undefined && run.phase.name === 'lost' && run.job && !step.pipeline.dryRun) {
    step.answer = { accepted: true, message: 'the rerun starts if the previous job has ended, which is being checked' };
    return enter(step, { name: 'verifying', checkMs: nowMs });
  }
  run.pendingRerun = undefined;
  if (objection === undefined) accept(step, request);
  // A pause stops alerts, and a refused rerun is one unless somebody asked for it.
  else if (request.cause === 'manual' || !(step.removed || currentPause(step.state))) reject(step, request, objection);
}

/** The answer to a rerun's question about a job that outlasted its poll window. */
export function onVerified(
  step: Step,
  old: { readonly state: 'ended' | 'running' } | { readonly state: 'unknown'; readonly reason: string },
): void {
  const { run } = step;
  const request = run.pendingRerun;
  enter(step, { name: 'lost' });
  if (old.state === 'ended' || (old.state === 'unknown' && request?.force)) {
    run.job = undefined;
    return;
  }
  run.pendingRerun = undefined;
  if (!request) return;
  const unknown =
    old.state === 'unknown'
      ? `it is not known whether the previous job has ended (${old.reason}); once you know, use --force`
      : undefined;
  reject(step, request, unknown ?? 'the previous job is still running');
}

export function onManualRerun(step: Step, id: string, request: Opening): void {
  const { run } = step;
  const earlier = run.orders.find((order) => order.id === id);
  if (earlier) {
    step.answer = earlier;
    return;
  }
  if (jobMayRun(run)) reject(step, request, 'its job is still running');
  else if (!isActive(run.phase)) {
    run.pendingRerun = request;
    settleRerun(step);
  } else if (request.skipRules && run.phase.name !== 'ready') {
    const objection = objectionTo(step, request);
    if (objection === undefined) accept(step, request);
    else reject(step, request, objection);
  } else
    reject(
      step,
      request,
      `it is already open and ${run.phase.name === 'waiting' ? 'waiting for its rules; --skip-rules passes over them' : 'about to start'}`,
    );
  if (step.answer) run.orders = [...run.orders, { id, ...step.answer }].slice(-MAX_ORDERS);
}

export function onBackfill(
  step: Step,
  { id, all, by }: { readonly id: string; readonly all: boolean; readonly by: string },
): void {
  const { pipeline, run } = step;
  if (run.backfill?.id === id) return;
  run.backfill = { id, opened: all || !standsSucceeded(run, pipeline.dryRun) };
  if (!run.backfill.opened || isActive(run.phase)) return;
  run.quiet = true;
  run.pendingRerun = { cause: 'backfill', by };
}

/** Several changes before the rerun begins make one alert and one rerun. */
export function onLateData(step: Step, what: string, detail: Readonly<Record<string, string>>): void {
  if (step.run.pendingRerun) return;
  raise(step, 'LATE_DATA_ARRIVAL', `has late data: ${what}`, detail);
  step.run.pendingRerun = { cause: 'late-data' };
}
