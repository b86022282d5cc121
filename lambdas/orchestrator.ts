import { deployedJobPorts } from '../lib/aws/job-ports.js';
import { orchestrator } from '../lib/control/handlers/orchestrator.js';

export const handler = orchestrator.bind(undefined, deployedJobPorts());
