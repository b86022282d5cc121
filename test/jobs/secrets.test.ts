import { expect, test } from 'vitest';
import { failure, rig, SUCCESS } from './rig.js';

const SECRET = 'pLaNtEd"7/x &é+QzWv93';
const secrets = { TOKEN: SECRET };
const TRACE = /pLaNtEd|QzWv93/;

test.each([
  ['plain', SECRET],
  ['URL-encoded', encodeURIComponent(SECRET)],
  ['form-encoded', new URLSearchParams({ k: SECRET }).toString()],
  ['in JSON', JSON.stringify({ k: SECRET })],
  ['in ASCII JSON', JSON.stringify({ k: SECRET }).replace('é', '\\u00e9')],
  ['in JSON in JSON', JSON.stringify(JSON.stringify({ k: SECRET }))],
  ['across the cut', `${'x'.repeat(945)}${SECRET}`],
])('a secret echoed %s is blanked', async (_, body) => {
  const { fake, start } = await rig('http', { url: '${URL}/hook?key=${TOKEN}' }, { secrets });
  fake.fail('http:call', { status: 500, body });
  const result = await start();
  expect(fake.requests[0].url.searchParams.get('key')).toBe(SECRET);
  expect(result).toMatchObject(failure('TRANSIENT', '***'));
  expect(JSON.stringify(result)).not.toMatch(TRACE);
});

test.each(['a', 'ab', 'abc'])('a password is blanked inside the basic authorization of user %s', async (user) => {
  const { outcome } = await (
    await rig('command', { command: `printf %s ${user}:\${TOKEN} | base64` }, { secrets })
  ).start();
  expect(outcome.log).toMatch(/^.{2,7}\*\*\*.{0,4}\n$/);
});

test('the path of a secret URL is blanked when it is echoed alone', async () => {
  const given = {};
  const { fake, start } = await rig('http', { url: '${HOOK}' }, { secrets: given });
  given.HOOK = `${fake.url}/services/pLaNtEd`;
  fake.fail('http:call', { status: 404, body: 'Cannot POST /services/pLaNtEd' });
  expect((await start()).reason).toMatch(/Cannot POST \*\*\*$/);
});

test('a link leaves out a login, and is dropped where it would hold a secret', async () => {
  const given = { ...secrets };
  const withLogin = await rig(
    'databricks',
    { workspaceUrl: 'http://me:${TOKEN}@${HOST}/databricks' },
    { secrets: given },
  );
  given.HOST = new URL(withLogin.fake.url).host;
  const { handle } = await withLogin.start();
  expect(withLogin.fake.requests[0].headers.authorization).toBe(
    `Basic ${Buffer.from(`me:${SECRET}`).toString('base64')}`,
  );
  expect(handle).toEqual({ id: withLogin.fake.runs[0].id });
});

test("Airflow's fetched token is blanked, and status calls have the secrets too", async () => {
  const { fake, start, check } = await rig('airflow', { username: 'loader', password: '${TOKEN}' }, { secrets });
  fake.airflow.login = { username: 'loader', password: SECRET };
  expect(JSON.stringify(await start())).not.toMatch(new RegExp(`${TRACE.source}|fetched`));
  fake.fail('airflow:get', { status: 500, body: `bad ${fake.airflow.token} for ${SECRET}` });
  expect((await check()).reason).toMatch(/bad \*\*\* for \*\*\*$/);
});

test("a short secret does not spoil a run's id", async () => {
  const { fake, start, check } = await rig(
    'databricks',
    { headers: { 'X-Org': '${ORG}' } },
    { secrets: { ORG: '99' } },
  );
  await start();
  fake.end(fake.runs[0]);
  expect(await check()).toMatchObject(SUCCESS);
});

test("a secret is in neither a command's reason nor its log, wherever the log is cut", async () => {
  const command = 'yes ${TOKEN} | head -n 60000; exit 1';
  const result = await (await rig('command', { command }, { secrets })).start();
  expect(result).toMatchObject(failure('TRANSIENT', '***'));
  expect(result.outcome.log).toMatch(/^[*\n]{64000}$/);
});

test("a secret is blanked from a function's error", async () => {
  const { fake, start } = await rig('lambda', { payload: { key: '${TOKEN}' } }, { secrets });
  fake.fail('lambda:InvokeFunction', {
    body: { errorMessage: `bad key ${SECRET}` },
    headers: { 'x-amz-function-error': 'Unhandled' },
  });
  expect(await start()).toMatchObject(failure('TRANSIENT', 'bad key ***'));
});

test('a missing secret rejects the start, and one that cannot be read refuses it', async () => {
  const config = { headers: { Authorization: '${TOKEN}' } };
  const missing = await rig('http', config);
  expect(await missing.start()).toEqual({
    kind: 'rejected',
    category: 'PERMANENT',
    reason: expect.stringContaining('secret TOKEN is missing'),
  });
  const unread = await rig('http', config, {
    runner: { secrets: { get: () => Promise.reject(new Error('Rate exceeded')) } },
  });
  expect(await unread.start()).toEqual({ kind: 'refused', reason: expect.stringContaining('Rate exceeded') });
  expect([...missing.fake.requests, ...unread.fake.requests]).toEqual([]);
});
