import type { Period } from '../core/period.js';
import type { Run } from '../core/run.js';
import type { Store } from '../store/store.js';

/** The run that is looked for is nearly always among the last few; the cost must not grow with history. */
const DEPTHS = [3, 300];

export async function latestRun(store: Store, pipelineId: string, matches: (run: Run) => boolean, to?: Period): Promise<Run | undefined> {
  for (const limit of DEPTHS) {
    const runs = await store.runs.list(pipelineId, { to, limit });
    const found = runs.find(matches);
    if (found || runs.length < limit) return found;
  }
  return undefined;
}
