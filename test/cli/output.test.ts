import { expect, test } from 'vitest';
import { dev, inEmptyFolders, json, pipeline, reaches, ROW_COUNT, run, write } from './harness.js';

inEmptyFolders();

const ESC = '\x1b';
const NASTY = `x${ESC}]0;title\x07${ESC}[2J\x9b31m\x7f\r\u202ey`;
const controlsIn = (text) => text.match(/(?!\n)[\p{Cc}\u202e]/gu) ?? [];

test("no control character in users' text reaches the terminal", async () => {
  const job = {
    type: 'command',
    config: { command: [process.execPath, '-e', `console.log(${JSON.stringify(NASTY)}); process.exit(1)`] },
  };
  const file = JSON.stringify({
    ...pipeline('orders', { job }),
    pipeline: { id: 'orders', description: NASTY, owner: NASTY },
  });
  // The loader refuses such characters unless they are escaped.
  write(
    'pipelines/orders.json',
    file.replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`),
  );
  const running = await dev([pipeline('held', ROW_COUNT)]);
  write(`broken/${NASTY}.yaml`, JSON.stringify({ [NASTY]: NASTY }));
  const results = [
    await run(['sensor', 'held', 'row-count', `count=${NASTY}`, `${NASTY}=1`]),
    await run(['sensor', 'held', NASTY]),
  ];
  for (const id of ['orders', 'held']) await run(`sensor ${id} landed`);
  await reaches('orders', 'failed');
  await reaches('held', 'waiting');
  await running.prints(/RETRY_EXHAUSTED/);
  results.push(await run(['pause', 'orders', '--reason', NASTY]), await run(['why', NASTY]), await run([NASTY]));
  for (const words of ['status', 'status orders', 'why orders', 'why held', 'events', 'validate broken'])
    results.push(await run(words), await run(`${words} --json`));
  expect((await json('status orders')).pipelines[0].owner).toBe(NASTY);
  for (const { out, err } of [...results, await running.stop()]) {
    expect(out + err).toMatch(/\\u[0-9a-f]{4}/);
    expect(controlsIn(out + err), out + err).toEqual([]);
  }
});

test.each([
  [{ isTTY: true }, true],
  [{ isTTY: false }, false],
  [{ isTTY: false, env: { CI: 'true' } }, false],
  [{ isTTY: true, env: { NO_COLOR: '1' } }, false],
  [{ isTTY: true, env: { TERM: 'dumb' } }, false],
])('with %j, colour is %s', async (options, coloured) => {
  write('pipelines/orders.yaml', pipeline('orders'));
  expect((await run('validate', options)).out.includes(ESC)).toBe(coloured);
  expect((await run('validate --json', options)).out).not.toContain(ESC);
});

test('columns line up past wide characters', async () => {
  write('pipelines/注文.yaml', pipeline('a'));
  write('pipelines/abcd.yaml', pipeline('b'));
  expect((await run('validate')).out).toMatch(/abcd\.yaml {2}sensor[^]*注文\.yaml {2}sensor/);
});
