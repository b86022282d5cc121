import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { loadPipelineFiles, loadSources, type Loaded, type LoadOptions } from '../../lib/config/index.js';

export const NOW_MS = Date.UTC(2026, 2, 1);
export const JOB = 'job: {type: http, config: {url: "https://jobs.example.com/start"}}';
export const DAILY = 'schedule: {cron: "0 6 * * *"}';

/** Writes the files under a new folder named `pipelines`, which is removed after the test. */
export function folderWith(files: Record<string, string | Uint8Array>) {
  const top = mkdtempSync(join(tmpdir(), 'interlock-config-'));
  onTestFinished(() => rmSync(top, { recursive: true }));
  const root = join(top, 'pipelines');
  mkdirSync(root);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return root;
}

export function load(files: string | Uint8Array | Record<string, string | Uint8Array>, options: LoadOptions = {}) {
  const named = typeof files === 'string' || files instanceof Uint8Array ? { 'p.yaml': files } : files;
  return loadPipelineFiles([folderWith(named)], { nowMs: NOW_MS, ...options });
}

export const loadValue = (value: unknown) =>
  loadSources({ pipelines: [{ value, file: 'inline' }], calendars: [] }, { nowMs: NOW_MS });

/** A pipeline `id` of these lines, with a daily cron and an HTTP job unless they bring their own. */
export function fileOf(lines = '', id = 'p') {
  return [
    `pipeline: {id: ${id}}`,
    lines,
    /^(schedule|dependsOn)/m.test(lines) ? '' : DAILY,
    /^(job|trigger)/m.test(lines) ? '' : JOB,
    '',
  ].join('\n');
}

export function pipelineOf(lines: string, options?: LoadOptions) {
  const loaded = load(fileOf(lines), options);
  expect(errorsOf(loaded)).toEqual([]);
  return loaded.pipelines[0]!;
}

const told = (loaded: Loaded, severity: string) =>
  loaded.problems
    .filter((problem) => problem.severity === severity)
    .map(({ path, message, fix }) => `${path}: ${message} | ${fix}`);
export const errorsOf = (loaded: Loaded) => told(loaded, 'error');
export const warningsOf = (loaded: Loaded) => told(loaded, 'warning');

/** Expects no pipeline and one error, as `path: message | fix`. */
export function expectRefusal(loaded: Loaded, error: RegExp) {
  expect(errorsOf(loaded)).toEqual([expect.stringMatching(error)]);
  expect(loaded.pipelines).toEqual([]);
}
