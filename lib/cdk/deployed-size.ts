import { Aws } from 'aws-cdk-lib';

export const TOKEN_START = '${Token[';

/** Of the 4 KB that Lambda allows for all of a function's environment, what the settings that can grow may take. */
export const MAX_SETTINGS_BYTES = 3_000;

const TOKEN = /\$\{Token\[[^\]]+\]\}/g;
const LONGEST = new Map([
  [Aws.PARTITION, 10],
  [Aws.REGION, 20],
  [Aws.ACCOUNT_ID, 12],
]);
/** What any other token is taken to need: a long ARN. */
const TOKEN_BYTES = 160;

/** The size that a value's JSON may have once CloudFormation has filled in its tokens. */
export function deployedBytes(value: unknown): number {
  return Buffer.byteLength(
    JSON.stringify(value).replace(TOKEN, (token) => 'x'.repeat(LONGEST.get(token) ?? TOKEN_BYTES)),
  );
}

/** What a value takes of a function's environment as JSON. Lambda measures the environment as JSON too, so each quote counts twice. */
export function settingBytes(value: unknown): number {
  return deployedBytes(JSON.stringify(value));
}
