import { openedBy } from '../pipeline.js';
import { jobMayRun, type Run } from '../run.js';
import { currentPause, pausedAt } from '../scope.js';
import { clip, listSome } from '../text.js';
import { hasNewSuccess, type Upstream } from '../upstream.js';
import { nudge, open, passOver } from './opening.js';
import { dependencyHolds, dependencyMark, readinessHolds, upstreamsOf } from './readiness.js';
import { onLateData } from './rerun.js';
import { raise, type Step } from './step.js';

function recordOf(run: Run, id: string): Run['upstreams'][number] {
  const record = run.upstreams.find((known) => known.id === id) ?? { id, failures: 0 };
  if (!run.upstreams.includes(record)) run.upstreams.push(record);
  return record;
}

/** Records which success of each upstream the run has acted on. */
export function takeUpstreams(step: Step, upstreams: readonly Upstream[] = upstreamsOf(step)): void {
  for (const { id, successes } of upstreams) recordOf(step.run, id).successes = successes;
}

function reportFailures(step: Step, upstreams: readonly Upstream[]): void {
  for (const { id, failed, failures } of upstreams) {
    const latest = failed.at(-1);
    if (!latest || failures <= recordOf(step.run, id).failures) continue;
    recordOf(step.run, id).failures = failures;
    if (currentPause(step.state)) continue;
    const periods = failed.map(({ period }) => period);
    const reason = clip(latest.reason, 300);
    raise(step, 'UPSTREAM_FAILED', `depends on ${id}, which failed for ${listSome(periods, 3)}: ${reason}`, {
      upstream: id,
      periods: periods.slice(0, 24),
      reason,
    });
  }
}

function openOnUpstream(step: Step, upstreams: readonly Upstream[]): void {
  const lastSuccessMs = Math.max(0, ...upstreams.map((upstream) => upstream.lastSuccessMs));
  if (currentPause(step.state) || pausedAt(step.state, lastSuccessMs)) {
    takeUpstreams(step, upstreams);
    passOver(step);
  } else open(step, { cause: 'upstream' });
}

/** Something that the run depends on has changed. It acts on how things stand now, so being told twice or late does no harm. */
export function onDependencies(step: Step): void {
  const { pipeline, run } = step;
  const { phase } = run;
  const upstreams = upstreamsOf(step);
  reportFailures(step, upstreams);
  const fresh = upstreams.filter((upstream) => hasNewSuccess(run, upstream));
  const opens = openedBy(pipeline) === 'upstream' && upstreams.every((upstream) => upstream.ready);
  if (phase.name === 'expected') {
    if (opens) openOnUpstream(step, upstreams);
  } else if (phase.name === 'skipped' || (phase.name === 'rehearsed' && !pipeline.dryRun)) {
    if (opens && fresh.length > 0) openOnUpstream(step, upstreams);
    else if (run.successes > 0) takeUpstreams(step, fresh);
  } else if (phase.name === 'exhausted') {
    if (currentPause(step.state)) return;
    if (dependencyMark(step) !== phase.upstreamMark && dependencyHolds(step).length === 0)
      open(step, { ...run.opening, cause: 'upstream' });
  } else if (phase.name === 'waiting') {
    if (readinessHolds(step).length === 0) nudge(step);
  } else if (
    fresh.length > 0 &&
    (jobMayRun(run) || ['succeeded', 'rehearsed', 'failed', 'lost'].includes(phase.name))
  ) {
    const ids = fresh.map(({ id }) => id).join(', ');
    takeUpstreams(step, fresh);
    onLateData(step, `${ids} succeeded again`, { upstream: ids });
  }
}
