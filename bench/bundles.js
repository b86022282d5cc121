import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { SETTINGS } from '../dist/lib/aws/settings.js';
import { eagerFiles } from './eager-files.js';
import { median, times } from './worlds.js';

const HOT = ['stream-router', 'orchestrator', 'run-checker', 'sla-monitor', 'watchdog', 'event-relay', 'event-sink'];
// A bare environment: a setting such as NODE_EXTRA_CA_CERTS slows the empty start too, and flatters the ratio.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => name.startsWith('AWS_'))),
  ...Object.fromEntries(Object.values(SETTINGS).map((name) => [name, '90'])),
  [SETTINGS.secrets]: '[]',
};

function startMs(script) {
  const startedMs = performance.now();
  execFileSync(process.execPath, ['--input-type=module', '-e', script], { env });
  return performance.now() - startedMs;
}

export function bundles() {
  return HOT.flatMap((name) => {
    const files = eagerFiles(`dist/lambdas/${name}`);
    // In turns, so that a busy moment slows both.
    const pairs = times(21, () => [startMs(`await import('${pathToFileURL(files[0])}')`), startMs('')]);
    return [
      [`${name}: KB loaded at a cold start`, files.reduce((bytes, file) => bytes + statSync(file).size, 0) / 1000, 600],
      ['  start, in empty Node starts', median(pairs.map(([loaded, empty]) => loaded / empty)), 2.5],
    ];
  });
}
