import { formatProblem } from '../../lib/config/index.js';
import { openSimulation, parseScenario } from '../../lib/local/index.js';
import { diceFor } from './dice.js';
import { makeFaults } from './faults.js';
import { violations } from './invariants.js';
import { makeService } from './service.js';
import { makeWorld } from './world.js';

/** What the runtime logs when a handler meets an injected fault. */
const EXPECTED =
  /injected: |No function runs|The bus is out|A stream record failed and will|execution.* (failed|ended|died)/i;

/** Plays one generated world under generated faults. The same seed gives the same result. */
export async function playSeed(seed: number) {
  const world = makeWorld(diceFor(seed, 'world'));
  const { scenario, problems } = parseScenario(world.scenario);
  if (!scenario) throw new Error(problems.map(formatProblem).join('\n'));
  const opened = {};
  const service = makeService(diceFor(seed, 'jobs'), () => opened.simulation);
  const faults = makeFaults(diceFor(seed, 'faults'), service, () => opened.simulation);
  const errors = [];
  const error = (message, fields) =>
    EXPECTED.test(`${message} ${fields.error}`) || errors.push(`${message}: ${JSON.stringify(fields)}`);
  opened.simulation = await openSimulation(scenario, {
    seed,
    together: 4,
    wrapPorts: faults.wrapPorts,
    log: { info() {}, warn() {}, error },
  });
  const { runtime, play } = opened.simulation;
  try {
    const { events } = await play();
    const broken = await violations(world, {
      jobs: service.jobs,
      decided: faults.decided,
      events,
      store: runtime.ports.store,
    });
    const left = runtime.executions.running().map((name) => `${name} is still running`);
    return { world, events, jobs: service.jobs, injected: faults.injected, broken: [...errors, ...broken, ...left] };
  } finally {
    await runtime.close();
  }
}
