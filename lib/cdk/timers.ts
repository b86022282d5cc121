import { Stack } from 'aws-cdk-lib';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import { CfnScheduleGroup } from 'aws-cdk-lib/aws-scheduler';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { arnOf, nameOf, type Foundation } from './foundation.js';
import { allow, configure, explainWildcards } from './functions.js';

const SCHEDULER = 'scheduler.amazonaws.com';

interface TimerGroup {
  /** Lets a function set and cancel timers. */
  grant(fn: LambdaFunction): void;
}

/** The schedule group that holds the one-time timers, and the role with which they call the function named `target`. */
export function createTimerGroup(foundation: Foundation, target: string, deadLetters: IQueue): TimerGroup {
  const scope = new Construct(foundation.scope, 'Timers');
  const stack = Stack.of(scope);
  const name = nameOf(foundation, 'timers');
  const group = new CfnScheduleGroup(scope, 'Group', { name });
  // The target sets timers too, so it cannot be referred to.
  const targetArn = arnOf(foundation, 'lambda', 'function', target);
  const groupArn = stack.formatArn({ service: 'scheduler', resource: 'schedule-group', resourceName: name });
  const role = new Role(scope, 'Role', {
    assumedBy: new ServicePrincipal(SCHEDULER, {
      conditions: { StringEquals: { 'aws:SourceAccount': stack.account, 'aws:SourceArn': groupArn } },
    }),
  });
  role.addToPolicy(new PolicyStatement({ actions: ['lambda:InvokeFunction'], resources: [targetArn] }));
  role.addToPolicy(new PolicyStatement({ actions: ['sqs:SendMessage'], resources: [deadLetters.queueArn] }));
  deadLetters.encryptionMasterKey?.grant(role, 'kms:Decrypt', 'kms:GenerateDataKey');

  return {
    grant(fn) {
      configure(fn, {
        timerGroup: group.ref,
        timerTargetArn: targetArn,
        timerRoleArn: role.roleArn,
        deadLetterQueueArn: deadLetters.queueArn,
      });
      const schedules = stack.formatArn({ service: 'scheduler', resource: 'schedule', resourceName: `${name}/*` });
      allow(fn, ['scheduler:CreateSchedule', 'scheduler:DeleteSchedule'], [schedules]);
      allow(fn, ['iam:PassRole'], [role.roleArn], { StringEquals: { 'iam:PassedToService': SCHEDULER } });
      explainWildcards(fn, "Timers are named at run time, inside the deployment's own schedule group.");
      fn.node.addDependency(role);
    },
  };
}
