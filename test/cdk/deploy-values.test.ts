import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { S3Client } from '@aws-sdk/client-s3';
import { CfnParameter } from 'aws-cdk-lib';
import { Secret } from 'aws-cdk-lib/aws-secretsmanager';
import { expect, test } from 'vitest';
import { readPipelinesAsset } from '../../lib/aws/pipelines-asset.js';
import { loopback } from '../aws/loopback.js';
import { functionOf, pipeline, propertiesOf, resourcesFor, stackOf } from './synth.js';

const config = { url: 'https://${host}/${environment}/run', headers: { Authorization: 'Bearer ${TOKEN}' } };
const { app, template: synthesise } = stackOf([pipeline('ping', 'http', config)], (stack) => {
  const secret = Secret.fromSecretNameV2(stack, 'Api', 'api-secret');
  return {
    variables: { host: new CfnParameter(stack, 'Host').valueAsString, unused: 'x' },
    secrets: { TOKEN: { secret, field: 'token' }, WHOLE: secret },
  };
});
const template = synthesise();

test('a token travels in the template, not the asset, and config-loader binds its value', async () => {
  const [properties] = propertiesOf(template, 'Custom::InterlockPipelines');
  expect(properties.Variables).toEqual({ host: '<Host>', environment: 'prod' });
  const asset = readFileSync(join(app.outdir, `asset.${properties.Key}`), 'utf8');
  expect(asset).not.toContain('Token[');

  const s3 = await loopback({ body: JSON.parse(asset) });
  const [loaded] = await readPipelinesAsset(new S3Client(s3.config), { ...properties, Bucket: 'assets' });
  expect(loaded.job).toMatchObject({ config, variables: { host: '<Host>', environment: 'prod' } });
});

test('secrets reach only the functions that call jobs, by reference', () => {
  const sources = functionOf(template, 'run-checker').Environment.Variables.INTERLOCK_SECRETS;
  expect(JSON.parse(sources)).toEqual([{ id: 'api-secret', names: { TOKEN: 'token', WHOLE: null } }]);
  const allowed = ['Orchestrator', 'RunChecker', ''].map((role) =>
    resourcesFor(template, `Interlock${role}`, 'secretsmanager:GetSecretValue'),
  );
  const secret = 'arn:aws:secretsmanager:us-east-1:111122223333:secret:api-secret-??????';
  expect(allowed).toEqual([[secret], [secret], [secret, secret]]);
});
