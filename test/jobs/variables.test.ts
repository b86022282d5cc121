import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shellWords } from '../../lib/jobs/shell.js';
import { formatPath } from '../../lib/config/problem.js';
import { bindVariables, fillConfig, recordedSecrets, referencedNames, secretNames } from '../../lib/jobs/variables.js';
import { callOf, RUN_ID } from './rig.js';

const fill = (type, config, secrets = {}, settings = {}) => fillConfig(callOf(type, config, settings), secrets);
const anyValue = (check) =>
  fc.assert(fc.property(fc.string({ unit: fc.constantFrom(...'a1 \'"\\$`&=/?#%<{}\n é') }), check), {
    seed: 1,
    numRuns: 300,
  });

test.each([
  ['2026-03-03', `2026-03-03 00 2026-03-03 orders cron ${RUN_ID} 1`],
  ['2026-03-03T07:30', `2026-03-03 07 2026-03-03T07:30 orders cron ${RUN_ID} 1`],
])("fills the run's own variables for %s", (period, body) => {
  expect(
    fill('http', { body: '${DATE} ${HOUR} ${PERIOD} ${PIPELINE} ${SCHEDULE} ${RUN_ID} ${ATTEMPT}' }, {}, { period }),
  ).toEqual({ body });
});

test('fills in one pass, keeps `$${` literal, and leaves a secret that is not given', () => {
  const config = { arguments: { a: '${A}', b: '$${A}', c: '${MISSING}', d: '${constructor}' } };
  expect(fill('glue', config, { B: 'secret' }, { variables: { A: '${B} $&' } }).arguments).toEqual({
    a: '${B} $&',
    b: '${A}',
    c: '${MISSING}',
    d: '${constructor}',
  });
});

test('names deploy variables and secrets apart', () => {
  const { job } = callOf('glue', {
    jobName: '${environment}-${NAME}',
    arguments: { '--key': '${KEY}${DATE}$${NOT}${KEY}' },
  });
  expect(referencedNames(job)).toEqual(['environment', 'NAME', 'KEY']);
  const bound = bindVariables(job, { environment: 'prod', unused: 'x' });
  expect(bound.variables).toEqual({ environment: 'prod' });
  expect(secretNames(bound)).toEqual(['NAME', 'KEY']);
  expect(recordedSecrets(bound)).toEqual([
    { name: 'NAME', path: ['jobName'] },
    { name: 'KEY', path: ['arguments', '--key'] },
  ]);
});

test.each([
  ['step-function', { input: { a: ['${S}'] } }, ['input.a[0]']],
  ['emr', { command: 'load ${S}' }, ['command']],
  ['lambda', { functionName: '${S}', payload: '${S}' }, ['functionName']],
  ['http', { url: '${S}', headers: { a: '${S}' } }, []],
])('%s %j records secrets at %j', (type, config, places) => {
  expect(recordedSecrets(callOf(type, config).job).map(({ path }) => formatPath(path))).toEqual(places);
});

test.each([
  ['${BASE}/a/${V}?q=${V}', 'https://h.example/x/a/a%2Fb%20%26?q=a%2Fb%20%26'],
  ['${BASE}', 'https://h.example/x'],
  ['https://${HOST}/a', 'https://h.example:8080/a'],
  ['https://me:${HOST}@h.example', 'https://me:h.example%3A8080@h.example'],
])('URL %s', (url, expected) => {
  expect(fill('http', { url }, { BASE: 'https://h.example/x', V: 'a/b &', HOST: 'h.example:8080' }).url).toBe(expected);
});

test('a bare reference in JSON is a number where it can be', () => {
  expect(fill('lambda', { payload: '{"h": ${HOUR}, "d": ${DATE}}' }, {}, { period: '2026-03-03T07' }).payload).toBe(
    '{"h": 7, "d": "2026-03-03"}',
  );
});

test('any value stays data in JSON text, a form, a URL and a line of words', () => {
  anyValue((V) => {
    expect(JSON.parse(fill('http', { body: '{"a\\"": "x${V}", "b": "${V}"}' }, { V }).body)).toEqual({
      'a"': `x${V}`,
      b: V,
    });
    const form = fill(
      'http',
      { body: 'a=${V}&b=1', headers: { 'Content-Type': 'application/x-www-form-urlencoded' } },
      { V },
    ).body;
    expect([...new URLSearchParams(form).values()]).toEqual([V, '1']);
    expect([
      ...new URL(fill('http', { url: 'https://h.example/?a=${V}&b=1' }, { V }).url).searchParams.values(),
    ]).toEqual([V, '1']);
    expect(shellWords(fill('emr', { command: `a \${V} "\${V}" '\${V}'` }, { V }).command)).toEqual(['a', V, V, V]);
  });
});
