import { expect, test } from 'vitest';
import { rig, RUN_ID, SUCCESS } from './rig.js';

const login = { username: 'loader', password: 'open sesame' };

test.each(['v1', 'v2'])('finds out that the server has API %s, once, and logs in its way', async (version) => {
  const { fake, start, check } = await rig('airflow', login);
  Object.assign(fake.airflow, { version, login });
  expect(await start()).toMatchObject({ kind: 'started', handle: { id: `interlock__2026-03-03__${RUN_ID}` } });
  fake.end(fake.runs[0]);
  expect(await check()).toMatchObject(SUCCESS);
  expect(fake.requests.filter(({ action }) => action === 'airflow:version')).toHaveLength(1);
});

test.each([
  ['v1', { status: 302, headers: { location: '/login' } }],
  ['v1', { body: '<html>' }],
  ['v1', { status: 401 }],
  ['v2', { status: 401 }],
])('tells API %s although the version call answers %j', async (version, reply) => {
  const { fake, start } = await rig('airflow');
  fake.airflow.version = version;
  fake.fail('airflow:version', reply);
  expect(await start()).toMatchObject({ kind: 'started', handle: { data: { apiVersion: version } } });
});

test.each([{ apiVersion: 'v1' }, { url: '${URL}/airflow/api/v1/' }])(
  'does not ask for the version given %j',
  async (config) => {
    const { fake, start } = await rig('airflow', config);
    fake.airflow.version = 'v1';
    await start();
    expect(fake.requests[0].url.pathname).toBe('/airflow/api/v1/dags/daily/dagRuns');
  },
);

test('a login that breaks off is a refusal, and a wrong password a rejection', async () => {
  const { fake, start } = await rig('airflow', login);
  fake.airflow.login = { ...login, password: 'other' };
  fake.fail('airflow:token', 'reset');
  expect(await start()).toMatchObject({ kind: 'refused' });
  expect(await start()).toMatchObject({ kind: 'rejected', reason: expect.stringContaining('401') });
});

test.each([
  [{ conf: { day: '${DATE}' } }, { conf: { day: '2026-03-03' }, logical_date: null }],
  [{ body: '{"day": "${DATE}"}' }, { conf: { day: '2026-03-03' } }],
  [
    { body: { conf: { a: 1 }, logical_date: '${DATE}T00:00:00Z' } },
    { conf: { a: 1 }, logical_date: '2026-03-03T00:00:00Z' },
  ],
  [{ body: { dag_run_id: 'load-${DATE}' } }, { dag_run_id: `load-2026-03-03__${RUN_ID}` }],
])('sends %j', async (config, request) => {
  const { fake, start } = await rig('airflow', config);
  await start();
  expect(fake.runs[0].request).toMatchObject(request);
});

test('does not adopt another run that has the same logical date', async () => {
  const body = { logical_date: '2026-03-03T00:00:00Z' };
  const { fake, start } = await rig('airflow', { body });
  fake.add({ type: 'airflow', id: 'scheduled__2026-03-03', target: 'daily', request: body });
  expect(await start()).toMatchObject({ kind: 'rejected', reason: expect.stringContaining('409') });
});

test('says so while the DAG is paused', async () => {
  const { fake, start, check } = await rig('airflow');
  fake.airflow.paused = true;
  expect(await start()).toMatchObject({ kind: 'started', note: expect.stringContaining('daily is paused') });
  expect(await check()).toEqual({ kind: 'running', note: expect.stringContaining('daily is paused') });
  fake.airflow.paused = false;
  expect(await check()).toEqual({ kind: 'running' });
});
