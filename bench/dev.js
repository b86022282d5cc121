import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { DynamoDBClient, PutItemCommand } from '@aws-sdk/client-dynamodb';
import { median, times, TRIGGER } from './worlds.js';

const SAMPLES = 100;

/** The peak where the system keeps it, else the present size. */
function memoryMb(pid) {
  if (process.platform !== 'linux') return Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)])) / 1024;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
}

/** Runs `interlock dev` on pipelines whose jobs call `server`, which emits `/<pipeline>` for each request. */
async function underDev(count, schedule, use) {
  const folder = mkdtempSync(join(tmpdir(), 'interlock-bench-'));
  const server = createServer((request, response) => response.end(() => server.emit(request.url))).listen(
    0,
    '127.0.0.1',
  );
  await once(server, 'listening');
  mkdirSync(join(folder, 'pipelines'));
  for (const id of times(count, (index) => `p${index}`)) {
    const job = { type: 'http', config: { url: `http://127.0.0.1:${server.address().port}/${id}` } };
    writeFileSync(join(folder, 'pipelines', `${id}.json`), JSON.stringify({ pipeline: { id }, schedule, job }));
  }
  const child = spawn(process.execPath, [resolve('dist/bin/interlock.js'), 'dev', '--port', '0'], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  try {
    const endpoint = await new Promise((found, failed) => {
      createInterface(child.stdout).on(
        'line',
        (line) => line.includes('DynamoDB') && found(/http:\/\/[\d.:]+/.exec(line)?.[0]),
      );
      void exited.then(() => failed(new Error('interlock dev ended')));
    });
    const result = await use(server, new DynamoDBClient({ endpoint }));
    return { ...result, megabytes: memoryMb(child.pid) };
  } finally {
    child.kill();
    await exited;
    server.close();
    rmSync(folder, { recursive: true });
  }
}

async function latency(server, client) {
  const put = (PK, SK) =>
    client.send(
      new PutItemCommand({
        TableName: 'local-interlock-control',
        Item: { PK: { S: PK }, SK: { S: SK }, rows: { N: '1' } },
      }),
    );
  const [bare, start] = [[], []];
  for (let index = 0; index < SAMPLES; index += 1) {
    let fromMs = performance.now();
    await put('BENCH', String(index));
    bare.push(performance.now() - fromMs);
    fromMs = performance.now();
    await Promise.all([
      once(server, `/p${index}`, { signal: AbortSignal.timeout(10_000) }),
      put(`PIPELINE#p${index}`, 'SENSOR#landed'),
    ]);
    start.push(performance.now() - fromMs);
    // The run's last writes must not slow the next sample's.
    await sleep(30);
  }
  return { bareMs: median(bare), startMs: median(start) };
}

async function crowd(server) {
  const signal = AbortSignal.timeout(150_000);
  const arrivals = await Promise.all(
    times(1000, (index) => once(server, `/p${index}`, { signal }).then(() => Date.now())),
  );
  return { lastSeconds: (Math.max(...arrivals) - Math.floor(Math.min(...arrivals) / 60_000) * 60_000) / 1000 };
}

export async function dev() {
  const rows = [];
  for (const count of [100, 1000]) {
    const { bareMs, startMs } = await underDev(count, { trigger: TRIGGER }, latency);
    rows.push(
      [`dev, ${count} pipelines: sensor write to job start, median ms`, startMs, 100],
      [`  in bare PutItems (${bareMs.toFixed(1)} ms)`, startMs / bareMs, 25],
    );
  }
  const { lastSeconds, megabytes } = await underDev(1000, { cron: '* * * * *' }, crowd);
  return [
    ...rows,
    ['dev, 1,000 runs due in one minute: the last starts after, s', lastSeconds, 60],
    ['  peak memory, MB', megabytes, 400],
  ];
}
