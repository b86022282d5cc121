import { deployedJobPorts } from '../lib/aws/job-ports.js';
import { runChecker } from '../lib/control/handlers/run-checker.js';

export const handler = runChecker.bind(undefined, deployedJobPorts());
