import type { Input } from '../core/decide/input.js';
import type { Errand } from '../core/decide/step.js';
import type { CheckResult, StartResult } from '../core/job.js';
import type { RunRef } from '../store/runs.js';
import type { Task } from '../core/workflow.js';
import { applyToRun } from './apply.js';
import { enlist, noteStart } from './pipeline-state.js';
import type { Invocation, JobPorts } from './ports.js';

/** Enlist, enlist again for a slot, look, start: more than a few in one task would be a loop. */
const MAX_ERRANDS = 8;

async function keepLog(
  { store, clock }: JobPorts,
  ref: RunRef,
  attempt: number,
  result: StartResult | CheckResult,
): Promise<void> {
  if (result.kind === 'finished' && result.outcome.log)
    await store.runs.putLog(ref, attempt, result.outcome.log, clock.now());
}

async function callJob(
  ports: JobPorts,
  ref: RunRef,
  errand: Exclude<Errand, { kind: 'enlist' }>,
  invocation: Invocation,
): Promise<Input> {
  const { jobs, log } = ports;
  const { call } = errand;
  const { attempt, runId } = call;
  const report = <Result extends { kind: string; reason?: string }>(result: Result): Result => {
    if (result.reason !== undefined)
      log.warn(`the job's ${errand.kind} call answered "${result.kind}"`, { ...ref, runId, reason: result.reason });
    return result;
  };
  switch (errand.kind) {
    case 'start': {
      const result = report(await jobs.start(call));
      await keepLog(ports, ref, attempt, result);
      return { kind: 'start-result', attempt, tries: errand.tries, result };
    }
    case 'find':
      return {
        kind: 'find-result',
        attempt,
        tries: errand.tries,
        result: report(await jobs.find(call)),
        lifeMs: invocation.getRemainingTimeInMillis(),
      };
    case 'check': {
      const result = report(await jobs.check(call, errand.handle));
      await keepLog(ports, ref, attempt, result);
      return { kind: 'check-result', attempt, result };
    }
  }
}

/** Gives a run an input, then runs its errands and gives it their results until it has none. False if the pipeline is unknown. */
export async function drive(ports: JobPorts, ref: RunRef, first: Input, invocation: Invocation): Promise<boolean> {
  const loaded = await ports.store.pipelines.scopeWithRun(ref.pipelineId, ref.period);
  if (!loaded) return false;
  let { scope } = loaded;
  let decision = await applyToRun(ports, scope, ref.period, first, loaded);
  for (let count = 0; ; count += 1) {
    const { errand, run, changed } = decision;
    const begins = errand?.kind === 'start' || (changed && run.phase.name === 'rehearsed');
    if (begins && run.used && scope.pipeline.postRun?.rules.length)
      scope = await noteStart(ports, scope, ref.period, run.used.atMs);
    if (!errand) return true;
    if (count === MAX_ERRANDS) throw new Error(`${ref.pipelineId} ${ref.period} ran ${count} errands in one task`);
    if (errand.kind === 'enlist') {
      scope = await enlist(ports, scope, run);
      decision = await applyToRun(
        ports,
        scope,
        ref.period,
        { kind: 'enlisted', lifeMs: invocation.getRemainingTimeInMillis() },
        { run },
      );
      continue;
    }
    const input = await callJob(ports, ref, errand, invocation);
    // A call can take minutes, in which the pipeline may have been paused, edited or removed.
    const current = (await ports.store.pipelines.scopeWithRun(ref.pipelineId, ref.period)) ?? { scope, run };
    scope = current.scope;
    decision = await applyToRun(ports, scope, ref.period, input, current);
  }
}

export async function runTask(
  ports: JobPorts,
  next: 'evaluate' | 'follow',
  task: Task,
  invocation: Invocation,
): Promise<void> {
  const { pipelineId, period, serial } = task;
  const known = await drive(
    ports,
    { pipelineId, period },
    { kind: 'task', next, task, lifeMs: invocation.getRemainingTimeInMillis() },
    invocation,
  );
  if (!known)
    await ports.workflow.wake(task.token, { pipelineId, period, serial, next: 'done', waitSeconds: 1, pollSeconds: 1 });
}
