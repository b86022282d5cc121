import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { createDispatcher } from '../../lib/alerts/dispatcher.js';
import { connect, openDatabase } from '../../lib/local/database.js';
import { LOCAL_HISTORY_TABLE } from '../../lib/local/history.js';
import { openStorage } from '../../lib/local/storage.js';
import { createClaims } from '../../lib/store/claims.js';

export const TOKEN = 'xoxb-planted-token';
export const HOOK_PATH = '/services/T000/planted_hook_key';
export const SLACK = { kind: 'slack', channel: '#data', token: 'token' };
export const HOOK = { kind: 'webhook', url: 'hook' };
export const TOPIC = { kind: 'sns', topicArn: 'arn:aws:sns:us-east-1:111122223333:pages' };

let serial = 0;

export function event(name = 'SLA_BREACH', fields = {}) {
  serial += 1;
  const detail = {
    pipelineId: 'orders',
    scheduleId: 'cron',
    date: '2026-03-03',
    message: `message ${serial}.`,
    timestamp: '2026-03-03T08:00:00.000Z',
    eventId: `event-${serial}`,
    owner: 'data',
    detail: {},
    ...fields,
  };
  return { source: 'interlock', 'detail-type': name, time: '2026-03-03T08:00:01Z', detail };
}

export async function historyClient() {
  return connect(openDatabase(await openStorage(undefined), [LOCAL_HISTORY_TABLE]));
}

/** Slack and a webhook. `fault` may answer in their place: with `{status, headers, body}`, or 'drop' to break the connection. */
async function serve(fault) {
  const taken = { slack: [], hook: [], calls: 0 };
  const server = createServer(async (request, response) => {
    const body = JSON.parse(await text(request));
    const service = request.url === HOOK_PATH ? 'hook' : 'slack';
    taken.calls += 1;
    const answer = await fault({ service, body, call: taken.calls });
    if (answer === 'drop') return request.socket.destroy();
    if (answer)
      return response
        .writeHead(answer.status ?? 200, answer.headers)
        .end(typeof answer.body === 'object' ? JSON.stringify(answer.body) : answer.body);
    if (service === 'hook') return response.end(taken.hook.push({ body, headers: request.headers }) && 'ok');
    if (request.url !== '/api/chat.postMessage' || request.headers.authorization !== `Bearer ${TOKEN}`)
      return response.end('{"ok":false,"error":"invalid_auth"}');
    const ts = `1772524800.${String(taken.slack.length + 1).padStart(5, '0')}0`;
    taken.slack.push({ ...body, ts });
    response.end(JSON.stringify({ ok: true, ts }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { taken, origin: `http://127.0.0.1:${server.address().port}` };
}

/** Two dispatchers that race behind a queue, in virtual time. */
export async function rig({
  to = [SLACK],
  routes = [{ id: 'Team', to }],
  fault = () => undefined,
  secrets = {},
  ...overrides
} = {}) {
  const { taken, origin } = await serve(fault);
  const clock = { ms: Date.parse('2026-03-03T08:00:00Z'), now: () => clock.ms };
  const [logs, dead, published] = [[], [], []];
  const waiting = new Map();
  const at = (level) => (message, fields) => logs.push({ level, message, ...fields });
  const ports = {
    environment: 'prod',
    routes,
    clock,
    log: { info: at('info'), warn: at('warn'), error: at('error') },
    claims: createClaims(await historyClient(), LOCAL_HISTORY_TABLE.TableName),
    secrets: { get: async (name) => ({ token: `${TOKEN}\n`, hook: origin + HOOK_PATH, ...secrets })[name] },
    queue: {
      postpone: async (id, seconds) => void (waiting.get(id).dueMs = clock.ms + seconds * 1000),
      deadLetter: async (body, reason) => void dead.push({ body, reason }),
    },
    publish: async (_, alert) => published.push(alert) && { kind: 'sent' },
    slackUrl: `${origin}/api`,
    guardAddresses: false,
    ...overrides,
  };
  const dispatchers = [createDispatcher(ports), createDispatcher(ports)];

  async function receive(dispatcher, messages, remainingMs) {
    const Records = messages.map((message) => {
      Object.assign(message, { tries: message.tries + 1, dueMs: clock.ms + 120_000 });
      return {
        messageId: message.id,
        receiptHandle: message.id,
        body: message.body,
        attributes: { ApproximateReceiveCount: String(message.tries) },
      };
    });
    const { batchItemFailures } = await dispatcher({ Records }, { getRemainingTimeInMillis: () => remainingMs });
    for (const { id } of messages)
      if (!batchItemFailures.some(({ itemIdentifier }) => itemIdentifier === id)) waiting.delete(id);
  }

  /** Queues the events, and delivers until the queue is empty or `rounds` are up. */
  async function send(events, { rounds = 500, remainingMs = 60_000 } = {}) {
    for (const each of events) {
      const id = `m${(serial += 1)}`;
      waiting.set(id, { id, body: typeof each === 'string' ? each : JSON.stringify(each), tries: 0, dueMs: clock.ms });
    }
    for (let round = 0; round < rounds && waiting.size > 0; round += 1) {
      clock.ms = Math.max(clock.ms, Math.min(...[...waiting.values()].map(({ dueMs }) => dueMs)));
      const due = [...waiting.values()].filter(({ dueMs }) => dueMs <= clock.ms).slice(0, 20);
      await Promise.all(
        dispatchers.map((dispatcher, lane) =>
          receive(
            dispatcher,
            due.filter((_, index) => index % 2 === lane),
            remainingMs,
          ),
        ),
      );
    }
  }
  return { send, taken, logs, dead, published, waiting, clock, ports, origin };
}
