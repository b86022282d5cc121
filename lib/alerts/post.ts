import { lookup } from 'node:dns/promises';
import { type IncomingMessage, request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import type { JsonObject } from '../core/json.js';
import { guardedLookup, isBarredAddress } from '../jobs/addresses.js';
import { CallError, fateOfStatus } from '../jobs/call-error.js';
import { writeExact } from '../jobs/exact-json.js';
import type { Failure } from './ports.js';

export const POST_TIMEOUT_MS = 10_000;
const MAX_REPLY_BYTES = 100_000;

export interface Post {
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: object;
  readonly guardAddresses: boolean;
}

const BARRED: Failure = { kind: 'refused', reason: 'its address is loopback, link-local or unspecified' };

/** A reply can echo the request, so all that is quoted of it is an error code that was no part of the request's secrets. */
export function quotable(said: unknown, { url, headers }: Post): string | undefined {
  return typeof said === 'string' && /^[a-z_]{2,50}$/.test(said) && !JSON.stringify([url, headers]).includes(said) ? said : undefined;
}

/** The status has told the outcome by now, so a body that is too long or breaks off is simply cut. */
function textOf(reply: IncomingMessage): Promise<string> {
  return new Promise((resolve) => {
    let body = Buffer.alloc(0);
    const end = (): void => resolve(body.toString());
    reply.on('error', end).on('close', end);
    reply.on('data', (chunk: Buffer) => {
      body = Buffer.concat([body, chunk]);
      if (body.length > MAX_REPLY_BYTES) reply.destroy();
    });
  });
}

function send(url: URL, { headers, body, guardAddresses }: Post): Promise<IncomingMessage> {
  const options = {
    method: 'POST',
    headers: { 'content-type': 'application/json; charset=utf-8', 'user-agent': 'interlock', ...headers },
    agent: false,
    signal: AbortSignal.timeout(POST_TIMEOUT_MS),
    ...(guardAddresses && { lookup: guardedLookup(lookup) }),
  };
  const request = url.protocol === 'https:' ? secureRequest : plainRequest;
  return new Promise((resolve, reject) => request(url, options, resolve).on('error', reject).end(writeExact(body as JsonObject)));
}

/** Node's messages name the host, so only the code is kept. */
function failureOf(error: unknown): Failure {
  if (error instanceof CallError) return BARRED;
  const { code = 'no error code' } = error as NodeJS.ErrnoException;
  if (code === 'ERR_INVALID_CHAR') return { kind: 'refused', reason: 'its token holds a character that no header may hold' };
  return { kind: 'later', reason: code === 'ABORT_ERR' ? `it gave no answer in ${POST_TIMEOUT_MS / 1000} s` : `it could not be reached (${code})` };
}

/** Posts JSON. No redirect is followed, since the URL or a header is a credential. */
export async function post(request: Post): Promise<{ readonly kind: 'answered'; readonly text: string } | Failure> {
  const url = URL.canParse(request.url) ? new URL(request.url) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return { kind: 'refused', reason: 'its secret does not hold an http or https URL' };
  if (request.guardAddresses && isBarredAddress(url.hostname)) return BARRED;
  let reply: IncomingMessage;
  try {
    reply = await send(url, request);
  } catch (error) {
    return failureOf(error);
  }
  const { statusCode: status = 0, headers } = reply;
  const text = await textOf(reply);
  if (status >= 200 && status < 300) return { kind: 'answered', text };
  const reason = ['it answered HTTP', status, quotable(text.trim(), request)].filter(Boolean).join(' ');
  if (fateOfStatus(status) === 'rejected') return { kind: 'refused', reason };
  const afterSeconds = Number(headers['retry-after']);
  return { kind: 'later', reason, afterMs: afterSeconds > 0 ? afterSeconds * 1000 : undefined };
}
