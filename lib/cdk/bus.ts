import { Stack } from 'aws-cdk-lib';
import { EventBus, Rule, type IEventBus } from 'aws-cdk-lib/aws-events';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';
import { InterlockError } from '../core/errors.js';
import { EVENT_NAMES, EVENT_SOURCE } from '../core/events.js';
import { nameOf, type Foundation } from './foundation.js';
import { allow, configure } from './functions.js';
import type { OnEventOptions } from './props.js';

export function createEventBus(foundation: Foundation, deadLetters: IQueue): EventBus {
  const { scope, encryptionKey } = foundation;
  const eventBusName = nameOf(foundation, 'events');
  if (!encryptionKey) return new EventBus(scope, 'Bus', { eventBusName });

  // An event that the bus cannot decrypt is lost unless the bus has a queue for it.
  const busArn = Stack.of(scope).formatArn({ service: 'events', resource: 'event-bus', resourceName: eventBusName });
  deadLetters.addToResourcePolicy(
    new PolicyStatement({
      principals: [new ServicePrincipal('events.amazonaws.com')],
      actions: ['sqs:SendMessage'],
      resources: [deadLetters.queueArn],
      conditions: { ArnEquals: { 'aws:SourceArn': busArn } },
    }),
  );
  return new EventBus(scope, 'Bus', { eventBusName, kmsKey: encryptionKey, deadLetterQueue: deadLetters });
}

export function grantPublish({ encryptionKey }: Foundation, bus: IEventBus, fn: LambdaFunction): void {
  configure(fn, { busName: bus.eventBusName });
  allow(fn, ['events:PutEvents'], [bus.eventBusArn]);
  encryptionKey?.grant(fn, 'kms:Decrypt', 'kms:GenerateDataKey');
}

export function subscribe(scope: Construct, id: string, eventBus: IEventBus, { events, target, pipelines, owners }: OnEventOptions): Rule {
  for (const [name, list] of Object.entries({ events, pipelines, owners })) {
    if (list?.length === 0) throw new InterlockError(`onEvent ${id}: ${name} is empty, so the rule would match nothing`);
  }
  const unknown = events.filter((name) => !EVENT_NAMES.includes(name));
  if (unknown.length > 0) throw new InterlockError(`onEvent ${id}: no event is called ${unknown.join(', ')}. The events are ${EVENT_NAMES.join(', ')}`);
  const detail = pipelines || owners ? { pipelineId: pipelines, owner: owners } : undefined;
  return new Rule(scope, id, { eventBus, eventPattern: { source: [EVENT_SOURCE], detailType: [...events], detail }, targets: [target] });
}
