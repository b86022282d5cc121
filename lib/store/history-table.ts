/** The events table: keys `PK` and `SK`, the control table's TTL attribute, no stream. Every index has text keys and projects ALL. */
export const HISTORY_TABLE = {
  partitionKey: 'PK',
  sortKey: 'SK',
  indexSortKey: 'arrival',
  /** Each is named after its partition key. `miss` is sparse. */
  indexes: ['day', 'pipeline', 'miss'],
} as const;

export const DEFAULT_HISTORY_DAYS = 90;

export function historyTableName(environment: string): string {
  return `${environment}-interlock-history`;
}

/** Followed by a digest. The rows are in the events table, outside its indexes, so that paging does not depend on the control table. */
export const CLAIM_PARTITION = 'ALERT#';
