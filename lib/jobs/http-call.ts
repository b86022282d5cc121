import { lookup } from 'node:dns/promises';
import { request as plainRequest, validateHeaderName, validateHeaderValue, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import { unescape } from 'node:querystring';
import { messageOf } from '../core/errors.js';
import { isJsonObject, type JsonObject } from '../core/json.js';
import { barredError, guardedLookup, isBarredAddress } from './addresses.js';
import { CallError, fateOfStatus } from './call-error.js';
import { parseExact, writeExact } from './exact-json.js';
import type { Session } from './session.js';

const MAX_REPLY_BYTES = 4_000_000;

export interface HttpRequest {
  readonly method: string;
  readonly url: string;
  /** Of two names that differ only in case, the later one is sent. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
}

interface Reply {
  readonly status: number;
  readonly location: string | undefined;
  readonly text: string;
  /** The body was too long, too slow, or broken off. The status still stands. */
  readonly cut: boolean;
}

export function basicAuthorization(session: Session, username: string, password: string): string {
  const encoded = Buffer.from(`${username}:${password}`).toString('base64');
  session.blanker.hide(encoded);
  return `Basic ${encoded}`;
}

export function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url === undefined || !/^https?:$/.test(url.protocol)) throw new CallError('rejected', `${text} is not an http or https URL`);
  return url;
}

function headersOf(session: Session, request: HttpRequest, url: URL): Record<string, string> {
  const headers = new Map([['user-agent', 'interlock']]);
  if (url.username || url.password) headers.set('authorization', basicAuthorization(session, unescape(url.username), unescape(url.password)));
  for (const [name, written] of Object.entries(request.headers ?? {})) {
    // A stored secret often ends in a line break.
    const value = written.trim();
    try {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    } catch (cause) {
      throw new CallError('rejected', `the header ${name} holds a line break or another character that no header may hold`, { cause });
    }
    headers.set(name.toLowerCase(), value);
  }
  if (request.body !== undefined) headers.set('content-length', String(Buffer.byteLength(request.body)));
  return Object.fromEntries(headers);
}

/** Connecting to a name with several addresses fails with one error for each. */
function networkMessage(error: unknown): string {
  return error instanceof AggregateError ? error.errors.map(messageOf).join('; ') : messageOf(error);
}

/** Each call has a connection of its own, so "never connected" is proof that nothing was sent. */
function exchange(session: Session, request: HttpRequest, url: URL, what: string): Promise<Reply> {
  const headers = headersOf(session, request, url);
  const limitMs = session.callMs();
  if (limitMs <= 0) throw new CallError('refused', `no time was left for ${what}`);
  if (session.guardAddresses && isBarredAddress(url.hostname)) throw barredError(url.hostname);
  const secure = url.protocol === 'https:';
  const options = { method: request.method, headers, agent: false, auth: null, ...(session.guardAddresses && { lookup: guardedLookup(lookup) }) };

  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    let connected = false;
    let reply: IncomingMessage | undefined;
    const outgoing = (secure ? secureRequest : plainRequest)(url, options);
    const timer = setTimeout(() => end(new Error(`no ${connected ? 'answer' : 'connection'} within ${limitMs / 1000} s`), 'timed-out'), limitMs);

    function end(cause?: Error, fate: 'lost' | 'timed-out' = 'lost'): void {
      clearTimeout(timer);
      if (reply !== undefined) {
        resolve({ status: reply.statusCode ?? 0, location: reply.headers.location, text: Buffer.concat(chunks).toString(), cut: cause !== undefined });
      } else if (cause instanceof CallError) reject(cause);
      else reject(new CallError(connected ? fate : 'refused', `${what} failed: ${networkMessage(cause)}`, { cause }));
      outgoing.destroy();
    }

    outgoing.on('socket', (socket) => socket.once(secure ? 'secureConnect' : 'connect', () => (connected = true)));
    outgoing.on('error', end);
    outgoing.on('response', (incoming) => {
      reply = incoming;
      incoming.on('error', end).on('end', end);
      incoming.on('data', (chunk: Buffer) => {
        bytes += chunk.length;
        if (bytes > MAX_REPLY_BYTES) end(new Error('the reply is too long'));
        else chunks.push(chunk);
      });
    });
    outgoing.end(request.body);
  });
}

function describe(request: HttpRequest): string {
  const url = parseUrl(request.url);
  // Taken from the text as written: the parser rewrites a URL, and a rewritten secret would not be blanked.
  return `${request.method} ${/^\s*\w+:\/\/(?:[^/?#]*@)?([^/?#]*)/.exec(request.url)?.[1] ?? url.host}`;
}

/** Throws unless the status is 2xx. No redirect is followed: any header, the body or the URL itself may be a credential. */
export async function httpCall(session: Session, request: HttpRequest): Promise<Reply> {
  const what = describe(request);
  const reply = await exchange(session, request, parseUrl(request.url), what);
  const { status, location } = reply;
  if (status >= 200 && status < 300) return reply;
  const redirect = status < 400 && location !== undefined ? `redirects are not followed; it points to ${location}` : undefined;
  const said = redirect ?? (reply.cut ? session.blanker.blankCut(reply.text) : reply.text);
  throw new CallError(fateOfStatus(status), `${what} answered HTTP ${status}${said.trim() === '' ? '' : `: ${said}`}`, { code: status });
}

/** A GET, or with `body` a POST, to an API that answers with a JSON object. */
export async function jsonCall(session: Session, url: string, headers: HttpRequest['headers'], body?: JsonObject): Promise<JsonObject> {
  const request: HttpRequest =
    body === undefined
      ? { method: 'GET', url, headers: { accept: 'application/json', ...headers } }
      : { method: 'POST', url, headers: { accept: 'application/json', 'content-type': 'application/json', ...headers }, body: writeExact(body) };
  const reply = await httpCall(session, request);
  const parsed = parseExact(reply.text);
  if (isJsonObject(parsed)) return parsed;
  const fault = reply.cut ? 'a reply that was too long or broke off' : 'something other than a JSON object';
  throw new CallError('lost', `${describe(request)} answered HTTP ${reply.status} with ${fault}`, reply.cut ? {} : { code: reply.status });
}

/** A service's address with no closing slash, query or fragment, for paths to be added to. */
export function baseOf(url: string): string {
  return url.trim().replace(/\/*([?#].*)?$/, '');
}

/** For a link, which is stored and shown. */
export function withoutLogin(url: string): string {
  return url.replace(/^(\w+:\/\/)[^/?#]*@/, '$1');
}
