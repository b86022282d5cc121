import type { Clock, JobPorts } from '../control/ports.js';
import { createJobRunner, type Secrets } from '../jobs/runner.js';
import { deployedPorts } from './ports.js';
import { setting, type SecretSource } from './settings.js';

/** Most jobs name no secret, so the client is loaded when the first is asked for. */
function secretsOnDemand(clock: Clock): Secrets {
  const sources = JSON.parse(setting('secrets')) as SecretSource[];
  let secrets: Promise<Secrets> | undefined;
  return {
    async get(name) {
      secrets ??= import('./secrets.js').then(({ deployedSecrets }) => deployedSecrets(sources, clock));
      return (await secrets).get(name);
    },
  };
}

/** The ports of a deployed function that calls jobs. */
export function deployedJobPorts(): JobPorts {
  const ports = deployedPorts();
  const { clock } = ports;
  return {
    ...ports,
    jobs: createJobRunner({
      secrets: secretsOnDemand(clock),
      clock,
      allowAws: true,
      allowCommands: false,
      guardAddresses: true,
    }),
  };
}
