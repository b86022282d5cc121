import { messageOf } from '../core/errors.js';
import type { Claim } from '../store/claims.js';
import type { Alert, AlertPorts, Outcome } from './ports.js';

/** The dispatcher's timeout. A claim outlasts it, so nothing is taken from a holder that may still be sending. */
export const DISPATCH_SECONDS = 60;
const CLAIM_MS = (DISPATCH_SECONDS + 10) * 1000;

/** Calls `send` unless it has succeeded under this name before, or another delivery is calling it now. */
export async function once(
  { claims, clock, log }: AlertPorts,
  { event }: Alert,
  name: readonly string[],
  send: () => Promise<Outcome>,
): Promise<Outcome | Extract<Claim, { kind: 'done' }>> {
  const { pipelineId, date: period, eventId } = event.detail;
  const warn = (text: string, error: unknown): void =>
    log.warn(text, { pipelineId, period, eventId, error: messageOf(error) });
  let claim: Claim;
  try {
    claim = await claims.claim(name, clock.now(), clock.now() + CLAIM_MS);
  } catch (error) {
    // The alarm may be about DynamoDB itself, and twice is better than never.
    if (event['detail-type'] !== 'INFRA_ALARM') throw error;
    warn('the events table does not answer, so the alarm is sent without a check for repeats', error);
    return send();
  }
  if (claim.kind === 'done') return claim;
  if (claim.kind === 'taken') return { kind: 'busy', reason: 'another delivery is under way' };

  const outcome = await send();
  try {
    await (outcome.kind === 'sent' ? claim.finish(outcome.receipt) : claim.release());
  } catch (error) {
    // Failing here would send again what has arrived. The claim lapses by itself.
    warn("a delivery's outcome could not be recorded", error);
  }
  return outcome;
}
