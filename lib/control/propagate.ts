import { currentBackfill } from '../core/backfill.js';
import { isCoarser, type Period, sizeOf } from '../core/period.js';
import type { Pipeline, PeriodSize } from '../core/pipeline.js';
import { isActive } from '../core/run.js';
import { nextScheduled } from '../core/schedule.js';
import { periodsCovering } from '../core/upstream.js';
import type { RunRef } from '../store/runs.js';
import type { Store } from '../store/store.js';
import { applyToRun } from './apply.js';
import { advanceBackfill } from './backfill.js';
import { reportRuns } from './pipeline-state.js';
import type { Invocation, Ports } from './ports.js';

/** Where a downstream pipeline sets no size it takes its upstream's, or the coarsest if they differ. */
async function sizeFor(store: Store, downstream: Pipeline, { pipelineId, period }: RunRef): Promise<PeriodSize> {
  if (downstream.schedule.period !== undefined) return downstream.schedule.period;
  let size = sizeOf(period);
  for (const id of downstream.dependsOn.filter((other) => other !== pipelineId)) {
    const theirs = (await store.pipelines.scope(id))?.pipeline.schedule.period;
    if (theirs !== undefined && isCoarser(theirs, size)) size = theirs;
  }
  return size;
}

async function tellDownstream(ports: Ports, id: string, ref: RunRef): Promise<void> {
  const scope = await ports.store.pipelines.scope(id);
  if (!scope || scope.removed) return;
  const periods: Period[] = periodsCovering(scope.pipeline.schedule, await sizeFor(ports.store, scope.pipeline, ref), ref.period);
  for (const period of periods) await applyToRun(ports, scope, period, { kind: 'dependencies' });
}

/** Tells other rows how a run stands now. It is called from the stream, so a crash part of the way only means another call. */
export async function propagate(ports: Ports, ref: RunRef, invocation: Invocation): Promise<void> {
  const loaded = await ports.store.pipelines.scopeWithRun(ref.pipelineId, ref.period);
  if (!loaded?.run) return;
  const { run } = loaded;
  const concernsList = run.phase.name === 'skipped' || loaded.scope.state.open.some((entry) => entry.period === run.period);
  const scope = concernsList ? await reportRuns(ports, loaded.scope, [run]) : loaded.scope;
  if (isActive(run.phase) || scope.removed) return;
  for (const id of scope.dependents) await tellDownstream(ports, id, ref);
  const next = scope.pipeline.dependsOnPast ? nextScheduled(scope.pipeline.schedule, run.period) : undefined;
  if (next !== undefined) await applyToRun(ports, scope, next, { kind: 'dependencies' });
  if (currentBackfill(scope.state)?.active.includes(run.period)) await advanceBackfill(ports, scope, invocation);
}
