import type { LookupAddress, LookupOptions } from 'node:dns';
import { BlockList, isIP, type LookupFunction } from 'node:net';
import { CallError } from './call-error.js';

const BARRED_V4 = [
  ['0.0.0.0', 8],
  ['127.0.0.0', 8],
  ['169.254.0.0', 16],
] as const;
/** Mapped, compatible, translated and NAT64 addresses each carry an IPv4 address in their last 32 bits. */
const V4_CARRIERS = ['::ffff:', '::', '::ffff:0:', '64:ff9b::'];

const barred = new BlockList();
for (const [network, bits] of BARRED_V4) {
  barred.addSubnet(network, bits, 'ipv4');
  for (const carrier of V4_CARRIERS) barred.addSubnet(carrier + network, 96 + bits, 'ipv6');
}
// `::` and `::1` lie in the compatible form of 0.0.0.0/8.
barred.addSubnet('fe80::', 10, 'ipv6');
// AWS serves instance metadata and container credentials here over IPv6.
barred.addSubnet('fd00:ec2::', 32, 'ipv6');

/** Whether a host is a loopback, link-local or unspecified address. Private ranges are not: a VPC's endpoints live there. */
export function isBarredAddress(host: string): boolean {
  const address = host.replace(/^\[|\]$/g, '').replace(/%.*$/, '');
  const family = isIP(address);
  return family !== 0 && barred.check(address, family === 4 ? 'ipv4' : 'ipv6');
}

export function barredError(host: string): Error {
  return new CallError(
    'rejected',
    `${host} is a loopback, link-local or unspecified address, which a deployed job may not call`,
  );
}

/** The socket connects to the very addresses that were checked, so a name cannot change its answer in between. */
export function guardedLookup(
  resolve: (host: string, options: LookupOptions & { all: true }) => Promise<LookupAddress[]>,
): LookupFunction {
  return (host, options, callback) => {
    resolve(host, { ...options, all: true }).then(
      (found) => {
        const [first] = found;
        if (first === undefined) callback(new Error(`${host} has no address`), []);
        else if (found.some(({ address }) => isBarredAddress(address))) callback(barredError(host), []);
        else if (options.all === true) callback(null, found);
        else callback(null, first.address, first.family);
      },
      (error: NodeJS.ErrnoException) => callback(error, []),
    );
  };
}
