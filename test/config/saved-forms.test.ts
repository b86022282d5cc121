import { expect, test } from 'vitest';
import { parseDuration } from '../../lib/config/index.js';
import { DAILY, errorsOf, expectRefusal, fileOf, JOB, load, pipelineOf, warningsOf } from './harness.js';

const TEXT = `pipeline:\n  id: p\n  description: |\n    Café €5\n    “two”\n${DAILY}\n${JOB}\n`;
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const windows1252 = Buffer.from(TEXT.replace('€', '\x80').replace('“', '\x93').replace('”', '\x94'), 'latin1');

test.each([
  ['a byte-order mark', `\ufeff${TEXT}`],
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
  ['UTF-16LE', utf16(`\ufeff${TEXT}`)],
  ['UTF-16BE', utf16(`\ufeff${TEXT}`).swap16()],
  ['unmarked UTF-16LE', utf16(TEXT)],
  ['unmarked UTF-16BE', utf16(TEXT).swap16()],
  ['Windows-1252', windows1252],
  ['document markers', `%YAML 1.1\n---\n${TEXT}...\n---\n`],
])('%s reads the same', (_, bytes) => {
  const loaded = load(bytes);
  expect(errorsOf(loaded)).toEqual([]);
  expect(loaded.pipelines[0]!.description).toBe('Café €5\n“two”');
});

test('a guessed code page is said, and bytes that are not text are refused', () => {
  expect(warningsOf(load(windows1252))).toEqual([expect.stringMatching(/Windows-1252.*é/)]);
  expectRefusal(load(Buffer.concat([Buffer.from(`${TEXT}# `), Buffer.from([0xe9])])), /damaged by a wrong encoding/);
  expectRefusal(load(Buffer.from([0x50, 0x4b, 3, 4, 20, 0])), /control character/);
  expectRefusal(load(Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0])), /UTF-32/);
});

test('anchors and merge keys are expanded, and own keys win', () => {
  const { validation } = pipelineOf(`base: &base {check: gte, field: n, value: 1}
x-more: {soft: &soft {onFail: warn, value: 2}}
validation:
  rules:
    - {value: 3, <<: *base, key: a}
    - {<<: [*soft, *base], key: b}`);
  expect(validation.rules).toMatchObject([
    { key: 'a', value: 3, onFail: 'block' },
    { key: 'b', value: 2, onFail: 'warn' },
  ]);
  expectRefusal(load(fileOf('slaa: &s {critical: true}\nx-a: *s')), /did you mean sla/);
});

test.each(['2027-03-05', '2027/3/5', '2027.03.05', '20270305', '2027-03-05T00:00:00Z', '2027-03-05 00:00:00'])(
  '%s is a date',
  (date) => {
    expect(pipelineOf(`exclusions: {dates: [${date}]}`).schedule.exclude.dates).toEqual(['2027-03-05']);
  },
);

test.each([
  ['8:00', '08:00'],
  ['08:00:00', '08:00'],
  ['12:05 AM', '00:05'],
  ['12:05pm', '12:05'],
  [':05', ':05'],
])('%s is %s', (typed, time) => {
  expect(pipelineOf(`sla:\n  deadline: ${typed}`).sla!.deadline).toBe(time);
});

test.each([
  ['90s', 90_000],
  ['1h30m', 5_400_000],
  ['1H 30M', 5_400_000],
  ['1.5h', 5_400_000],
  ['2d', 172_800_000],
  ['30 minutes', 1_800_000],
  ['250ms', 250],
  ['0', 0],
  ...['', '5', '-1h', '1h30', '1M', '1y', '1,5h', 'h', '1e3s'].map((text) => [text, undefined] as const),
])('the duration %j is %s', (text, ms) => expect(parseDuration(text)).toBe(ms));
