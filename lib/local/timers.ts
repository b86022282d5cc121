import type { DueRef, Timers } from '../control/ports.js';
import type { Storage } from './storage.js';
import type { Cancel, Timeline } from './timeline.js';

const PREFIX = 'timer/';

const keyOf = (ref: DueRef, atMs: number): string => PREFIX + JSON.stringify([ref.pipelineId, ref.period, atMs]);

/** One-time timers kept in `storage`. Those that fell due while nothing ran fire at once. */
export async function openTimers(
  storage: Storage,
  timeline: Timeline,
  fire: (ref: DueRef) => Promise<void>,
): Promise<Timers> {
  const pending = new Map<string, Cancel>();

  function arm(ref: DueRef, atMs: number): void {
    const key = keyOf(ref, atMs);
    const ring = async (): Promise<void> => {
      pending.delete(key);
      await fire(ref);
      // Forgotten only now, so that a kill during the call repeats it; and kept if the call set it again.
      if (!pending.has(key)) await storage.write([{ key }]);
    };
    pending.set(key, timeline.at(atMs, ring));
  }

  for await (const { ref, atMs } of storage.values<{ ref: DueRef; atMs: number }>(PREFIX)) arm(ref, atMs);
  return {
    async set({ pipelineId, period }, atMs) {
      const ref = period === undefined ? { pipelineId } : { pipelineId, period };
      const key = keyOf(ref, atMs);
      if (!pending.has(key)) arm(ref, atMs);
      await storage.write([{ key, value: { ref, atMs } }]);
    },
    async cancel(ref, atMs) {
      const key = keyOf(ref, atMs);
      pending.get(key)?.();
      if (pending.delete(key)) await storage.write([{ key }]);
    },
  };
}
