import { CfnOutput } from 'aws-cdk-lib';
import type { ITable } from 'aws-cdk-lib/aws-dynamodb';
import type { ISecurityGroup } from 'aws-cdk-lib/aws-ec2';
import type { IEventBus, Rule } from 'aws-cdk-lib/aws-events';
import type { Grant, IGrantable } from 'aws-cdk-lib/aws-iam';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import type { IStateMachine } from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { InterlockError } from '../core/errors.js';
import type { Pipeline } from '../core/pipeline.js';
import { createEventBus, subscribe } from './bus.js';
import { createControlPlane, type ControlPlane } from './control-plane.js';
import { admitServicesToKey } from './encryption.js';
import { createFailures } from './failures.js';
import { foundationOf } from './foundation.js';
import { networkOf } from './functions.js';
import { checkedPipelines } from './pipelines.js';
import type { InterlockProps, OnEventOptions } from './props.js';
import { createControlTable, grantOrderWrite, grantProducerWrite, grantTableRead } from './table.js';

const MAX_NAMES_SHOWN = 20;

/** A misspelt name would grant nothing or page no one, and show no sign of it. */
function requireKnown(caller: string, kind: string, names: readonly string[], known: readonly (string | undefined)[]): void {
  const choices = new Set(known.filter((name) => name !== undefined));
  const unknown = names.filter((name) => !choices.has(name));
  if (unknown.length === 0) return;
  const shown = [...choices].sort().slice(0, MAX_NAMES_SHOWN).join(', ') + (choices.size > MAX_NAMES_SHOWN ? ', ...' : '');
  throw new InterlockError(`${caller}: no pipeline has the ${kind} ${unknown.join(', ')}. There are: ${shown || 'none'}`);
}

/** The control plane for one environment. The ids of its children are public: a changed one replaces a user's resource. */
export class Interlock extends Construct {
  /** The control table, which producers write sensors to. */
  readonly table: ITable;
  readonly bus: IEventBus;
  readonly stateMachine: IStateMachine;
  readonly functions: ControlPlane['functions'];
  /** Timers, rules' events and asynchronous invocations that failed. */
  readonly deadLetterQueue: IQueue;
  /** Stream batches that kept failing. */
  readonly failedBatches: IBucket;
  /** Those of the functions that call jobs; empty without a VPC. */
  readonly securityGroups: readonly ISecurityGroup[];

  private readonly pipelines: readonly Pipeline[];
  private readonly subscriptions: Construct;

  constructor(scope: Construct, id: string, props: InterlockProps) {
    super(scope, id);
    const foundation = foundationOf(this, props);
    const pipelines = checkedPipelines(this, props);
    admitServicesToKey(foundation);
    const network = networkOf(foundation, props);
    const table = createControlTable(foundation);
    const failures = createFailures(foundation);
    const bus = createEventBus(foundation, failures.queue);
    const { stateMachine, functions } = createControlPlane(foundation, { table, bus, failures, pipelines, network, secrets: props.secrets });

    this.table = table;
    this.bus = bus;
    this.stateMachine = stateMachine;
    this.functions = functions;
    this.deadLetterQueue = failures.queue;
    this.failedBatches = failures.bucket;
    this.securityGroups = network.securityGroups ?? [];
    this.pipelines = pipelines;
    this.subscriptions = new Construct(this, 'OnEvent');

    const outputs = {
      TableName: table.tableName,
      BusName: bus.eventBusName,
      StateMachineArn: stateMachine.stateMachineArn,
      DeadLetterQueueUrl: failures.queue.queueUrl,
      FailedBatchesBucket: failures.bucket.bucketName,
    };
    for (const [name, value] of Object.entries(outputs)) new CfnOutput(this, name, { value });
  }

  /** Lets a producer write these pipelines' sensors and rerun requests, and no other row. */
  grantSensorWrite(grantee: IGrantable, ...pipelineIds: string[]): Grant {
    if (pipelineIds.length === 0) throw new InterlockError('grantSensorWrite: name at least one pipeline');
    requireKnown('grantSensorWrite', 'id', pipelineIds, this.pipelines.map((pipeline) => pipeline.id));
    return grantProducerWrite(this.table, grantee, pipelineIds);
  }

  /** Lets the grantee read pipelines, runs and sensors. */
  grantRead(grantee: IGrantable): Grant {
    return grantTableRead(this.table, grantee);
  }

  /** Lets the grantee read, and order reruns, backfills, pauses and resumes. */
  grantOperate(grantee: IGrantable): Grant {
    return this.grantRead(grantee).combine(grantOrderWrite(this.table, grantee));
  }

  /** Sends the chosen events to a target. */
  onEvent(id: string, options: OnEventOptions): Rule {
    requireKnown(`onEvent ${id}`, 'id', options.pipelines ?? [], this.pipelines.map((pipeline) => pipeline.id));
    requireKnown(`onEvent ${id}`, 'owner', options.owners ?? [], this.pipelines.map((pipeline) => pipeline.owner));
    return subscribe(this.subscriptions, id, this.bus, options);
  }
}
