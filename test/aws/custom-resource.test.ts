import { expect, test, vi } from 'vitest';
import { serveResource } from '../../lib/aws/custom-resource.js';
import { loopback, quietLog } from './loopback.js';

const IDS = { StackId: 'stack', RequestId: 'request', LogicalResourceId: 'Pipelines' };

async function serve(work, { replies = [], remainingMs = 900_000, ...request } = {}) {
  const { requests, config } = await loopback(...replies);
  const invocation = { getRemainingTimeInMillis: () => remainingMs };
  return {
    requests,
    served: serveResource(
      { RequestType: 'Create', ResponseURL: config.endpoint, ...IDS, ...request },
      invocation,
      quietLog(),
      work,
    ),
  };
}

test.each([
  [undefined, 'Pipelines'],
  ['earlier', 'earlier'],
])('success keeps the physical id %s', async (PhysicalResourceId, answered) => {
  const { requests, served } = await serve(async () => {}, { PhysicalResourceId });
  await served;
  expect(requests[0].body).toEqual({ ...IDS, Status: 'SUCCESS', PhysicalResourceId: answered });
  expect([requests[0].method, requests[0].headers['content-type']]).toEqual(['PUT', undefined]);
});

test('a failure is answered with as much of its reason as fits', async () => {
  const { requests, served } = await serve(() => Promise.reject(new Error(`no table${'\0'.repeat(9000)}`)));
  await served;
  expect(requests[0].body).toMatchObject({
    Status: 'FAILED',
    Reason: expect.stringMatching(/^no table/),
    PhysicalResourceId: 'Pipelines',
  });
  expect(requests[0].bytes).toBeLessThan(4096);
});

test('work that runs out of time is answered for, and the invocation does not end before it', async () => {
  let finish;
  const { requests, served } = await serve(() => new Promise((resolve) => (finish = resolve)), { remainingMs: 0 });
  const ended = vi.fn();
  void served.then(ended);
  await vi.waitFor(() => expect(requests[0].body.Reason).toBe('The function ran out of time'), 30_000);
  expect(ended).not.toHaveBeenCalled();
  finish();
  await served;
  expect(requests).toHaveLength(1);
});

test('a refused answer is sent again', async () => {
  const { requests, served } = await serve(async () => {}, { replies: [{ status: 503 }, {}] });
  await served;
  expect(requests.map(({ body }) => body.Status)).toEqual(['SUCCESS', 'SUCCESS']);
});
