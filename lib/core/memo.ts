const MAX_REMEMBERED = 5000;

/** Remembers the latest results of a pure function of plain values. With no arguments, it computes once, when first asked. */
export function memo<Args extends readonly (string | number)[], Result>(
  compute: (...args: Args) => Result,
): (...args: Args) => Result {
  const results = new Map<string, Result>();
  return (...args) => {
    const key = args.join('|');
    if (results.has(key)) return results.get(key) as Result;
    if (results.size >= MAX_REMEMBERED) results.clear();
    const result = compute(...args);
    results.set(key, result);
    return result;
  };
}
