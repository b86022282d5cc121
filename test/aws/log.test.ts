import { expect, test } from 'vitest';
import { createLog } from '../../lib/aws/log.js';

test('a call is one line of JSON, whatever its text and fields', () => {
  const lines = [];
  createLog({ write: (line) => lines.push(line) }).warn('two\nlines', {
    pipelineId: 'orders',
    period: undefined,
    level: 'theirs',
  });
  expect(lines).toEqual([expect.stringMatching(/^[^\n]+\n$/)]);
  expect(JSON.parse(lines[0])).toEqual({
    level: 'WARN',
    message: 'two\nlines',
    pipelineId: 'orders',
    timestamp: expect.any(String),
  });
});
