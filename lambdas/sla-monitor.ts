import { deployedPorts } from '../lib/aws/ports.js';
import { slaMonitor } from '../lib/control/handlers/sla-monitor.js';

export const handler = slaMonitor.bind(undefined, deployedPorts());
