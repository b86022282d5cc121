import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import type { OwnPackage } from './own-package.js';

interface Manifest {
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
  readonly packages?: Readonly<Record<string, { readonly resolved?: string }>>;
}

const read = (path: string): Manifest =>
  existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, '')) as Manifest) : {};

/** What the installer asked for, or failing that what npm noted down. `npx` keeps both in its cache. */
function requestedIn(installer: string, name: string): string | undefined {
  const { dependencies, devDependencies } = read(join(installer, 'package.json'));
  return (
    dependencies?.[name] ??
    devDependencies?.[name] ??
    read(join(installer, 'node_modules', '.package-lock.json')).packages?.[`node_modules/${name}`]?.resolved
  );
}

/**
 * The dependency line that gets a project in `projectDir` this same package: the tarball or git URL that it was installed from,
 * and else the folder that it runs from. Its name alone would be looked up on a registry.
 */
export function dependencyOn({ root, name }: Pick<OwnPackage, 'root' | 'name'>, projectDir: string): string {
  const asFile = (path: string): string => `file:${relative(projectDir, path).split(sep).join('/')}`;
  const installer = dirname(dirname(root));
  const requested = basename(dirname(root)) === 'node_modules' ? requestedIn(installer, name) : undefined;
  if (requested === undefined) return asFile(root);
  return requested.startsWith('file:') ? asFile(resolve(installer, requested.slice('file:'.length))) : requested;
}
