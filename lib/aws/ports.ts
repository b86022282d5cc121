import { randomUUID } from 'node:crypto';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { SchedulerClient } from '@aws-sdk/client-scheduler';
import { SFNClient } from '@aws-sdk/client-sfn';
import type { Ports } from '../control/ports.js';
import { createStore } from '../store/store.js';
import { createLog } from './log.js';
import { CLIENT_CONFIG } from './sdk.js';
import { setting } from './settings.js';
import { createTimers } from './timers.js';
import { createWorkflow } from './workflow.js';

/** The ports of a deployed function, from its environment. */
export function deployedPorts(): Ports {
  const clock = { now: Date.now };
  const log = createLog();
  const timerSettings = {
    group: setting('timerGroup'),
    targetArn: setting('timerTargetArn'),
    roleArn: setting('timerRoleArn'),
    deadLetterQueueArn: setting('deadLetterQueueArn'),
  };
  return {
    clock,
    log,
    newId: randomUUID,
    store: createStore(new DynamoDBClient(CLIENT_CONFIG), setting('tableName')),
    workflow: createWorkflow(new SFNClient(CLIENT_CONFIG), setting('stateMachineArn'), log),
    timers: createTimers(new SchedulerClient(CLIENT_CONFIG), timerSettings, clock),
  };
}
