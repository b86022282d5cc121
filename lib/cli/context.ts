import { setTimeout as delay } from 'node:timers/promises';
import type { Clock } from '../control/ports.js';
import { bad, dim, type Terminal, warn } from './terminal.js';

/** `no`: the command worked, and the answer is no. `unable`: wrong use, or it could not do its work. */
export const EXIT = { fine: 0, no: 1, unable: 2 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** All that a command has of its process. */
export interface Context {
  readonly terminal: Terminal;
  readonly env: NodeJS.ProcessEnv;
  readonly clock: Clock;
  /** What the user types to start this program, such as `npx interlock`. */
  readonly invokedAs: string;
  /** Aborted by Ctrl-C, SIGTERM or a closed pipe. Until a command asks for it, those signals simply end the process. */
  stopSignal(): AbortSignal;
}

export interface JsonOption {
  readonly json?: boolean;
}

export function shellWord(text: string): string {
  return /^[\w./:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** A command line to paste. */
export function commandLine({ invokedAs }: Context, words: string): string {
  return `${invokedAs} ${words}`.trimEnd();
}

export function complain({ terminal }: Context, severity: 'error' | 'warning', message: string, fix?: string): void {
  terminal.err.line((severity === 'error' ? bad : warn)(`${severity}:`), ' ', message);
  if (fix !== undefined) terminal.err.line('  ', dim('fix:'), ' ', fix);
}

/** False if the signal cut the wait short. */
export async function waited(ms: number, signal: AbortSignal): Promise<boolean> {
  try {
    return await delay(ms, true, { signal });
  } catch (error) {
    if (!signal.aborted) throw error;
    return false;
  }
}

export function untilStopped(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) =>
    signal.aborted ? resolve() : signal.addEventListener('abort', () => resolve(), { once: true }),
  );
}
