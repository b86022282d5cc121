import { SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import { expect, test } from 'vitest';
import { createSecrets } from '../../lib/aws/secrets.js';
import { awsError, loopback } from './loopback.js';

const SOURCES = [{ id: 'airflow', names: { USER: 'user', PORT: 'port', WHOLE: null } }];
const holding = (SecretString) => ({ body: { SecretString } });

async function secretsAnswering(...replies) {
  const { requests, config } = await loopback(...replies);
  const clock = { ms: 0, now: () => clock.ms };
  return { requests, clock, secrets: createSecrets(new SecretsManagerClient(config), SOURCES, clock) };
}

test('one call serves every name of a secret, for a minute', async () => {
  const { secrets, requests, clock } = await secretsAnswering(
    holding('{"user":"old","port":8080}'),
    holding('{"user":"new"}'),
  );
  const values = await Promise.all(['USER', 'PORT', 'WHOLE', 'constructor'].map((name) => secrets.get(name)));
  expect(values).toEqual(['old', '8080', '{"user":"old","port":8080}', undefined]);
  expect(requests).toHaveLength(1);
  clock.ms = 60_000;
  expect(await secrets.get('USER')).toBe('new');
});

test('a failure is not cached', async () => {
  const { secrets } = await secretsAnswering(awsError('ThrottlingException'), holding('value'));
  await expect(secrets.get('WHOLE')).rejects.toThrow('ThrottlingException');
  expect(await secrets.get('WHOLE')).toBe('value');
});

test.each([
  [holding('hunter2'), 'the secret airflow is not JSON, so it has no field user'],
  [holding('{"password":"hunter2"}'), 'the secret airflow has no field user'],
  [{ body: { SecretBinary: 'aHVudGVyMg==' } }, 'the secret airflow is binary, and only text can be filled in'],
])('an unusable secret is explained, not quoted: %j', async (reply, message) => {
  const { secrets } = await secretsAnswering(reply);
  const error = await secrets.get('USER').catch((thrown) => thrown);
  expect([error.message, error.cause]).toEqual([message, undefined]);
});
