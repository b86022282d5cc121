import { createHash } from 'node:crypto';

export function digest(...parts: readonly (string | number)[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
}

/** A UUID in the form of version 4 that is the same for the same parts. */
export function derivedId(...parts: readonly (string | number)[]): string {
  return digest(...parts).replace(/^(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-8$4-');
}
