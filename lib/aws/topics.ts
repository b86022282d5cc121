import { PublishCommand, SNSClient, type SNSClientConfig } from '@aws-sdk/client-sns';
import { plainText } from '../alerts/message.js';
import type { AlertPorts } from '../alerts/ports.js';
import { messageOf } from '../core/errors.js';
import { isNamed } from './sdk.js';

const LASTING_ERRORS = [
  'NotFoundException',
  'AuthorizationErrorException',
  'InvalidParameterException',
  'InvalidParameterValueException',
  'KMSAccessDeniedException',
  'KMSDisabledException',
  'KMSInvalidStateException',
  'KMSNotFoundException',
];

/** SNS refuses a subject of 100 characters, or one that is not plain ASCII. */
const subjectOf = (title: string): string => title.replace(/[^ -~]/g, '?').slice(0, 99);

export function createPublisher(config: SNSClientConfig): AlertPorts['publish'] {
  // A topic answers only in its own region.
  const clients = new Map<string | undefined, SNSClient>();
  return async (TopicArn, { event, message }) => {
    const region = TopicArn.split(':')[3];
    const client = clients.get(region) ?? new SNSClient({ ...config, region });
    clients.set(region, client);
    const { pipelineId, date, owner, eventId, detail } = event.detail;
    const attributes = Object.entries({
      event: event['detail-type'],
      pipelineId,
      period: date,
      owner,
      eventId,
      critical: String(detail.critical === true),
    });
    const MessageAttributes = Object.fromEntries(
      attributes.filter(([, value]) => value).map(([name, StringValue]) => [name, { DataType: 'String', StringValue }]),
    );
    try {
      await client.send(
        new PublishCommand({
          TopicArn,
          Subject: subjectOf(message.title),
          Message: plainText(message),
          MessageAttributes,
        }),
      );
      return { kind: 'sent' };
    } catch (error) {
      return { kind: isNamed(error, ...LASTING_ERRORS) ? 'refused' : 'later', reason: messageOf(error) };
    }
  };
}
