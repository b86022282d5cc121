import { EventBridgeClient } from '@aws-sdk/client-eventbridge';
import { SchedulerClient } from '@aws-sdk/client-scheduler';
import { SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { SFNClient } from '@aws-sdk/client-sfn';
import { createBus } from '../../lib/aws/bus.js';
import { createLog } from '../../lib/aws/log.js';
import { createSecrets } from '../../lib/aws/secrets.js';
import { SETTINGS } from '../../lib/aws/settings.js';
import { createTimers } from '../../lib/aws/timers.js';
import { createWorkflow } from '../../lib/aws/workflow.js';

/** Each call of the local port is first made through the deployed adapter. */
function tee(deployed, local) {
  const both =
    (method) =>
    async (...args) => (await deployed[method](...args), local[method](...args));
  return Object.fromEntries(Object.keys(deployed).map((method) => [method, both(method)]));
}

/**
 * Puts the adapters of lib/aws, set up from each function's synthesised environment, in the path of the local runtime's ports.
 * `onCall(functionName, action, input)` hears of every command that they give the SDK. Every secret reads as `secretText`.
 */
export function deployedAdapters(deployment, onCall, secretText = '') {
  const clients = new Map();
  const logLines = [];
  const log = createLog({ write: (line) => logLines.push(line) });

  function clientOf(name, Client, service, output = {}) {
    const key = `${name} ${service}`;
    if (clients.has(key)) return clients.get(key);
    const client = new Client({ cacheMiddleware: true });
    const answer =
      (_next, { commandName }) =>
      async ({ input }) => (onCall(name, `${service}:${commandName.replace(/Command$/, '')}`, input), { output });
    client.middlewareStack.add(answer, { step: 'initialize' });
    return clients.set(key, client).get(key);
  }

  const settingsOf = (name) =>
    Object.fromEntries(
      Object.entries(SETTINGS).map(([setting, variable]) => [setting, deployment.functions[name].env[variable]]),
    );

  function portsOf(name, ports, { storeThrough }) {
    const { stateMachineArn, busName, timerGroup, timerTargetArn, timerRoleArn, deadLetterQueueArn } = settingsOf(name);
    const timerSettings = { group: timerGroup, targetArn: timerTargetArn, roleArn: timerRoleArn, deadLetterQueueArn };
    return {
      ...ports,
      log: tee(log, ports.log),
      store: storeThrough(
        (table) => (call) => (onCall(name, `dynamodb:${call.operation}`, structuredClone(call.input)), table(call)),
      ),
      workflow: tee(createWorkflow(clientOf(name, SFNClient, 'states'), stateMachineArn, log), ports.workflow),
      timers: tee(createTimers(clientOf(name, SchedulerClient, 'scheduler'), timerSettings, ports.clock), ports.timers),
      bus: tee(createBus(clientOf(name, EventBridgeClient, 'events'), busName), ports.bus),
    };
  }

  return {
    logLines,
    /** A `wrapPorts` for one runtime. */
    wrapper() {
      const made = {};
      return (name, ports, context) => (made[name] ??= portsOf(name, ports, context));
    },
    secretsOf: (name, clock) =>
      createSecrets(
        clientOf(name, SecretsManagerClient, 'secretsmanager', { SecretString: secretText }),
        JSON.parse(settingsOf(name).secrets),
        clock,
      ),
  };
}
