import { relative } from 'node:path';
import { InterlockError, messageOf } from '../core/errors.js';
import { complain, type Context, EXIT, type ExitCode, shellWord } from './context.js';
import { createTerminal } from './terminal.js';

/** Turns whatever `work` throws into a message with a next step. */
export async function reporting(context: Context, work: () => Promise<ExitCode>): Promise<ExitCode> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof InterlockError) complain(context, 'error', error.message, error.fix);
    else
      complain(context, 'error', messageOf(error), 'Run it again with INTERLOCK_DEBUG=1 to see where this comes from.');
    if (context.env.INTERLOCK_DEBUG && error instanceof Error)
      context.terminal.err.lines(String(((error.cause as Error | undefined) ?? error).stack).split('\n'));
    return EXIT.unable;
  }
}

function invokedAs(): string {
  const script = process.argv[1] ?? '';
  if (script.endsWith('.js')) return `node ${shellWord(relative('.', script))}`;
  return process.env.npm_command ? 'npx interlock' : 'interlock';
}

/** Runs `work` as the whole of this process, and ends it. */
export async function runInProcess(work: (context: Context) => Promise<ExitCode>): Promise<never> {
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  const stop = new AbortController();
  const streams = [process.stdout, process.stderr];
  let listening = false;
  let writeFailure: Error | undefined;
  const context: Context = {
    terminal: createTerminal(process.stdout, process.stderr, process.env),
    env: process.env,
    clock: Date,
    invokedAs: invokedAs(),
    stopSignal() {
      // Not `once`: under npm, one Ctrl-C arrives twice.
      if (!listening) for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop.abort());
      listening = true;
      return stop.signal;
    },
  };
  for (const stream of streams) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      // The reader has gone: `| head` has had enough, or the terminal was closed.
      if (error.code !== 'EPIPE' && error.code !== 'EIO') writeFailure ??= error;
      stop.abort();
    });
  }
  const flush = (): Promise<unknown> =>
    Promise.all(streams.map((stream) => new Promise((resolve) => stream.write('', () => setImmediate(resolve)))));
  const code = await reporting(context, () => work(context));
  await flush();
  if (writeFailure)
    complain(context, 'error', `the output could not be written: ${writeFailure.message}`, 'Send it somewhere else.');
  // A job that `dev` left in the middle of a call must not keep the process alive.
  process.exit(writeFailure ? EXIT.unable : code);
}
