// Writes until it is killed, and prints the number of each write that was acknowledged. Its readers never run.
import { writeSync } from 'node:fs';
import { openTable } from './table.js';

const { put } = await openTable({ dataDir: process.argv[2] });
for (let n = 0; n < 100_000; n += 1) {
  await put('PIPELINE#a', `SENSOR#${n % 5}`, { n: { N: `${n}` }, _due: { S: 'due' }, _dueAt: { N: `${n}` } });
  writeSync(1, `${n}\n`);
}
