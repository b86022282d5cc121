import { didYouMean, guess, show } from '../config/problem.js';
import { InterlockError } from '../core/errors.js';
import { listSome } from '../core/text.js';

const MAX_LISTED = 10;

/** `subject` is the start of a sentence that ends in the name: "no pipeline has the id". */
export function unknownName(
  subject: string,
  name: string,
  known: readonly string[],
  ifNone = 'There are none.',
): InterlockError {
  const fix = known.length === 0 ? ifNone : `Use one of: ${listSome(known, MAX_LISTED)}.`;
  return new InterlockError(`${subject} ${show(name)}${didYouMean(guess(name, known))}`, { fix });
}
