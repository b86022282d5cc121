import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { InterlockError, messageOf } from '../core/errors.js';
import { type ApiOptions, createApi } from './api.js';
import { ASSET_TYPES, type AssetName, assetResponse } from './assets.js';
import { checkCaller, Refused, SECURITY_HEADERS } from './guard.js';
import type { ErrorReply } from './replies.js';

export interface ConsoleOptions extends ApiOptions {
  /** 0 picks a free one. */
  readonly port: number;
}

export interface RunningConsole {
  /** Carries this launch's token after the `#`, which a browser never sends. */
  readonly url: string;
  close(): Promise<void>;
}

const DATA_PATH = /^\/(api|health)(\/|$)/;

function createApp(options: ApiOptions, token: string): Hono {
  const app = new Hono();
  app.use(async (c, next) => {
    await next();
    for (const [name, value] of Object.entries(SECURITY_HEADERS)) c.res.headers.set(name, value);
  });
  app.use(async (c, next) => {
    checkCaller((name) => c.req.header(name), !DATA_PATH.test(c.req.path));
    await next();
  });
  app.onError((error, c) => {
    const known = error instanceof InterlockError;
    const fix = known
      ? error.fix
      : 'Check that the local runtime is running, or that your AWS credentials have not expired.';
    return c.json(
      { error: { message: messageOf(error), fix } } satisfies ErrorReply,
      error instanceof Refused ? error.status : known ? 400 : 503,
    );
  });

  app.get('/health', async (c) => {
    // Any id will do: the point is that the table answers.
    await options.store.pipelines.state('health');
    return c.json({ status: 'ok', nowMs: options.clock.now() });
  });
  app.route('/api', createApi(options, token));
  for (const name of Object.keys(ASSET_TYPES) as AssetName[]) app.get(`/assets/${name}`, () => assetResponse(name));
  app.all('*', (c) => {
    if (c.req.method === 'GET' && !DATA_PATH.test(c.req.path)) return assetResponse('index.html');
    throw new Refused(404, `the API has no ${c.req.method} ${c.req.path}`);
  });
  return app;
}

/** Serves the console and its JSON API on loopback. */
export async function startConsole(options: ConsoleOptions): Promise<RunningConsole> {
  const token = randomBytes(24).toString('base64url');
  // The process may be running jobs too, so its Request and Response stay Node's own.
  const listener = getRequestListener(createApp(options, token).fetch, { overrideGlobalObjects: false });
  const server = createServer((request, response) => void listener(request, response));
  try {
    await once(server.listen(options.port, '127.0.0.1'), 'listening');
  } catch (cause) {
    const why =
      (cause as NodeJS.ErrnoException).code === 'EADDRINUSE'
        ? 'it is in use, perhaps by another console'
        : messageOf(cause);
    throw new InterlockError(`The console cannot listen on port ${options.port}: ${why}.`, {
      fix: 'Choose another port, or 0 for any free one.',
      cause,
    });
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/#token=${token}`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
