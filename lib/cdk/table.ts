import { AttributeType, BillingMode, ProjectionType, StreamViewType, Table, TableEncryption, type ITable } from 'aws-cdk-lib/aws-dynamodb';
import { Grant, type IGrantable } from 'aws-cdk-lib/aws-iam';
import { CONTROL_TABLE, controlTableName, PARTITION } from '../store/table.js';
import { grantDecryptThrough } from './encryption.js';
import type { Foundation } from './foundation.js';

const { dueIndex, jobIndex } = CONTROL_TABLE;

export function createControlTable({ scope, environment, encryptionKey, removalPolicy }: Foundation): Table {
  const table = new Table(scope, 'ControlTable', {
    tableName: controlTableName(environment),
    partitionKey: { name: CONTROL_TABLE.partitionKey, type: AttributeType.STRING },
    sortKey: { name: CONTROL_TABLE.sortKey, type: AttributeType.STRING },
    billingMode: BillingMode.PAY_PER_REQUEST,
    timeToLiveAttribute: CONTROL_TABLE.ttlAttribute,
    stream: StreamViewType.NEW_IMAGE,
    pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
    ...(encryptionKey && { encryption: TableEncryption.CUSTOMER_MANAGED, encryptionKey }),
    removalPolicy,
  });
  table.addGlobalSecondaryIndex({
    indexName: dueIndex.name,
    partitionKey: { name: dueIndex.partitionKey, type: AttributeType.STRING },
    sortKey: { name: dueIndex.sortKey, type: AttributeType.NUMBER },
    projectionType: ProjectionType.KEYS_ONLY,
  });
  table.addGlobalSecondaryIndex({
    indexName: jobIndex.name,
    partitionKey: { name: jobIndex.partitionKey, type: AttributeType.STRING },
    projectionType: ProjectionType.KEYS_ONLY,
  });
  return table;
}

function grant(table: ITable, grantee: IGrantable, actions: string[], limits: { indexes?: string[]; keys?: string[] }): Grant {
  grantDecryptThrough('dynamodb', table.encryptionKey, grantee);
  return Grant.addToPrincipal({
    grantee,
    actions: actions.map((action) => `dynamodb:${action}`),
    resourceArns: [table.tableArn, ...(limits.indexes ?? []).map((index) => `${table.tableArn}/index/${index}`)],
    conditions: limits.keys && { 'ForAllValues:StringLike': { 'dynamodb:LeadingKeys': limits.keys } },
  });
}

export function grantTableRead(table: ITable, grantee: IGrantable): Grant {
  return grant(table, grantee, ['GetItem', 'BatchGetItem', 'Query'], { indexes: [dueIndex.name, jobIndex.name] });
}

export function grantControlWrite(table: ITable, grantee: IGrantable, action: 'PutItem' | 'DeleteItem'): Grant {
  return grant(table, grantee, [action], {});
}

/** An id holds no wildcard, so each key matches itself alone. */
export function grantProducerWrite(table: ITable, grantee: IGrantable, pipelineIds: readonly string[]): Grant {
  return grant(table, grantee, ['PutItem', 'UpdateItem', 'BatchWriteItem'], { keys: pipelineIds.map((id) => PARTITION.producer + id) });
}

export function grantOrderWrite(table: ITable, grantee: IGrantable): Grant {
  return grant(table, grantee, ['PutItem'], { keys: [`${PARTITION.order}*`] });
}
