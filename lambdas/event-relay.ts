import { EventBridgeClient } from '@aws-sdk/client-eventbridge';
import { createBus } from '../lib/aws/bus.js';
import { createLog } from '../lib/aws/log.js';
import { CLIENT_CONFIG } from '../lib/aws/sdk.js';
import { setting } from '../lib/aws/settings.js';
import { eventRelay } from '../lib/control/handlers/event-relay.js';

export const handler = eventRelay.bind(undefined, {
  bus: createBus(new EventBridgeClient(CLIENT_CONFIG), setting('busName')),
  log: createLog(),
});
