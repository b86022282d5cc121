import { onTestFinished } from 'vitest';
import { connect, openDatabase } from '../../lib/local/database.js';
import { openStorage } from '../../lib/local/storage.js';
import { createStream } from '../../lib/local/stream.js';

/** Two tables in the embedded DynamoDB, and the first one's stream with no filter. */
export async function embeddedTables(control, history, clock = Date) {
  const storage = await openStorage();
  onTestFinished(() => storage.close());
  const records = [];
  const reader = {
    wants: () => true,
    keyOf: ({ eventID }) => `record/${eventID}`,
    push: (record) => records.push(JSON.stringify(record)),
  };
  const stream = createStream({ tableName: control.TableName, storage, clock, readers: [reader] });
  const database = openDatabase(storage, [control, history], (write) => stream.commit(write));
  return {
    database,
    client: connect(database),
    nowMs: () => clock.now(),
    records: async () => records.map((text) => JSON.parse(text)),
  };
}
