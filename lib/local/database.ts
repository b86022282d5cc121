import {
  ConditionalCheckFailedException,
  DynamoDBClient,
  DynamoDBServiceException,
  ResourceNotFoundException,
} from '@aws-sdk/client-dynamodb';
import { CONTROL_TABLE } from '../store/table.js';
import {
  createEngine,
  Refusal,
  WRITE_OPERATIONS,
  type RowWrite,
  type TableDefinition,
  type WireItem,
} from './dynalite.js';
import { createLimit } from './limit.js';
import type { Storage } from './storage.js';

/** One request, in DynamoDB's JSON protocol. */
export interface TableCall {
  readonly operation: string;
  readonly input: unknown;
}

export interface TableReply {
  readonly Item?: WireItem;
  readonly Items?: readonly WireItem[];
  readonly ScannedCount?: number;
  readonly Responses?: Readonly<Record<string, WireItem[]>>;
}

/** The embedded DynamoDB, or something that stands before it. Throws a Refusal where DynamoDB answers 400. */
export type Database = (call: TableCall) => Promise<TableReply>;

export function controlTableDefinition(tableName: string): TableDefinition {
  const { partitionKey, sortKey, dueIndex, jobIndex } = CONTROL_TABLE;
  const keys = (...names: string[]): TableDefinition['KeySchema'] =>
    names.map((AttributeName, place) => ({ AttributeName, KeyType: place ? 'RANGE' : 'HASH' }));
  return {
    TableName: tableName,
    BillingMode: 'PAY_PER_REQUEST',
    KeySchema: keys(partitionKey, sortKey),
    AttributeDefinitions: [
      ...[partitionKey, sortKey, dueIndex.partitionKey, jobIndex.partitionKey].map((AttributeName) => ({
        AttributeName,
        AttributeType: 'S' as const,
      })),
      { AttributeName: dueIndex.sortKey, AttributeType: dueIndex.sortKeyType },
    ],
    GlobalSecondaryIndexes: [
      {
        IndexName: dueIndex.name,
        KeySchema: keys(dueIndex.partitionKey, dueIndex.sortKey),
        Projection: { ProjectionType: 'KEYS_ONLY' },
      },
      { IndexName: jobIndex.name, KeySchema: keys(jobIndex.partitionKey), Projection: { ProjectionType: 'KEYS_ONLY' } },
    ],
  };
}

/** `commit` stores a write, by default just as it is. */
export function openDatabase(
  storage: Storage,
  tables: readonly TableDefinition[],
  commit = (write: RowWrite): Promise<void> => storage.write(write.changes),
): Database {
  const engine = createEngine(storage, tables, commit);
  const inTurn = createLimit(1);
  return async ({ operation, input }) => {
    const reply = (await (WRITE_OPERATIONS.includes(operation)
      ? inTurn(() => engine(operation, input))
      : engine(operation, input))) as TableReply;
    // dynalite shuffles a batch at random. Any order is right, but a simulation needs the same one each time.
    for (const [tableName, items] of Object.entries(reply.Responses ?? {})) {
      const keyNames =
        tables.find((table) => table.TableName === tableName)?.KeySchema?.map((key) => key.AttributeName ?? '') ?? [];
      const keyOf = (item: WireItem): string => JSON.stringify(keyNames.map((name) => item[name]));
      items.sort((a, b) => (keyOf(a) < keyOf(b) ? 1 : -1));
    }
    return reply;
  };
}

function toWire(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const original = this[key];
  return original instanceof Uint8Array ? Buffer.from(original).toString('base64') : value;
}

function fromWire(key: string, value: unknown): unknown {
  const bytes = (text: string): Uint8Array => new Uint8Array(Buffer.from(text, 'base64'));
  if (key === 'B' && typeof value === 'string') return bytes(value);
  return key === 'BS' && Array.isArray(value) ? (value as string[]).map(bytes) : value;
}

function asSdkError({ name, message }: Refusal): Error {
  const options = { message, $metadata: { httpStatusCode: 400 } };
  if (name === 'ConditionalCheckFailedException') return new ConditionalCheckFailedException(options);
  if (name === 'ResourceNotFoundException') return new ResourceNotFoundException(options);
  return new DynamoDBServiceException({ ...options, name, $fault: 'client' });
}

/**
 * An SDK client that calls `database` in this process. It leaves the SDK before serializing, signing and endpoint rules,
 * which cost several times what the call does; so it makes no retries either.
 */
export function connect(database: Database): DynamoDBClient {
  const credentials = { accessKeyId: 'local', secretAccessKey: 'local' };
  const client = new DynamoDBClient({
    region: 'local',
    endpoint: 'http://127.0.0.1',
    credentials,
    cacheMiddleware: true,
  });
  client.middlewareStack.add(
    (_next, context) => async (args) => {
      const operation = (context.commandName ?? '').replace(/Command$/, '');
      try {
        const text = JSON.stringify(
          await database({ operation, input: JSON.parse(JSON.stringify(args.input, toWire)) }),
        );
        const reply = JSON.parse(text, /"BS?":/.test(text) ? fromWire : undefined) as object;
        return { output: { ...reply, $metadata: { httpStatusCode: 200 } }, response: undefined };
      } catch (error) {
        throw error instanceof Refusal ? asSdkError(error) : error;
      }
    },
    { step: 'initialize', priority: 'low', name: 'inProcess' },
  );
  return client;
}
