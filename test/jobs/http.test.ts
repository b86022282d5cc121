import { Socket } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { failure, rig, RUN_ID, SUCCESS } from './rig.js';

test.each([
  [{}, '2026-03-03', '{"par_day":"20260303"}', 'application/json'],
  [{ method: 'PUT' }, '2026-03-03T07', '{"par_day":"20260303","par_hour":"07"}', 'application/json'],
  [{ method: 'GET' }, '2026-03-03', '', undefined],
  [{ method: 'DELETE', body: { día: '${DATE}' } }, '2026-03-03', '{"día":"2026-03-03"}', 'application/json'],
  [{ body: 'run ${DATE}' }, '2026-03-03', 'run 2026-03-03', 'text/plain; charset=utf-8'],
  [{ body: 'a=1', headers: { 'Content-Type': 'text/csv' } }, '2026-03-03', 'a=1', 'text/csv'],
])('sends %j for %s', async (config, period, text, type) => {
  const { fake, start } = await rig('http', config, { period });
  expect(await start()).toMatchObject(SUCCESS);
  expect(fake.requests).toMatchObject([
    { method: config.method ?? 'POST', text, headers: { 'idempotency-key': RUN_ID } },
  ]);
  expect(fake.requests[0].headers['content-type']).toBe(type);
});

test.each([
  [204, SUCCESS],
  [404, { kind: 'rejected', category: 'PERMANENT' }],
  [408, failure('TIMEOUT')],
  [502, failure('TRANSIENT', 'HTTP 502: said the server')],
  [504, failure('TIMEOUT')],
])('status %i', async (status, expected) => {
  const { fake, start } = await rig('http');
  fake.fail('http:call', { status, body: 'said the server' });
  expect(await start()).toMatchObject(expected);
});

test('follows no redirect', async () => {
  const { fake, start } = await rig('http', { headers: { Authorization: 'Bearer abc' } });
  fake.fail('http:call', { status: 307, headers: { location: `${fake.url}/moved` } });
  expect(await start()).toMatchObject({ kind: 'rejected', reason: expect.stringContaining('/moved') });
  expect(fake.requests).toHaveLength(1);
});

test('the status stands when the body is huge or never ends', async () => {
  const { fake, start } = await rig('http', {}, { timeoutMs: 1500 });
  fake.fail('http:call', { status: 500, body: 'x'.repeat(6_000_000) });
  fake.fail('http:call', { body: 'x', headers: { 'content-length': '9' } });
  expect((await start()).outcome.reason).toHaveLength(1000);
  expect(await start()).toMatchObject(SUCCESS);
});

test('a connection is probed well inside the 350 s of silence that a NAT gateway allows', async () => {
  const keepAlive = vi.spyOn(Socket.prototype, 'setKeepAlive');
  onTestFinished(() => keepAlive.mockRestore());
  const { start } = await rig('http');
  await start();
  expect(keepAlive).toHaveBeenCalledWith(true, 60_000);
});

test('a value cannot add a header, but may end in a line break', async () => {
  const bad = await rig('http', { headers: { 'X-Key': '${KEY}' } }, { secrets: { KEY: 'one\r\nX-Other: two' } });
  expect(await bad.start()).toMatchObject({ kind: 'rejected', reason: expect.stringContaining('X-Key') });
  expect(bad.fake.requests).toEqual([]);
  const good = await rig('http', { headers: { 'X-Key': '${KEY}' } }, { secrets: { KEY: 'one\n' } });
  await good.start();
  expect(good.fake.requests[0].headers['x-key']).toBe('one');
});
