import { Stack } from 'aws-cdk-lib';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import type { SecretSource } from '../aws/settings.js';
import { InterlockError } from '../core/errors.js';
import { settingBytes, MAX_SETTINGS_BYTES } from './deployed-size.js';
import { grantDecryptThrough } from './encryption.js';
import { allow, configure } from './functions.js';
import type { InterlockProps } from './props.js';

/** Secrets Manager misreads a partial ARN whose name ends in a hyphen and six characters, so a name is used where one will do. */
function idOf(secret: ISecret, stack: Stack): string {
  const nearby = secret.env.account === stack.account && secret.env.region === stack.region;
  return secret.secretFullArn ?? (nearby ? secret.secretName : secret.secretArn);
}

/**
 * Every secret given is granted, named by a pipeline or not: a removed pipeline's job may still need it for status calls.
 * Returns the bytes that they take in the function's environment.
 */
export function grantSecrets(fn: LambdaFunction, secrets: InterlockProps['secrets'] = {}): number {
  const stack = Stack.of(fn);
  const namesBySecret = new Map<ISecret, SecretSource['names']>();
  for (const [name, given] of Object.entries(secrets)) {
    const { secret, field } = 'secret' in given ? given : { secret: given, field: null };
    namesBySecret.set(secret, { ...namesBySecret.get(secret), [name]: field });
  }
  const sources: SecretSource[] = [...namesBySecret].map(([secret, names]) => ({ id: idOf(secret, stack), names }));
  const bytes = settingBytes(sources);
  if (bytes > MAX_SETTINGS_BYTES) {
    const fix = 'keep several values in one JSON secret and give each as { secret, field }';
    throw new InterlockError(
      `the references to ${sources.length} secrets may not fit in a function's environment: ${fix}`,
    );
  }
  configure(fn, { secrets: stack.toJsonString(sources) });
  for (const secret of namesBySecret.keys()) {
    allow(fn, ['secretsmanager:GetSecretValue'], [secret.secretFullArn ?? `${secret.secretArn}-??????`]);
    grantDecryptThrough('secretsmanager', secret.encryptionKey, fn);
  }
  return bytes;
}
