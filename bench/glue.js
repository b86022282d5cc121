import { CloudWatchLogsClient, FilterLogEventsCommand } from '@aws-sdk/client-cloudwatch-logs';
import { GetJobCommand, GetJobRunCommand, GlueClient, StartJobRunCommand } from '@aws-sdk/client-glue';
import { mockClient } from 'aws-sdk-client-mock';
import { endEventOf } from '../dist/lib/jobs/job-events.js';
import { createJobRunner } from '../dist/lib/jobs/runner.js';

const TAKES_MS = 20 * 60_000;

/**
 * Puts the real Glue job type, with its log check and settle time, in place of the scripted jobs. Every run takes 20 minutes.
 * Call `attach` with the simulation before playing it.
 */
export function realGlue() {
  let simulation;
  const ends = new Map();
  const now = () => simulation.timeline.now();
  const glue = mockClient(GlueClient);
  glue.on(StartJobRunCommand).callsFake(() => {
    const JobRunId = `jr_${ends.size}`;
    ends.set(JobRunId, now() + TAKES_MS);
    simulation.timeline.at(now() + TAKES_MS, () =>
      simulation.runtime.functions.deliver('run-checker', endEventOf('glue', JobRunId).event),
    );
    return { JobRunId };
  });
  glue.on(GetJobRunCommand).callsFake(({ RunId }) => ({
    JobRun:
      now() < ends.get(RunId)
        ? { JobRunState: 'RUNNING' }
        : { JobRunState: 'SUCCEEDED', CompletedOn: new Date(ends.get(RunId)) },
  }));
  glue.on(GetJobCommand).resolves({ Job: {} });
  mockClient(CloudWatchLogsClient).on(FilterLogEventsCommand).resolves({ events: [] });
  const jobs = createJobRunner({
    secrets: { get: async () => undefined },
    clock: { now },
    allowAws: true,
    allowCommands: false,
    guardAddresses: true,
  });
  return { wrapPorts: (_name, ports) => ({ ...ports, jobs }), attach: (opened) => (simulation = opened) };
}
