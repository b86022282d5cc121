import { onTestFinished } from 'vitest';
import { formatProblem } from '../../lib/config/index.js';
import { openSimulation, parseScenario, type ScenarioResult, type SimulationOptions } from '../../lib/local/index.js';

/** Opens an inline scenario (YAML text or an object) at its start. The runtime stays open until the test ends. */
export async function open(content: string | object, options?: SimulationOptions) {
  const { scenario, problems } = parseScenario(content);
  if (!scenario) throw new Error(problems.map(formatProblem).join('\n'));
  const simulation = await openSimulation(scenario, options);
  onTestFinished(() => simulation.runtime.close());
  return { ...simulation, store: simulation.runtime.ports.store };
}

/** Plays an inline scenario to its end, and gives the result beside the open runtime and its store. */
export async function simulate(content: string | object, options?: SimulationOptions) {
  const simulation = await open(content, options);
  return { ...simulation, ...(await simulation.play()) };
}

/** What went wrong and the whole timeline, for an assertion's message. */
export function report({ events, expectations, warnings }: ScenarioResult) {
  const failures = expectations
    .filter((verdict) => !verdict.passed)
    .map((verdict) => `line ${verdict.expectation.line}: ${verdict.description}: ${verdict.reasons.join('; ')}`);
  const timeline = events.map(({ time, 'detail-type': name, detail }) =>
    [time, name, detail.pipelineId, detail.date, detail.message ?? JSON.stringify(detail)].join(' '),
  );
  return ['', ...failures, ...warnings, '', ...timeline, ''].join('\n');
}
