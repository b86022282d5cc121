import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { formatProblem } from '../lib/config/index.js';
import { loadScenario, runScenario } from '../lib/local/index.js';
import { report } from './local/simulate.js';

const folder = fileURLToPath(new URL('scenarios', import.meta.url));
const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.yaml'))
  .sort();

test.each(files)('%s', async (name) => {
  const { scenario, problems } = loadScenario(join(folder, name));
  if (!scenario) expect.fail(problems.map(formatProblem).join('\n'));
  const result = await runScenario(scenario);
  expect(result.expectations).not.toHaveLength(0);
  expect(result.passed && result.faults.length === 0, report(result)).toBe(true);
});
