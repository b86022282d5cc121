import { DAY_MS } from '../core/duration.js';
import { type Period, readPeriod } from '../core/period.js';
import { agendaOf, type Upcoming } from '../core/report/agenda.js';
import { explain, type Explanation } from '../core/report/explanation.js';
import { type RunSummary, summarise } from '../core/report/summary.js';
import { isActive, type Run } from '../core/run.js';
import { laggedPeriodAt, periodRunningAt } from '../core/schedule.js';
import { blankState, type Scope } from '../core/scope.js';
import type { Store } from '../store/store.js';
import { runOrBlank } from './apply.js';
import { withFacts } from './facts.js';

// What the commands and the console read. Nothing here writes.

export interface PipelineStatus {
  readonly scope: Scope;
  /** The latest period first. */
  readonly runs: readonly RunSummary[];
  /** The run to look at first: the latest in trouble, unless a period from yesterday or before has succeeded after it. */
  readonly trouble?: RunSummary;
  readonly next?: Upcoming;
}

/** Every loaded pipeline, by id, in two queries. */
export async function listScopes(store: Store): Promise<Scope[]> {
  const [configs, states] = await Promise.all([store.pipelines.configs(), store.pipelines.states()]);
  const byId = new Map(states.map((state) => [state.pipelineId, state]));
  return configs.map((config) => ({ ...config, removed: false, state: byId.get(config.pipeline.id) ?? blankState(config.pipeline.id) }));
}

/** One query. */
export async function pipelineStatus(store: Store, scope: Scope, nowMs: number, limit: number): Promise<PipelineStatus> {
  const stored = await store.runs.list(scope.pipeline.id, { limit });
  const coming = scope.state.next?.period;
  const ahead = coming === undefined || stored.some((run) => run.period === coming) ? [] : [runOrBlank(scope, coming, undefined, '')];
  const upcoming = [...stored, ...ahead].flatMap((run) => agendaOf({ ...scope, run, nowMs, facts: {} })).filter(({ routine }) => !routine);
  const runs = stored.map((run) => summarise(scope.pipeline, run));
  const yesterday = laggedPeriodAt(scope.pipeline.schedule, nowMs - DAY_MS);
  const decisive = runs.find((run) => run.trouble || (run.state === 'succeeded' && run.period <= yesterday));
  return { scope, runs, trouble: decisive?.trouble ? decisive : undefined, next: upcoming.sort((a, b) => a.atMs - b.atMs)[0] };
}

/** The period that somebody who names none means: the latest that is open, else the one that runs now, unless a later one has run. */
function periodOfInterest(scope: Scope, recent: readonly Run[], nowMs: number): Period {
  const current = periodRunningAt(scope.pipeline.schedule, nowMs);
  const [latest] = recent;
  const newest = latest && (latest.period > current || scope.pipeline.schedule.period === undefined) ? latest.period : current;
  return recent.find((run) => isActive(run.phase))?.period ?? newest;
}

/** `typed` is a period as the user wrote it. The period need not have a run. */
export async function explainPeriod(store: Store, scope: Scope, typed: string | undefined, nowMs: number): Promise<Explanation> {
  const { id, schedule } = scope.pipeline;
  const period = typed === undefined ? periodOfInterest(scope, await store.runs.list(id, { limit: 30 }), nowMs) : readPeriod(typed);
  const stored = await store.runs.get(id, period);
  // A run from before an edit of the size can still be looked at.
  const run = runOrBlank(scope, stored ? period : readPeriod(period, schedule.period), stored, '');
  return withFacts({ store }, scope, run, (facts) => explain({ ...scope, run, nowMs, facts }));
}
