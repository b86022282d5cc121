export { LOCAL_ENVIRONMENT, LOCAL_TABLE } from './names.js';
export { startRuntime, type FunctionName, type Runtime, type RuntimeOptions } from './runtime.js';
export { withoutRepeats, type Verdict } from './scenario/expectations.js';
export { loadScenario, parseScenario } from './scenario/load.js';
export type { Scenario, ScenarioEvent } from './scenario/scenario.js';
export {
  openSimulation,
  runScenario,
  type ScenarioResult,
  type Simulation,
  type SimulationOptions,
} from './scenario/simulation.js';
export { realTimeline } from './timeline.js';
