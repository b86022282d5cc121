import { deployedPorts } from '../lib/aws/ports.js';
import { streamRouter } from '../lib/control/handlers/stream-router.js';

export const handler = streamRouter.bind(undefined, deployedPorts());
