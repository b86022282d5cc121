import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A bundle's entry, and every chunk that it imports statically. */
export function eagerFiles(folder) {
  const files = new Set([join(folder, 'index.mjs')]);
  for (const file of files) {
    for (const [, chunk] of readFileSync(file, 'utf8').matchAll(/(?:from|import)"\.\/([^"]+)"/g))
      files.add(join(folder, chunk));
  }
  return [...files];
}
