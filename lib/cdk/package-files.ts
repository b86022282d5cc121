import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { InterlockError } from '../core/errors.js';

/** The package finds itself by name, which works alike from lib/ and from dist/lib/. */
const ROOT = dirname(createRequire(import.meta.url).resolve('interlock-cdk/package.json'));

export const DEFINITION_PATH = join(ROOT, 'statemachine', 'run.asl.json');

export function bundlePath(functionName: string): string {
  const path = join(ROOT, 'dist', 'lambdas', functionName);
  if (!existsSync(join(path, 'index.mjs')))
    throw new InterlockError(`${functionName} has not been built: run "npm run build" in ${ROOT}`);
  return path;
}
