import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished, vi } from 'vitest';

export const awsError = (name, status = 400) => ({
  status,
  headers: { 'x-amzn-errortype': name },
  body: { __type: name, message: name },
});

export const quietLog = () => ({ info: vi.fn(), warn: vi.fn(), error: vi.fn() });

/** A server for real clients to call. It gives the replies in turn, and repeats the last; a function is asked for its reply. */
export async function loopback(...replies) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const sent = await text(request);
    const seen = {
      method: request.method,
      url: request.url,
      headers: request.headers,
      bytes: Buffer.byteLength(sent),
      body: sent && JSON.parse(sent),
    };
    const reply = replies[Math.min(requests.push(seen), replies.length) - 1] ?? {};
    const { status = 200, headers = {}, body = {} } = typeof reply === 'function' ? reply(seen) : reply;
    response.writeHead(status, headers).end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { requests, config: { endpoint: `http://127.0.0.1:${server.address().port}`, maxAttempts: 1 } };
}
