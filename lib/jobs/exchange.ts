import { lookup } from 'node:dns/promises';
import { request as plainRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import { messageOf } from '../core/errors.js';
import { barredError, guardedLookup, isBarredAddress } from './addresses.js';
import { CallError } from './call-error.js';

const MAX_REPLY_BYTES = 4_000_000;
/** A NAT gateway forgets a connection that is silent for 350 s, and a slow job's answer would then never arrive. */
const KEEP_ALIVE_MS = 60_000;

interface Exchange {
  /** Names the call in an error. */
  readonly what: string;
  readonly method: string;
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
  readonly limitMs: number;
  readonly guardAddresses: boolean;
}

export interface Reply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly text: string;
  /** The body was too long, too slow, or broken off. The status still stands. */
  readonly cut: boolean;
}

/** Undefined unless the text is an http or https URL. */
export function httpUrl(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}

/** Connecting to a name with several addresses fails with one error for each. */
function networkMessage(error: unknown): string {
  return error instanceof AggregateError ? error.errors.map(messageOf).join('; ') : messageOf(error);
}

/**
 * One request and its reply, whatever the status. No redirect is followed: any header, the body or the URL itself may be a credential.
 * Each call has a connection of its own, so "never connected" is proof that nothing was sent.
 */
export function exchange({ what, method, url, headers, body, limitMs, guardAddresses }: Exchange): Promise<Reply> {
  if (limitMs <= 0) throw new CallError('refused', `no time was left for ${what}`);
  if (guardAddresses && isBarredAddress(url.hostname)) throw barredError(url.hostname);
  const secure = url.protocol === 'https:';
  const options = {
    method,
    headers: {
      'user-agent': 'interlock',
      ...headers,
      ...(body !== undefined && { 'content-length': Buffer.byteLength(body) }),
    },
    agent: false,
    ...(guardAddresses && { lookup: guardedLookup(lookup) }),
  };

  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    let connected = false;
    let reply: IncomingMessage | undefined;
    const outgoing = (secure ? secureRequest : plainRequest)(url, options);
    const timer = setTimeout(
      () => end(new Error(`no ${connected ? 'answer' : 'connection'} within ${limitMs / 1000} s`), 'timed-out'),
      limitMs,
    );

    function end(cause?: Error, fate: 'lost' | 'timed-out' = 'lost'): void {
      clearTimeout(timer);
      if (reply !== undefined) {
        resolve({
          status: reply.statusCode ?? 0,
          headers: reply.headers,
          text: Buffer.concat(chunks).toString(),
          cut: cause !== undefined,
        });
      } else if (cause instanceof CallError) reject(cause);
      else reject(new CallError(connected ? fate : 'refused', `${what} failed: ${networkMessage(cause)}`, { cause }));
      outgoing.destroy();
    }

    outgoing.setSocketKeepAlive(true, KEEP_ALIVE_MS);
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
    outgoing.end(body);
  });
}
