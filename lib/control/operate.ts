import type { Order } from '../core/order.js';
import { clip } from '../core/text.js';
import type { Ports } from './ports.js';

/** Writes an operator's order. stream-router carries it out and writes the answer on the same row. */
export async function giveOrder(ports: Pick<Ports, 'store' | 'clock' | 'newId'>, request: Pick<Order, 'pipelineId' | 'command' | 'by' | 'reason'>): Promise<Order> {
  const order = { ...request, by: clip(request.by, 200), reason: request.reason && clip(request.reason, 500), id: ports.newId(), atMs: ports.clock.now() };
  await ports.store.orders.put(order);
  return order;
}
