import { deployedPorts } from '../lib/aws/ports.js';
import { watchdog } from '../lib/control/handlers/watchdog.js';

export const handler = watchdog.bind(undefined, deployedPorts());
