import { ArnFormat, RemovalPolicy, Stack, Token } from 'aws-cdk-lib';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { Construct } from 'constructs';
import { InterlockError } from '../core/errors.js';
import type { InterlockProps } from './props.js';

/** What every part of the construct is built on. */
export interface Foundation {
  readonly scope: Construct;
  readonly environment: string;
  readonly encryptionKey?: IKey;
  readonly logRetention: RetentionDays;
  readonly removalPolicy: RemovalPolicy;
}

/** The length leaves room for the longest function name in Lambda's 64 characters. */
const ENVIRONMENT = /^[A-Za-z0-9][\w-]{0,31}$/;

export function foundationOf(scope: Construct, props: InterlockProps): Foundation {
  const { environment, encryptionKey } = props;
  if (typeof environment !== 'string' || !ENVIRONMENT.test(environment)) {
    const found = Token.isUnresolved(environment) ? 'a token' : JSON.stringify(environment);
    throw new InterlockError(
      `environment is ${found}: use up to 32 letters, digits, - and _, starting with a letter or digit, such as "prod"`,
    );
  }
  return {
    scope,
    environment,
    encryptionKey,
    logRetention: props.logRetention ?? RetentionDays.THREE_MONTHS,
    // Plain RETAIN would keep the empty table of a failed first deployment, and its name would block the second.
    removalPolicy: props.removalPolicy ?? RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
  };
}

export function nameOf({ environment }: Foundation, part: string): string {
  return `${environment}-interlock-${part}`;
}

/** An ARN made from a name rather than from the resource, for where a reference would close a circle. */
export function arnOf(foundation: Foundation, service: string, resource: string, part: string): string {
  return Stack.of(foundation.scope).formatArn({
    service,
    resource,
    resourceName: nameOf(foundation, part),
    arnFormat: ArnFormat.COLON_RESOURCE_NAME,
  });
}
