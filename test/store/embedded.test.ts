import { testStore } from './contract.js';
import { embeddedTables } from './embedded.js';
import { NOW_MS } from './samples.js';

testStore((control, history) => embeddedTables(control, history, { now: () => NOW_MS }));
