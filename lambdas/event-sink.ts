import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { createMeter, type MetricSettings } from '../lib/aws/metrics.js';
import { CLIENT_CONFIG } from '../lib/aws/sdk.js';
import { setting } from '../lib/aws/settings.js';
import { eventSink } from '../lib/control/handlers/event-sink.js';
import { createHistory } from '../lib/store/history.js';

export const handler = eventSink.bind(undefined, {
  clock: { now: Date.now },
  history: createHistory(new DynamoDBClient(CLIENT_CONFIG), setting('historyTableName')),
  historyDays: Number(setting('historyDays')),
  measure: createMeter(JSON.parse(setting('metrics')) as MetricSettings),
});
