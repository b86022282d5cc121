import { InvokeCommand, type LambdaClient } from '@aws-sdk/client-lambda';
import { type SFNClient, StartExecutionCommand } from '@aws-sdk/client-sfn';
import { GetQueueUrlCommand, SendMessageCommand, type SQSClient } from '@aws-sdk/client-sqs';
import { InterlockError } from '../core/errors.js';
import { clip } from '../core/text.js';
import { objectIn } from './dead-letter.js';

export interface TargetClients {
  /** Its timeout must outlast a function's. */
  readonly lambda: LambdaClient;
  readonly sqs: SQSClient;
  readonly sfn: SFNClient;
}

interface Recipient {
  readonly name: string;
  /** Throws unless the target took all of it. */
  send(payload: string): Promise<void>;
}

export async function queueUrlOf(sqs: SQSClient, queueArn: string): Promise<string | undefined> {
  const [, , , , QueueOwnerAWSAccountId, QueueName] = queueArn.split(':');
  return (await sqs.send(new GetQueueUrlCommand({ QueueName, QueueOwnerAWSAccountId }))).QueueUrl;
}

/** It waits for the result: Lambda answers 200 for a function that threw, and a stream's reader reports failures in its reply. */
async function invoke(lambda: LambdaClient, FunctionName: string, payload: string): Promise<void> {
  const { FunctionError, Payload } = await lambda.send(new InvokeCommand({ FunctionName, Payload: payload }));
  const { errorMessage, batchItemFailures } = objectIn(Payload?.transformToString());
  if (FunctionError)
    throw new InterlockError(
      `it failed again: ${clip(typeof errorMessage === 'string' ? errorMessage : FunctionError, 300)}`,
    );
  if (Array.isArray(batchItemFailures) && batchItemFailures.length > 0)
    throw new InterlockError(`a record failed again; the log of ${FunctionName} says why`);
}

/** The replay runs with a person's credentials, so a message can direct it only at the deployment's own resources. */
export function recipientOf({ lambda, sqs, sfn }: TargetClients, environment: string, arn: string): Recipient {
  // A request to Lambda may give a function's name alone.
  const [, , service, , , ...resource] = (arn.includes(':') ? arn : `arn::lambda:::function:${arn}`).split(':');
  const name = resource[service === 'sqs' ? 0 : 1] ?? '';
  if (name.startsWith(`${environment}-interlock-`)) {
    if (service === 'lambda') return { name, send: (payload) => invoke(lambda, name, payload) };
    if (service === 'states')
      return {
        name,
        send: async (input) => void (await sfn.send(new StartExecutionCommand({ stateMachineArn: arn, input }))),
      };
    if (service === 'sqs') {
      return {
        name,
        send: async (MessageBody) =>
          void (await sqs.send(new SendMessageCommand({ QueueUrl: await queueUrlOf(sqs, arn), MessageBody }))),
      };
    }
  }
  throw new InterlockError(`its target ${clip(arn, 200)} is not part of ${environment}`);
}
