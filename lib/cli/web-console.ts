import { randomUUID } from 'node:crypto';
import { startConsole } from '../console/server.js';
import type { Context } from './context.js';
import { operatorOf } from './operator.js';
import type { Target } from './target.js';

type Source = Pick<Target, 'environment' | 'endpoint' | 'isDeployment' | 'store' | 'history' | 'command'>;

/** Port 0 picks a free one. */
export async function serveConsole(context: Context, source: Source, port = 0): ReturnType<typeof startConsole> {
  const { store, history, environment, command } = source;
  return startConsole({
    store,
    history,
    clock: context.clock,
    newId: randomUUID,
    by: await operatorOf(context, source),
    title: environment,
    command,
    port,
  });
}
