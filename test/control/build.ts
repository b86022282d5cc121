export const TRIGGER = { key: 'landed', check: 'exists' };
export const HTTP = { type: 'http', config: { url: 'https://jobs.example.com/start' } };
export const GLUE = { type: 'glue', config: { jobName: 'etl' } };

/** A time on 2 March 2026, a Monday. */
export const at = (time: string) => `2026-03-02T${time.padEnd(8, ':00')}Z`;
export const ms = (time: string) => Date.parse(at(time));

export const pipeline = (id: string, rest: object = {}) => ({
  pipeline: { id },
  schedule: { trigger: TRIGGER },
  job: HTTP,
  ...rest,
});
export const landed = (time: string, rest: object = {}) => ({
  at: at(time),
  sensor: 'landed',
  data: { rows: 1 },
  ...rest,
});
export const day = (pipelines: object[], rest: object = {}) => ({
  pipelines,
  start: at('07:00'),
  end: at('12:00'),
  ...rest,
});

/** When each event of that name was published, as `HH:MM:SS`. */
export const timesOf = (events, name: string) =>
  events.filter((event) => event['detail-type'] === name).map((event) => event.time.slice(11, 19));
