import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, vi } from 'vitest';
import { stringify } from 'yaml';
import { runCommand } from '../../lib/cli/program.js';
import { createTerminal } from '../../lib/cli/terminal.js';

/** Gives each test of the file an empty working directory. */
export function inEmptyFolders() {
  const home = process.cwd();
  let folder;
  beforeEach(() => {
    folder = realpathSync(mkdtempSync(join(tmpdir(), 'interlock-cli-')));
    process.chdir(folder);
  });
  afterEach(async () => {
    await Promise.all([...running].map((command) => command.stop()));
    process.chdir(home);
    rmSync(folder, { recursive: true, force: true });
  });
}

const running = new Set<{ stop(): Promise<unknown> }>();

export function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, typeof content === 'string' ? content : stringify(content));
}

/** Starts a command in this process. `words` is split at spaces unless it is a list. */
export function start(words, { env = {}, isTTY = false, now = Date.now } = {}) {
  const stopper = new AbortController();
  const seen = { out: '', err: '' };
  const stream = (name) => ({ isTTY, write: (text) => (seen[name] += text) });
  const context = {
    terminal: createTerminal(stream('out'), stream('err'), env),
    env,
    clock: { now },
    invokedAs: 'interlock',
    stopSignal: () => stopper.signal,
  };
  const ended = runCommand(context, typeof words === 'string' ? words.split(' ') : words).then((code) => {
    running.delete(command);
    return { code, ...seen };
  });
  const command = {
    seen,
    ended,
    stop: () => (stopper.abort(), ended),
    prints: (pattern) => eventually(() => expect(seen.out + seen.err).toMatch(pattern)),
  };
  running.add(command);
  return command;
}

export const run = (words, options?) => start(words, options).ended;
export const json = async (words, options?) => JSON.parse((await run(`${words} --json`, options)).out);
export const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

export const reaches = (pipelineAndPeriod, state) =>
  eventually(async () => expect((await json(`why ${pipelineAndPeriod}`)).state).toBe(state));

export const pipeline = (id, more = {}) => ({
  pipeline: { id },
  schedule: { period: 'day', trigger: { key: 'landed', check: 'exists' } },
  job: { type: 'command', config: { command: 'echo done for ${DATE}' } },
  ...more,
});

export const ROW_COUNT = { validation: { rules: [{ key: 'row-count', check: 'gte', field: 'count', value: 1000 }] } };

/** `dev` on these pipelines, once it listens. */
export async function dev(pipelines, flags = '', options?) {
  for (const one of pipelines) write(`pipelines/${one.pipeline.id}.yaml`, one);
  const command = start(`dev --port 0 ${flags}`.trim(), options);
  await command.prints(/Try|^error:/m);
  expect(command.seen.err).not.toMatch(/^error:/m);
  return { ...command, endpoint: /DynamoDB +(http:[^,]+)/.exec(command.seen.out + command.seen.err)[1] };
}

/** Closes the server when the test ends. */
export async function listening(server) {
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}
