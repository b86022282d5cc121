import { CallError } from './call-error.js';
import type { Quote } from './template.js';

type Context = 'bare' | 'single' | 'double' | 'heredoc' | 'literal-heredoc';

/** Text that means the same in every shell context. */
const INERT = /^[\w.:/@%+,-]+$/;
const HEREDOC = /^<<-?[ \t]*(['"\\]?)(\w+)['"]?/;

/** The quoting in force at the end of a POSIX shell text. */
function contextAfter(text: string): Context {
  const closers: string[] = [];
  let heredoc: { word: string; literal: boolean } | undefined;
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    const closer = closers.at(-1);
    if (character === closer) closers.pop();
    else if (closer === "'") continue;
    else if (character === '\\') at++;
    else if (character === '`') closers.push('`');
    else if (character === '(' && (closer !== '"' || text[at - 1] === '$')) closers.push(')');
    else if (closer === '"') continue;
    else if (character === '"' || character === "'") closers.push(character);
    else if (character === '#' && /^\s?$/.test(text.charAt(at - 1)))
      at = (text.includes('\n', at) ? text.indexOf('\n', at) : text.length) - 1;
    else if (character === '<' && text[at - 1] !== '<') {
      const opened = HEREDOC.exec(text.slice(at));
      if (opened === null) continue;
      heredoc = { word: opened[2] ?? '', literal: opened[1] !== '' };
      at += opened[0].length - 1;
    } else if (character === '\n' && heredoc !== undefined) {
      const end = new RegExp(`\\n\\t*${heredoc.word}\\n`).exec(text.slice(at));
      if (end === null) return heredoc.literal ? 'literal-heredoc' : 'heredoc';
      at += end.index + end[0].length - 1;
      heredoc = undefined;
    }
  }
  return closers.at(-1) === "'" ? 'single' : closers.at(-1) === '"' ? 'double' : 'bare';
}

/** Quotes a value in place: for a line that is shown, or split into words, and never given to a shell. */
export const inShellLine: Quote = (value, { before }) => {
  if (INERT.test(value)) return value;
  const context = contextAfter(before);
  if (context === 'double') return value.replace(/[\\"$`]/g, '\\$&');
  if (context === 'heredoc' || context === 'literal-heredoc') return value;
  const escaped = value.replaceAll("'", `'\\''`);
  return context === 'single' ? escaped : `'${escaped}'`;
};

/**
 * Puts each value in `environment` and leaves an expansion in the line. A shell does not parse what it expands,
 * so the value is data even where its context is misjudged, and a secret stays out of the line.
 */
export function throughEnvironment(environment: Record<string, string>, isSecret: (name: string) => boolean): Quote {
  return (value, { before, name }) => {
    if (INERT.test(value) && !isSecret(name)) return value;
    const context = contextAfter(before);
    if (context === 'literal-heredoc') {
      throw new CallError(
        'rejected',
        `\${${name}} cannot be passed into a here-document whose delimiter is quoted: unquote it`,
      );
    }
    const variable = `INTERLOCK_VALUE_${Object.keys(environment).length}`;
    environment[variable] = value;
    const expansion = `\${${variable}}`;
    return context === 'bare' ? `"${expansion}"` : context === 'single' ? `'"${expansion}"'` : expansion;
  };
}

const PIECE = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^\s'"\\]+)|(\s+)|./gs;

/** Splits a line into words as a shell would, with quotes and backslashes but no expansion. */
export function shellWords(line: string): string[] {
  const words: string[] = [];
  let word: string | undefined;
  for (const [, single, double, escaped, plain, space] of `${line} `.matchAll(PIECE)) {
    if (escaped === '\n') continue;
    if (space !== undefined) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    const piece = single ?? double?.replace(/\\([\\"$`])/g, '$1') ?? escaped ?? plain;
    if (piece === undefined) throw new CallError('rejected', 'the command has a quote that is never closed');
    word = (word ?? '') + piece;
  }
  return word === undefined ? words : [...words, word];
}
