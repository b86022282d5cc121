import { expect, test } from 'vitest';
import { errorsOf, expectRefusal, fileOf, load, loadValue } from './harness.js';

const rules = (count: number) => fileOf(`validation:\n  rules:\n${'    - {key: a, check: exists}\n'.repeat(count)}`);
const dates = (count: number, from = 0) =>
  Array.from({ length: count }, (_, day) => new Date((30_000 + from + day) * 86_400_000).toISOString().slice(0, 10));
const bomb = Array.from(
  { length: 12 },
  (_, level) => `x-${level + 1}: &a${level + 1} [${Array(9).fill(`*a${level}`).join(', ')}]`,
).join('\n');

test.each([
  ['file size', fileOf(`# ${'x'.repeat(256 * 1024)}`), /limit is 256 KB/],
  ['aliases', `x-0: &a0 [lol]\n${bomb}`, /aliases expand/],
  ['aliases of long text', `a: &a ${'x'.repeat(100_000)}\nb: [${'*a,'.repeat(100)}]`, /aliases expand/],
  ['an alias inside its anchor', 'a: &a [*a]', /nested more than 50/],
  ['a merge of itself', 'a: &a {<<: *a}', /nested more than 50/],
  ['nested brackets', '['.repeat(200_000), /nested more than 50/],
  ['nested lists', '- '.repeat(100_000), /nested more than 50/],
  ['rules', rules(201), /201 items, and the limit is 200/],
  ['dates', fileOf(`exclusions: {dates: [${dates(5001).join(',')}]}`), /5001 items, and the limit is 5000/],
  ['window', fileOf('schedule: {cron: "@daily", evaluation: {window: 7d1s}}'), /too long.*7d/],
  ['job.config', fileOf(`job: {type: command, config: {command: ${'é'.repeat(33_000)}}}`), /limit is 64 KB/],
])('past the limit on %s', (_, text, error) => expectRefusal(load(text), error));

test('input at the limits loads', () => {
  const lines = `schedule: {cron: "@daily", evaluation: {window: 7d}, exclude: {dates: [${dates(5000).join(',')}]}}\n`;
  expect(load(rules(200).replace(/^schedule.*\n/m, lines)).pipelines).toHaveLength(1);
});

test('merged calendars must still fit a row', () => {
  const names = ['a', 'b', 'c', 'd', 'e', 'f'];
  const calendars = names.map((name, index) => JSON.stringify({ name, dates: dates(5000, index * 5000) }));
  const files = Object.fromEntries(calendars.map((text, index) => [`calendars/${index}.json`, text]));
  expectRefusal(
    load({ ...files, 'p.yaml': fileOf(`exclusions: {calendar: [${names.join(', ')}]}`) }),
    /limit is 350 KB/,
  );
});

test('a flood of errors is cut short, and says so', () => {
  const errors = errorsOf(load(fileOf(Array.from({ length: 600 }, (_, index) => `key${index}: 1`).join('\n'))));
  expect(errors).toHaveLength(501);
  expect(errors.at(-1)).toMatch(/100 more problems/);
});

test('an inline value that holds itself is refused', () => {
  const value: Record<string, unknown> = {};
  value.job = value;
  expectRefusal(loadValue(value), /too deeply nested/);
});
