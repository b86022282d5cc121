import type { Order } from '../core/order.js';
import { isoOf } from '../core/zone.js';
import { bodyAttributes, bodyOf, type Item, keyOf } from './attributes.js';
import { IS_NEW, type Rows, take } from './rows.js';
import { PARTITION } from './table.js';

export interface OrderStore {
  put(order: Order): Promise<void>;
  get(order: Order): Promise<Order | undefined>;
  /** The latest first. */
  list(pipelineId: string, limit: number): Promise<Order[]>;
}

export const orderKey = ({ pipelineId, atMs, id }: Order): Item =>
  keyOf(`${PARTITION.order}${pipelineId}`, `${isoOf(atMs)}#${id}`);

export function createOrderStore(rows: Rows): OrderStore {
  return {
    async put(order) {
      const item = { ...orderKey(order), ...bodyAttributes(order) };
      // `pending` is what the stream's filter looks for. A repeat of the first write must not wipe out the answer.
      await (order.answer ? rows.put(item) : rows.put({ ...item, pending: { S: order.command.kind } }, IS_NEW));
    },

    async get(order) {
      const item = await rows.get(orderKey(order));
      return item && bodyOf<Order>(item);
    },

    async list(pipelineId, limit) {
      const items = await take(
        rows.partition(`${PARTITION.order}${pipelineId}`, { newestFirst: true, pageSize: limit }),
        limit,
      );
      return items.map((item) => bodyOf<Order>(item));
    },
  };
}
