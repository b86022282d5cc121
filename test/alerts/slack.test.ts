import { expect, test } from 'vitest';
import { event, rig, SLACK } from './rig.js';

const slackError = (error) => ({ body: { ok: false, error } });

test('with a Slack that fails and rate-limits for a while, every alert arrives once, in its thread', async () => {
  const faults = [
    { status: 429, headers: { 'retry-after': '30' } },
    { status: 503 },
    'drop',
    slackError('internal_error'),
    slackError('ratelimited'),
    { body: '<html>' },
  ];
  const { send, taken, dead, waiting } = await rig({
    fault: ({ call }) => (call < 60 && call % 4 !== 0 ? faults[call % faults.length] : undefined),
  });
  const runs = ['orders', 'clicks', 'stock'].flatMap((pipelineId) =>
    ['2026-03-03', '2026-03-04'].map((date) => ({ pipelineId, date })),
  );
  const events = runs.flatMap((run) =>
    ['SLA_WARNING', 'SLA_BREACH', 'RETRY_EXHAUSTED'].map((name) => event(name, run)),
  );
  await send([...events, ...events]);

  expect([waiting.size, dead.length, taken.slack.length]).toEqual([0, 0, events.length]);
  expect(taken.calls).toBeGreaterThan(50);
  for (const { detail } of events)
    expect(taken.slack.filter(({ text }) => text.includes(detail.message))).toHaveLength(1);
  for (const { pipelineId, date } of runs) {
    const [parent, ...replies] = taken.slack.filter(({ text }) => text.startsWith(`[prod] ${pipelineId} ${date}`));
    expect(parent.thread_ts).toBeUndefined();
    expect(replies).toMatchObject([
      { thread_ts: parent.ts, reply_broadcast: true },
      { thread_ts: parent.ts, reply_broadcast: true },
    ]);
  }
});

test('a delivery that races the opening of a thread waits for it', async () => {
  const { send, taken, logs } = await rig();
  await send([event('SLA_WARNING'), event('SLA_BREACH')]);
  expect(logs.map(({ message }) => message)).toContainEqual(expect.stringContaining('another delivery is under way'));
  expect(taken.slack.map(({ thread_ts }) => thread_ts)).toEqual([undefined, taken.slack[0].ts]);
});

test('nothing is sent before Retry-After is up', async () => {
  const timesMs = [];
  const { send, clock, taken } = await rig({
    fault: () => (timesMs.push(clock.ms) === 1 ? { status: 429, headers: { 'retry-after': '600' } } : undefined),
  });
  await send([event()], { rounds: 1 });
  await send([event('SLA_BREACH', { pipelineId: 'clicks' })]);
  expect(taken.slack).toHaveLength(2);
  expect(timesMs[1] - timesMs[0]).toBeGreaterThanOrEqual(600_000);
});

test('good news stays in the thread, and an event of no run opens none', async () => {
  const { send, taken } = await rig({
    routes: [{ id: 'All', to: [SLACK], events: ['SLA_BREACH', 'JOB_COMPLETED', 'INFRA_ALARM'] }],
  });
  const alarm = () => event('INFRA_ALARM', { pipelineId: '', date: '' });
  for (const each of [event('SLA_BREACH'), event('JOB_COMPLETED'), alarm(), alarm()]) await send([each]);
  const top = [undefined, undefined];
  expect(taken.slack.map(({ thread_ts, reply_broadcast }) => [thread_ts, reply_broadcast])).toEqual([
    top,
    [taken.slack[0].ts, false],
    top,
    top,
  ]);
});

test('a page whose thread is gone goes to the channel', async () => {
  const { send, taken, dead } = await rig({
    fault: ({ body }) => body.thread_ts && slackError('cannot_reply_to_message'),
  });
  await send([event(), event()]);
  expect([taken.slack.length, dead.length]).toEqual([2, 0]);
});

test('a channel that refuses makes one dead letter that says why, holds up nothing, and takes the replay once mended', async () => {
  let invited = false;
  const routes = [
    { id: 'Team', to: [SLACK] },
    { id: 'Sales', to: [{ ...SLACK, channel: '#sales' }], owners: ['sales'] },
  ];
  const { send, taken, dead, logs } = await rig({
    routes,
    fault: ({ body }) => !invited && body.channel === '#sales' && slackError('not_in_channel'),
  });
  await send([event('SLA_BREACH', { pipelineId: 'leads', owner: 'sales' }), event()]);
  const reason = 'route Sales, Slack #sales: it answered not_in_channel';
  expect(dead).toMatchObject([{ reason }]);
  expect(logs.filter(({ level }) => level === 'error')).toMatchObject([
    { message: expect.stringContaining(reason), pipelineId: 'leads', period: '2026-03-03' },
  ]);

  invited = true;
  await send([dead[0].body]);
  expect(taken.slack.map(({ channel }) => channel)).toEqual(['#data', '#data', '#sales']);
});

test('markup shows as text', async () => {
  const { send, taken } = await rig();
  await send([
    event('RETRY_EXHAUSTED', { message: '<!channel> <https://example.com|click> &lt; *bold*', owner: '<@U123>' }),
  ]);
  expect(taken.slack).toMatchObject([
    {
      mrkdwn: false,
      text: expect.stringContaining('&lt;!channel&gt; &lt;https://example.com|click&gt; &amp;lt; *bold*'),
    },
  ]);
  expect(taken.slack[0].text).not.toMatch(/[<>]/);
});
