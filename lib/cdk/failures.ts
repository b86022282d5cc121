import { Duration } from 'aws-cdk-lib';
import { BlockPublicAccess, Bucket, BucketEncryption } from 'aws-cdk-lib/aws-s3';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import type { Foundation } from './foundation.js';
import { exempt } from './exemptions.js';

/** Where work goes that could not be done. */
export interface Failures {
  /** Timers, rules' events and asynchronous invocations. */
  readonly queue: Queue;
  /** Stream batches. A queue would get only pointers, to records that expire. */
  readonly bucket: Bucket;
}

export function createFailures({ scope, encryptionKey, removalPolicy }: Foundation): Failures {
  const queue = new Queue(scope, 'DeadLetters', {
    // Never the AWS managed key: its policy cannot admit EventBridge.
    encryption: encryptionKey ? QueueEncryption.KMS : QueueEncryption.SQS_MANAGED,
    encryptionMasterKey: encryptionKey,
    enforceSSL: true,
    retentionPeriod: Duration.days(14),
    removalPolicy,
  });
  exempt(queue, 'SQS3', 'This is the dead-letter queue.');

  const bucket = new Bucket(scope, 'FailedBatches', {
    encryption: encryptionKey ? BucketEncryption.KMS : BucketEncryption.S3_MANAGED,
    encryptionKey,
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    enforceSSL: true,
    removalPolicy,
  });
  exempt(bucket, 'S1', 'It is empty unless a stream batch fails, and access logs would need a second bucket that has none itself.');
  return { queue, bucket };
}
