import { handleDue } from '../clock.js';
import type { DueRef, Invocation, Ports } from '../ports.js';

/** The target of the one-time timers. */
export function slaMonitor(ports: Ports, { pipelineId, period }: DueRef, invocation: Invocation): Promise<void> {
  return handleDue(ports, { pipelineId, period }, invocation);
}
