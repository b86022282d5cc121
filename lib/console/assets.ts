import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { InterlockError } from '../core/errors.js';

/** The package finds itself by name, which works alike from lib/ and from dist/lib/. */
const FOLDER = join(dirname(createRequire(import.meta.url).resolve('interlock-cdk/package.json')), 'dist', 'console');

export const ASSET_TYPES = {
  'index.html': 'text/html; charset=utf-8',
  'app.js': 'text/javascript; charset=utf-8',
  'app.css': 'text/css; charset=utf-8',
  'theme.js': 'text/javascript; charset=utf-8',
  'icon.svg': 'image/svg+xml',
};

export type AssetName = keyof typeof ASSET_TYPES;

export async function assetResponse(name: AssetName): Promise<Response> {
  const body = await readFile(join(FOLDER, name), 'utf8').catch((cause: unknown) => {
    throw new InterlockError(`the console's ${name} cannot be read`, { fix: 'Run "npm run build".', cause });
  });
  return new Response(body, { headers: { 'content-type': ASSET_TYPES[name] } });
}
