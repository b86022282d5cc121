import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DeleteItemCommand, PutItemCommand, QueryCommand, ScanCommand } from '@aws-sdk/client-dynamodb';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { openTable, scratchFolder, START_MS, TableName } from './table.js';

const HOUR_MS = 3_600_000;
const isKey = (key) => (record) => record.dynamodb.Keys.SK.S === key;

test('records have the shape that Lambda gives them', async () => {
  const { put, client, timeline, delivered } = await openTable();
  const Keys = { PK: { S: 'PIPELINE#a' }, SK: { S: 'SENSOR#k' } };
  await put('PIPELINE#a', 'SENSOR#k', { n: { N: '1' } });
  await put('PIPELINE#a', 'SENSOR#k', { n: { N: '2' } });
  await client.send(new DeleteItemCommand({ TableName, Key: Keys }));
  await timeline.settle();
  const records = delivered['stream-router'];
  expect(records.map((record) => [record.eventName, record.dynamodb.NewImage?.n.N])).toEqual([
    ['INSERT', '1'],
    ['MODIFY', '2'],
    ['REMOVE', undefined],
  ]);
  expect(records[0].dynamodb).toMatchObject({
    Keys,
    ApproximateCreationDateTime: Date.parse('2026-03-02T08:00:00Z') / 1000,
  });
  expect(new Set(records.map((record) => record.eventID)).size).toBe(3);
});

test('each reader gets only what its filters pass', async () => {
  const { put, client, timeline, keys } = await openTable();
  const text = { S: 'x' };
  await put('PIPELINE#a', 'SENSOR#k');
  await put('PIPELINE#a', 'forged', { outbox: text, signal: text });
  await put('RUN#a', 'quiet');
  await put('RUN#a', 'both', { outbox: text, signal: text });
  await put('RUN#a', 'not text', { outbox: { L: [] } });
  await put('ORDER#a', 'pending', { pending: text });
  await put('ORDER#a', 'answered');
  await put('EVENT#1', 'event', { outbox: text });
  await client.send(
    new PutItemCommand({ TableName: 'other', Item: { PK: { S: 'PIPELINE#a' }, SK: { S: 'SENSOR#other' } } }),
  );
  await timeline.settle();
  expect(keys('stream-router')).toEqual(['SENSOR#k', 'both', 'pending']);
  expect(keys('event-relay')).toEqual(['both', 'event']);
});

test('a write that changes nothing has no record', async () => {
  const { put, client, timeline, keys } = await openTable();
  await put('PIPELINE#a', 'SENSOR#k', { a: { N: '1.50' }, b: { SS: ['x', 'y'] } });
  await put('PIPELINE#a', 'SENSOR#k', { b: { SS: ['y', 'x'] }, a: { N: '1.5' } });
  await client.send(new DeleteItemCommand({ TableName, Key: { PK: { S: 'PIPELINE#a' }, SK: { S: 'SENSOR#absent' } } }));
  await timeline.settle();
  expect(keys()).toEqual(['SENSOR#k']);
});

test('a failing record backs off to 30 s, holds up only its own reader, and is then set aside', async () => {
  const triedAt = [];
  const table = await openTable({
    fails: (record) => isKey('SENSOR#bad')(record) && triedAt.push((table.timeline.now() - START_MS) / 1000) > 0,
  });
  for (const key of ['before', 'bad', 'after']) await table.put('PIPELINE#a', `SENSOR#${key}`);
  await table.put('EVENT#1', 'event', { outbox: { S: 'x' } });
  await table.timeline.settle();
  expect([table.keys(), table.keys('event-relay')]).toEqual([['SENSOR#before'], ['event']]);
  await table.timeline.runUntil(START_MS + HOUR_MS);
  expect(triedAt).toEqual([0, 1, 3, 7, 15, 31, 61, 91, 121, 151]);
  expect(table.keys()).toEqual(['SENSOR#before', 'SENSOR#after']);
  expect(table.deadLetters.map(isKey('SENSOR#bad'))).toEqual([true]);
});

test('a handler that throws loses only the record that makes it throw', async () => {
  const table = await openTable({
    fails(record) {
      if (isKey('SENSOR#bad')(record)) throw new Error('unreadable');
      return false;
    },
  });
  for (const key of ['before', 'bad', 'after']) await table.put('PIPELINE#a', `SENSOR#${key}`);
  await table.timeline.runUntil(START_MS + HOUR_MS);
  expect([...new Set(table.keys())]).toEqual(['SENSOR#before', 'SENSOR#after']);
  expect(table.deadLetters.map(isKey('SENSOR#bad'))).toEqual([true]);
});

test('failures during an outage do not count against a record', async () => {
  let out = true;
  const table = await openTable({ fails: () => out, excused: () => out });
  await table.put('PIPELINE#a', 'SENSOR#k');
  await table.timeline.runUntil(START_MS + 30 * HOUR_MS);
  out = false;
  await table.timeline.runUntil(table.timeline.now() + 30_000);
  expect([table.keys(), table.deadLetters]).toEqual([['SENSOR#k'], []]);
});

test('after kill -9 every acknowledged write has its record, once, and the index agrees with the rows', async () => {
  const folder = scratchFolder(onTestFinished);
  const [dataDir, outfile] = [join(folder, 'data'), join(folder, 'writer.mjs')];
  symlinkSync(fileURLToPath(new URL('../../node_modules', import.meta.url)), join(folder, 'node_modules'), 'junction');
  buildSync({
    entryPoints: [fileURLToPath(new URL('writer.ts', import.meta.url))],
    outfile,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
  });
  const child = spawn(process.execPath, [outfile, dataDir], { stdio: ['ignore', 'pipe', 'inherit'] });
  let printed = '';
  child.stdout.on('data', (chunk) => (printed += chunk).length > 1000 && child.kill('SIGKILL'));
  expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);

  const second = await openTable({ dataDir });
  await second.timeline.settle();
  const records = second.delivered['stream-router'];
  expect(records.length).toBeGreaterThanOrEqual(printed.trim().split('\n').length);
  expect(records.map((record) => Number(record.dynamodb.NewImage.n.N))).toEqual(records.map((_, n) => n));
  const due = {
    KeyConditionExpression: '#due = :due',
    ExpressionAttributeNames: { '#due': '_due' },
    ExpressionAttributeValues: { ':due': { S: 'due' } },
  };
  const index = await second.client.send(new QueryCommand({ TableName, IndexName: 'due', ...due }));
  const rows = await second.client.send(new ScanCommand({ TableName }));
  const lastFive = records.slice(-5).map((record) => record.dynamodb.NewImage.n.N);
  expect(index.Items.map((item) => item._dueAt.N)).toEqual(lastFive);
  expect(rows.Items.map((item) => item.n.N).sort()).toEqual(lastFive.toSorted());
  await second.storage.close();

  const third = await openTable({ dataDir });
  await third.put('PIPELINE#a', 'SENSOR#new');
  await third.timeline.settle();
  expect(third.keys()).toEqual(['SENSOR#new']);
  expect(BigInt(third.delivered['stream-router'][0].dynamodb.SequenceNumber)).toBeGreaterThan(
    BigInt(records.at(-1).dynamodb.SequenceNumber),
  );
  await third.storage.close();
});
