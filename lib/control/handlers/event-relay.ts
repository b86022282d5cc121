import type { DynamoDBBatchResponse, DynamoDBStreamEvent } from 'aws-lambda';
import { messageOf } from '../../core/errors.js';
import { outboxOf } from '../../store/stream.js';
import type { RelayPorts } from '../ports.js';

/** Records published together. After a failure only these are published twice. */
const RECORDS_A_CALL = 10;

/** Publishes the events that were stored with each write. */
export async function eventRelay(
  { bus, log }: RelayPorts,
  { Records }: DynamoDBStreamEvent,
): Promise<DynamoDBBatchResponse> {
  for (let start = 0; start < Records.length; start += RECORDS_A_CALL) {
    const records = Records.slice(start, start + RECORDS_A_CALL);
    try {
      const events = records.flatMap(outboxOf);
      if (events.length > 0) await bus.publish(events);
    } catch (error) {
      log.error('events could not be published, and stay in the stream', { error: messageOf(error) });
      return { batchItemFailures: [{ itemIdentifier: records[0]?.dynamodb?.SequenceNumber ?? '' }] };
    }
  }
  return { batchItemFailures: [] };
}
