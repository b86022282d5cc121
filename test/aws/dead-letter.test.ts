import { expect, test } from 'vitest';
import { readDeadLetter } from '../../lib/aws/dead-letter.js';

test('an event that is still encrypted is not given to its target, which would take it and lose it', () => {
  const Body = JSON.stringify({
    source: 'aws.events',
    'detail-type': 'Encrypted Events',
    detail: { 'encrypted-payload': 'AgR4' },
  });
  const MessageAttributes = {
    TARGET_ARN: { DataType: 'String', StringValue: 'arn:aws:sqs:us-east-1:111122223333:prod-interlock-alerts' },
  };
  expect(readDeadLetter({ Body, MessageAttributes })).toEqual({
    kind: 'unknown',
    reason: expect.stringContaining('encrypted'),
  });
});
