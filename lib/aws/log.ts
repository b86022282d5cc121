import type { Log, LogFields } from '../control/ports.js';

/** One line of JSON for each call, with the fields at its top level. Not through `console`, to which Lambda adds a prefix. */
export function createLog(output: { write(line: string): unknown } = process.stdout): Log {
  const at =
    (level: string) =>
    (message: string, fields?: LogFields): void => {
      output.write(`${JSON.stringify({ ...fields, level, message, timestamp: new Date().toISOString() })}\n`);
    };
  return { info: at('INFO'), warn: at('WARN'), error: at('ERROR') };
}
