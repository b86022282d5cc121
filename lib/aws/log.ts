import { Logger } from '@aws-lambda-powertools/logger';
import type { Log } from '../control/ports.js';

/** One line of JSON for each call, with the fields at its top level. */
export function createLog(): Log {
  const logger = new Logger({ serviceName: 'interlock' });
  return {
    info: (message, fields) => logger.info(message, { ...fields }),
    warn: (message, fields) => logger.warn(message, { ...fields }),
    error: (message, fields) => logger.error(message, { ...fields }),
  };
}
