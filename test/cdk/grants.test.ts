import { SqsQueue } from 'aws-cdk-lib/aws-events-targets';
import { AccountRootPrincipal, Role } from 'aws-cdk-lib/aws-iam';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { expect, test } from 'vitest';
import { HTTP, propertiesOf, stackOf, statementsOf } from './synth.js';

const {
  stack,
  interlock,
  template: synthesise,
} = stackOf([HTTP], (scope) => ({ encryptionKey: new Key(scope, 'Key') }));
const role = (id) => new Role(stack, id, { assumedBy: new AccountRootPrincipal() });
const producer = role('Producer');
const target = new SqsQueue(new Queue(stack, 'Pages'));
interlock.grantSensorWrite(producer, 'ping');
interlock.grantOperate(role('Operator'));
interlock.grantRead(role('Reader'));
interlock.onEvent('Bus', { events: ['SLA_BREACH'], owners: ['data'], target });
const template = synthesise();

const READ = [['dynamodb:GetItem', 'dynamodb:BatchGetItem', 'dynamodb:Query'], undefined];
const READ_EVENTS = [['dynamodb:Query'], undefined];
const only = (key) => ({ 'ForAllValues:StringLike': { 'dynamodb:LeadingKeys': [key] } });

test.each([
  ['Producer', [[['dynamodb:PutItem', 'dynamodb:UpdateItem', 'dynamodb:BatchWriteItem'], only('PIPELINE#ping')]]],
  ['Operator', [READ, READ_EVENTS, [['dynamodb:PutItem'], only('ORDER#*')]]],
  ['Reader', [READ, READ_EVENTS]],
])('the %s gets its rows, and the key only through DynamoDB', (id, expected) => {
  const decrypt = [['kms:Decrypt'], { StringLike: { 'kms:ViaService': 'dynamodb.*.amazonaws.com' } }];
  expect(statementsOf(template, id).map(({ Action, Condition }) => [Action, Condition])).toEqual([
    decrypt,
    ...expected,
  ]);
});

test('onEvent makes a rule on the bus, under any id', () => {
  const rule = propertiesOf(template, 'AWS::Events::Rule').find(({ Targets }) => Targets[0].Arn.includes('Pages'));
  expect(rule.EventPattern).toEqual({
    source: ['interlock'],
    'detail-type': ['SLA_BREACH'],
    detail: { owner: ['data'] },
  });
  expect(rule.EventBusName).toContain('InterlockBus');
});

test.each([
  [() => interlock.grantSensorWrite(producer), 'name at least one pipeline'],
  [() => interlock.grantSensorWrite(producer, '*'), 'no pipeline has the id *. There are: ping'],
  [() => interlock.onEvent('A', { events: ['SLA_BREACHED'], target }), 'no event is called SLA_BREACHED'],
  [() => interlock.onEvent('B', { events: [], target }), 'events is empty'],
  [() => interlock.onEvent('C', { events: ['SLA_MET'], pipelines: ['pong'], target }), 'no pipeline has the id pong'],
  [() => interlock.onEvent('D', { events: ['SLA_MET'], owners: ['dta'], target }), 'no pipeline has the owner dta'],
])('a grant or rule that would silently do nothing is refused (%#)', (call, message) => {
  expect(call).toThrow(message);
});
