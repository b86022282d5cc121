import type { BusEnvelope } from '../../core/events.js';
import type { History } from '../../store/history.js';
import type { Clock } from '../ports.js';

export interface SinkPorts {
  readonly history: History;
  readonly clock: Clock;
  readonly historyDays: number;
}

/** Keeps an event from the bus in the events table. */
export function eventSink({ history, clock, historyDays }: SinkPorts, { source, 'detail-type': name, time, detail }: BusEnvelope): Promise<void> {
  return history.put({ source, 'detail-type': name, time, detail }, clock.now(), historyDays);
}
