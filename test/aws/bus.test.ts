import { EventBridgeClient } from '@aws-sdk/client-eventbridge';
import { expect, test } from 'vitest';
import { createBus } from '../../lib/aws/bus.js';
import { loopback } from './loopback.js';

const events = (count, message = '') =>
  Array.from({ length: count }, (_, index) => ({ name: 'SLA_BREACH', detail: { eventId: `e${index}`, message } }));
const idOf = (entry) => JSON.parse(entry.Detail).eventId;

const refusing =
  (codes) =>
  ({ body }) => {
    const Entries = body.Entries.map((entry) =>
      codes[idOf(entry)] ? { ErrorCode: codes[idOf(entry)] } : { EventId: 'accepted' },
    );
    return { body: { Entries, FailedEntryCount: Entries.filter((entry) => entry.ErrorCode).length } };
  };

async function busAnswering(...replies) {
  const { requests, config } = await loopback(...replies);
  return {
    requests,
    batches: () => requests.map(({ body }) => body.Entries.map(idOf)),
    bus: createBus(new EventBridgeClient(config), 'dev-bus'),
  };
}

test.each([
  ['none', events(0), []],
  ['many', events(23), [10, 10, 3]],
  ['large in bytes', events(5, '€'.repeat(40_000)), [2, 2, 1]],
])('events go in order, in batches that fit: %s', async (_, sent, sizes) => {
  const { bus, batches } = await busAnswering(refusing({}));
  await bus.publish(sent);
  expect(batches().map((batch) => batch.length)).toEqual(sizes);
  expect(batches().flat()).toEqual(sent.map(({ detail }) => detail.eventId));
});

test('only the entries that were refused are sent again', async () => {
  const { bus, batches, requests } = await busAnswering(refusing({ e1: 'ThrottlingException' }), refusing({}));
  await bus.publish(events(3));
  expect(batches()).toEqual([['e0', 'e1', 'e2'], ['e1']]);
  expect(requests[0].body.Entries[0]).toMatchObject({
    EventBusName: 'dev-bus',
    Source: 'interlock',
    DetailType: 'SLA_BREACH',
  });
});

test.each([
  ['InternalFailure', 3],
  ['NotAuthorizedForSourceException', 1],
])('an entry refused with %s fails after %i calls', async (code, calls) => {
  const { bus, requests } = await busAnswering(refusing({ e0: code }));
  await expect(bus.publish(events(2))).rejects.toThrow(code);
  expect(requests).toHaveLength(calls);
});
