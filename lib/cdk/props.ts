import type { RemovalPolicy } from 'aws-cdk-lib';
import type { ISecurityGroup, IVpc, SubnetSelection } from 'aws-cdk-lib/aws-ec2';
import type { IRuleTarget } from 'aws-cdk-lib/aws-events';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { ISecret } from 'aws-cdk-lib/aws-secretsmanager';
import type { EventName } from '../core/events.js';

/** One field of a secret that holds a JSON object. */
export interface SecretField {
  readonly secret: ISecret;
  readonly field: string;
}

export interface InterlockProps {
  /** Starts every resource's name, and is the variable `${environment}`. Up to 32 letters, digits, `-` and `_`; fixed once deployed. */
  readonly environment: string;

  /** The folder of pipeline files, from the working directory. */
  readonly pipelinesPath: string;

  /**
   * Values for `${name}` in job configs. They may be tokens. They are stored in the template and the table.
   * @default - only `environment`
   */
  readonly variables?: Readonly<Record<string, string>>;

  /**
   * Secrets for `${name}` in job configs, read when a job is called.
   * @default - none
   */
  readonly secrets?: Readonly<Record<string, ISecret | SecretField>>;

  /**
   * The network of the two functions that call jobs. It must also reach AWS's own APIs.
   * @default - no VPC
   */
  readonly vpc?: IVpc;

  /** @default - the VPC's private subnets */
  readonly vpcSubnets?: SubnetSelection;

  /** @default - one new group that allows all outbound traffic */
  readonly securityGroups?: readonly ISecurityGroup[];

  /**
   * Encrypts the table, the bus, the dead letters, the failed stream batches and the logs.
   * @default - each service's own encryption
   */
  readonly encryptionKey?: IKey;

  /** @default RetentionDays.THREE_MONTHS */
  readonly logRetention?: RetentionDays;

  /**
   * What becomes of the table, the failed stream batches, the dead letters and the logs when they leave the stack.
   * @default RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE - kept, unless the deployment that made them is rolled back
   */
  readonly removalPolicy?: RemovalPolicy;
}

export interface OnEventOptions {
  readonly events: readonly EventName[];

  readonly target: IRuleTarget;

  /** @default - events of every pipeline, and those of none */
  readonly pipelines?: readonly string[];

  /** @default - events of every owner, and those of none */
  readonly owners?: readonly string[];
}
