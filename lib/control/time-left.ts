import type { Invocation } from './ports.js';

/** Enough to finish the piece of work in hand and record where to go on. */
const RESERVE_MS = 15_000;

export function outOfTime(invocation: Invocation): boolean {
  return invocation.getRemainingTimeInMillis() < RESERVE_MS;
}
