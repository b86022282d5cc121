import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import type { Clock } from '../control/ports.js';
import { InterlockError } from '../core/errors.js';
import { isJsonObject } from '../core/json.js';
import type { Secrets } from '../jobs/runner.js';
import { CLIENT_CONFIG } from './sdk.js';
import type { SecretSource } from './settings.js';

/** How long a rotated secret's old value may still be used. */
const CACHE_MS = 60_000;

function fieldOf(text: string, field: string, id: string): string {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    // The parser's message quotes the text, so it is not passed on.
    throw new InterlockError(`the secret ${id} is not JSON, so it has no field ${field}`);
  }
  const value = isJsonObject(parsed) && Object.hasOwn(parsed, field) ? parsed[field] : undefined;
  if (value === undefined || value === null) throw new InterlockError(`the secret ${id} has no field ${field}`);
  return typeof value === 'string' ? value : JSON.stringify(value);
}

export function createSecrets(client: SecretsManagerClient, sources: readonly SecretSource[], clock: Clock): Secrets {
  const cache = new Map<string, { readonly text: Promise<string>; readonly untilMs: number }>();

  async function read(id: string): Promise<string> {
    const { SecretString } = await client.send(new GetSecretValueCommand({ SecretId: id }));
    if (SecretString === undefined)
      throw new InterlockError(`the secret ${id} is binary, and only text can be filled in`);
    return SecretString;
  }

  /** Caching the call, not its result, gives a user name and its password from one version of their secret. */
  function textOf(id: string): Promise<string> {
    const cached = cache.get(id);
    if (cached && clock.now() < cached.untilMs) return cached.text;
    const text = read(id).catch((error: unknown) => {
      cache.delete(id);
      throw error;
    });
    cache.set(id, { text, untilMs: clock.now() + CACHE_MS });
    return text;
  }

  return {
    async get(name) {
      const source = sources.find(({ names }) => Object.hasOwn(names, name));
      if (!source) return undefined;
      const text = await textOf(source.id);
      const field = source.names[name];
      return typeof field === 'string' ? fieldOf(text, field, source.id) : text;
    },
  };
}

export function deployedSecrets(sources: readonly SecretSource[], clock: Clock): Secrets {
  return createSecrets(new SecretsManagerClient(CLIENT_CONFIG), sources, clock);
}
