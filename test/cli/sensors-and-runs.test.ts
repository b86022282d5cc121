import { DynamoDBClient, GetItemCommand } from '@aws-sdk/client-dynamodb';
import { expect, test } from 'vitest';
import { dev, eventually, inEmptyFolders, json, pipeline, reaches, ROW_COUNT, run } from './harness.js';

inEmptyFolders();

test('why shows what holds a run and exits 1, then its log and exits 0', async () => {
  await dev([pipeline('orders', ROW_COUNT)]);
  await run('sensor orders row-count count=412 --date 2026-03-03');
  await run('sensor orders landed --date 2026-03-03');
  await reaches('orders 2026-03-03', 'waiting');
  const held = await run('why orders');
  expect(held.code).toBe(1);
  expect(held.out).toMatch(
    /✗ {2}row-count\.count {2}412 +at least 1000\n[^]*the window ends[^]*interlock rerun orders 2026-03-03 --skip-rules\n/,
  );
  expect((await run('status')).out).toMatch(
    /orders +2026-03-03 +waiting .*\n {2}└ row-count\.count is 412, needs at least 1000/,
  );

  await run('sensor orders row-count count=1000 --date 2026-03-03');
  await reaches('orders 2026-03-03', 'succeeded');
  expect(await run('why orders 20260303')).toMatchObject({
    code: 0,
    out: expect.stringContaining('Log\n  done for 2026-03-03\n'),
  });
  expect((await run('status orders')).out).toMatch(/2026-03-03 +succeeded +1 /);
});

test("why's advice leads from a day to the hour that holds it", async () => {
  const schedule = { period: 'hour', trigger: { key: 'landed', check: 'exists' } };
  await dev([
    pipeline('hourly', { schedule }),
    pipeline('daily', { schedule: { period: 'day' }, dependsOn: ['hourly'] }),
  ]);
  await run('sensor hourly landed --date 2026-03-03 --hour 0');
  await reaches('hourly 2026-03-03T00', 'succeeded');
  const { advice } = await json('why daily 2026-03-03');
  expect(await json(advice.replace('interlock ', ''))).toMatchObject({ pipelineId: 'hourly', period: '2026-03-03T01' });
});

test('sensor repeats each field with the type that it was stored as', async () => {
  await dev([pipeline('orders', ROW_COUNT)]);
  const { out } = await run('sensor orders row-count count=1e5 stats={"files":[12,"7",null]} --text batch=1e5');
  expect(out).toContain('batch="1e5" count=1e5 stats={"files":[12,"7",null]}\n');
});

test('status puts pipelines in trouble first', async () => {
  await dev([
    pipeline('able'),
    pipeline('zealous', { job: { type: 'command', config: { command: 'echo no disk; exit 3' } } }),
  ]);
  await run('sensor zealous landed --date 2026-03-03');
  await reaches('zealous 2026-03-03', 'failed');
  expect((await run('status')).out).toMatch(
    /\nzealous .*failed\n.*no disk\nable .*no runs yet[^]*1 in trouble.*interlock why zealous 2026-03-03/,
  );
});

test("status names the period of what comes next, when it is not the row's", async () => {
  await dev([pipeline('orders', { sla: { deadline: '09:00' } })]);
  await run('sensor orders landed --date 2026-03-03');
  await reaches('orders 2026-03-03', 'succeeded');
  const { next } = (await json('status')).pipelines[0];
  expect((await run('status')).out).toMatch(new RegExp(`2026-03-03 +succeeded.*, for ${next.period}: SLA_BREACH`));
});

test('sensor types its values, and keeps every digit', async () => {
  const { endpoint } = await dev([pipeline('orders')]);
  const fields = [
    'big=12345678901234567890.123456789',
    'zip=007',
    'ok=True',
    'none=null',
    'empty=',
    'sum=a=b',
    'huge=1e999',
    'map={"n":9007199254740993,"s":"5 \\"6","l":[1,false]}',
  ];
  expect((await run(['sensor', 'orders', 'landed', ...fields, '--text', 'batch=1e5'])).code).toBe(0);
  const Key = { PK: { S: 'PIPELINE#orders' }, SK: { S: 'SENSOR#landed' } };
  const { Item } = await new DynamoDBClient({ endpoint }).send(
    new GetItemCommand({ TableName: 'local-interlock-control', Key }),
  );
  expect(Item).toEqual({
    ...Key,
    big: { N: '12345678901234567890.123456789' },
    zip: { S: '007' },
    ok: { BOOL: true },
    none: { NULL: true },
    empty: { S: '' },
    sum: { S: 'a=b' },
    huge: { S: '1e999' },
    batch: { S: '1e5' },
    map: { M: { n: { N: '9007199254740993' }, s: { S: '5 "6' }, l: { L: [{ N: '1' }, { BOOL: false }] } } },
    updatedAt: { S: expect.stringMatching(/^\d{4}-.*Z$/) },
  });
});

test('sensor warns of a write that will not do what was meant', async () => {
  const trigger = { key: 'landed', check: 'gt', field: 'files', value: 0 };
  await dev([
    pipeline('orders', ROW_COUNT),
    pipeline('clicks', { schedule: { period: 'hour', trigger, exclude: { weekends: true } } }),
  ]);
  for (const [words, warning] of [
    ['ordres landed', /did you mean orders\?/],
    ['orders rowcount', /did you mean row-count\?/],
    ['clicks landed files=0', /landed\.files is 0, needs more than 0/],
    ['clicks landed files=1 --date 2026-03-03', /runs by the hour/],
    ['clicks landed files=1 --date 2026-03-07 --hour 7', /saturday/],
    ['clicks landed files=1 --date 2026-03-03 --hour 7', /^$/],
  ])
    expect(await run(`sensor ${words}`)).toMatchObject({ code: 0, err: expect.stringMatching(warning) });
  await eventually(async () => expect((await run('events ordres')).out).toContain('SENSOR_REJECTED'));
  expect((await json('sensor orders row-count count=1 --date 2026-03-03 --hour 7')).key).toBe('row-count#2026-03-03');
});

test('every command guesses at a misspelt pipeline', async () => {
  await dev([pipeline('orders')]);
  for (const words of ['status', 'why', 'events', 'pause', 'resume', 'backfill --cancel']
    .map((name) => `${name} ordres`)
    .concat('rerun ordres 2026-03-03')) {
    expect(await run(words)).toMatchObject({ code: 2, out: '', err: expect.stringContaining('did you mean orders?') });
  }
});
