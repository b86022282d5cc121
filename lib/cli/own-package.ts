import { createRequire } from 'node:module';
import { dirname } from 'node:path';

export interface OwnPackage {
  readonly root: string;
  readonly name: string;
  readonly version: string;
  readonly peerDependencies: Readonly<Record<string, string>>;
  readonly devDependencies: Readonly<Record<string, string>>;
}

/** Found by name, so the same from the sources, from dist/ and once installed. */
export function ownPackage(): OwnPackage {
  const require = createRequire(import.meta.url);
  const path = require.resolve('interlock-cdk/package.json');
  return { ...(require(path) as Omit<OwnPackage, 'root'>), root: dirname(path) };
}
