import { expect, test } from 'vitest';
import { guardedLookup, isBarredAddress } from '../../lib/jobs/addresses.js';

// Pure functions only: nothing here resolves a name or opens a socket.
const BARRED =
  '127.0.0.1 127.9.9.9 0.0.0.0 169.254.169.254 :: ::1 [::1] fe80::1%eth0 febf::1 fd00:ec2::254 ::ffff:127.0.0.1 ::ffff:a9fe:a9fe 64:ff9b::7f00:1';
const OPEN = '10.0.0.1 172.16.0.1 192.168.1.1 192.0.2.1 169.255.0.1 2001:db8::1 fd12::1 ::ffff:10.0.0.1 host.example';

test.each(BARRED.split(' '))('%s is barred', (host) => expect(isBarredAddress(host)).toBe(true));
test.each(OPEN.split(' '))('%s is not', (host) => expect(isBarredAddress(host)).toBe(false));

test.each(['http://2130706433', 'http://0x7f.1', 'http://[::ffff:127.0.0.1]', 'http://0'])(
  '%s is barred as the URL parser reads it',
  (url) => {
    expect(isBarredAddress(new URL(url).hostname)).toBe(true);
  },
);

const look = (addresses, options) =>
  new Promise((resolve) =>
    guardedLookup(async () => addresses.map((address) => ({ address, family: 4 })))(
      'host.example',
      options,
      (...given) => resolve(given),
    ),
  );

test('a name is refused if any of its addresses is barred', async () => {
  expect((await look(['192.0.2.1', '127.0.0.1'], { all: true }))[0]).toMatchObject({ fate: 'rejected' });
});

test('the addresses that were checked are the ones given to the socket', async () => {
  expect(await look(['192.0.2.1'], { all: true })).toEqual([null, [{ address: '192.0.2.1', family: 4 }]]);
  expect(await look(['192.0.2.1'], {})).toEqual([null, '192.0.2.1', 4]);
});
