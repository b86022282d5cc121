import { createHash, timingSafeEqual } from 'node:crypto';
import { InterlockError } from '../core/errors.js';

export const TOKEN_HEADER = 'x-interlock-token';

/** An error with a status of its own. Any other InterlockError is a 400. */
export class Refused extends InterlockError {
  constructor(
    readonly status: 403 | 404 | 413,
    message: string,
    fix?: string,
  ) {
    super(message, { fix });
  }
}

export const SECURITY_HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

/** Any port will do, so that a tunnel works. A rebound DNS name is what has to be kept out. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

export type Headers = (name: string) => string | undefined;

/** Another site may link to a page, which holds no data. It may not call the API, even blindly: every read is paid for. */
export function checkCaller(header: Headers, isPage: boolean): void {
  const host = header('host') ?? '';
  if (!LOOPBACK_HOST.test(host))
    throw new Refused(403, 'the console answers only to a loopback address', 'Open it as 127.0.0.1 or localhost.');
  const origin = header('origin');
  const foreignSite = !['same-origin', 'none'].includes(header('sec-fetch-site') ?? 'none');
  if ((origin !== undefined && origin !== `http://${host.toLowerCase()}`) || (foreignSite && !isPage))
    throw new Refused(403, 'the console does not answer other web pages');
}

export function hasToken(header: Headers, token: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(header(TOKEN_HEADER) ?? ''), digest(token));
}
