import { request } from 'node:http';
import {
  ConditionalCheckFailedException,
  DynamoDBClient,
  GetItemCommand,
  ListTablesCommand,
  paginateQuery,
  PutItemCommand,
  UpdateItemCommand,
} from '@aws-sdk/client-dynamodb';
import { expect, onTestFinished, test } from 'vitest';
import { serve } from '../../lib/local/endpoint.js';
import { openStorage } from '../../lib/local/storage.js';
import { openTable, scratchFolder, silent, TableName } from './table.js';

const Key = { PK: { S: 'PIPELINE#a' }, SK: { S: 'SENSOR#k' } };

async function served() {
  const table = await openTable();
  const endpoint = await serve(table.database, 0, silent);
  onTestFinished(() => endpoint.close());
  const outside = new DynamoDBClient({
    endpoint: endpoint.url,
    region: 'eu-west-1',
    credentials: { accessKeyId: 'a', secretAccessKey: 'b' },
  });
  const send = (headers, { method = 'POST', body = JSON.stringify({ TableName, Item: Key }) } = {}) =>
    new Promise((resolve, reject) => {
      const options = {
        method,
        headers: { 'x-amz-target': 'DynamoDB_20120810.PutItem', 'content-length': body.length, ...headers },
      };
      request(endpoint.url, options, (response) => resolve(response.resume()))
        .on('error', reject)
        .end(body);
    });
  return { ...table, endpoint, outside, send };
}

test('the endpoint and the in-process client agree, and an outside write is streamed', async () => {
  const { outside, client, timeline, keys } = await served();
  const Item = {
    ...Key,
    n: { N: '12345678901234567890.5' },
    B: { B: new Uint8Array([1, 255]) },
    set: { BS: [new Uint8Array([7])] },
    text: { S: 'é' },
  };
  await outside.send(new PutItemCommand({ TableName, Item }));
  expect((await client.send(new GetItemCommand({ TableName, Key }))).Item).toEqual(Item);
  await client.send(new PutItemCommand({ TableName, Item: { ...Item, B: { B: Buffer.from([2]) } } }));
  expect([...(await outside.send(new GetItemCommand({ TableName, Key }))).Item.B.B]).toEqual([2]);
  for (const caller of [outside, client]) {
    await expect(
      caller.send(new PutItemCommand({ TableName, Item, ConditionExpression: 'attribute_not_exists(PK)' })),
    ).rejects.toBeInstanceOf(ConditionalCheckFailedException);
    await expect(caller.send(new GetItemCommand({ TableName: 'wrong', Key }))).rejects.toThrow(
      'There is no table wrong here, only control, other.',
    );
    await expect(caller.send(new PutItemCommand({ TableName, Item: { PK: Key.PK } }))).rejects.toMatchObject({
      name: 'ValidationException',
    });
    expect((await caller.send(new ListTablesCommand({}))).TableNames).toEqual(['control', 'other']);
  }
  await timeline.settle();
  expect(keys()).toEqual(['SENSOR#k', 'SENSOR#k']);
});

test('racing writes are applied one after another', async () => {
  const { client } = await openTable();
  const add = () =>
    client.send(
      new UpdateItemCommand({
        TableName,
        Key,
        UpdateExpression: 'ADD n :one',
        ExpressionAttributeValues: { ':one': { N: '1' } },
      }),
    );
  await Promise.all(Array.from({ length: 50 }, add));
  expect((await client.send(new GetItemCommand({ TableName, Key }))).Item.n).toEqual({ N: '50' });
});

test.each([true, false])('a query pages through its partition alone (forward: %s)', async (ScanIndexForward) => {
  const { put, client } = await openTable();
  for (const key of 'abcde') for (const partition of ['P', 'Q']) await put(partition, key);
  const found = [];
  const input = {
    TableName,
    ScanIndexForward,
    KeyConditionExpression: 'PK = :p',
    ExpressionAttributeValues: { ':p': { S: 'P' } },
  };
  for await (const page of paginateQuery({ client, pageSize: 2 }, input))
    found.push(...page.Items.map((item) => item.SK.S));
  expect(found.join('')).toBe(ScanIndexForward ? 'abcde' : 'edcba');
});

test.each([
  [{ origin: 'https://page.example' }, 'POST'],
  [{ origin: 'null' }, 'POST'],
  [{ origin: 'https://page.example', 'access-control-request-method': 'POST' }, 'OPTIONS'],
  [{ 'sec-fetch-site': 'cross-site' }, 'POST'],
  [{ host: 'page.example:8000' }, 'POST'],
  [{ host: 'localhost.page.example' }, 'POST'],
])('a request from a web page is refused: %j', async (headers, method) => {
  const { send, client } = await served();
  const response = await send(headers, { method });
  expect([response.statusCode, response.headers['access-control-allow-origin']]).toEqual([403, undefined]);
  expect((await client.send(new GetItemCommand({ TableName, Key }))).Item).toBeUndefined();
});

test('a bad request is answered, and the endpoint goes on', async () => {
  const { send } = await served();
  for (const body of ['', '{', 'null', '[]', '{"TableName":5}'])
    expect((await send({}, { body })).statusCode).toBe(400);
  expect((await send({ 'x-amz-target': 'DynamoDB_20120810.DeleteTable' })).statusCode).toBe(400);
  expect((await send({ host: 'localhost:8000' })).statusCode).toBe(200);
});

test('a port or a data folder that is in use is named', async () => {
  const { endpoint, database } = await served();
  const port = Number(new URL(endpoint.url).port);
  await expect(serve(database, port, silent)).rejects.toMatchObject({
    name: 'InterlockError',
    message: expect.stringContaining(`Port ${port} is in use`),
  });
  const folder = scratchFolder(onTestFinished);
  const storage = await openStorage(folder);
  await expect(openStorage(folder)).rejects.toMatchObject({
    name: 'InterlockError',
    message: expect.stringContaining(`is using the data folder ${folder}`),
  });
  await storage.close();
});

test('a data folder of another format is refused', async () => {
  const folder = scratchFolder(onTestFinished);
  const storage = await openStorage(folder);
  await storage.write([{ key: 'format', value: 2 }]);
  await storage.close();
  await expect(openStorage(folder)).rejects.toThrow('has format 2, and this version reads format 1');
});
