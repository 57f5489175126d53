/** Suggestions for a mistyped word. */

/** The number of insertions, removals, replacements and swaps of neighbours between two words. */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replaced = (last[j - 1] ?? 0) + Number(a[i - 1] !== b[j - 1]);
      const swapped = i > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? (older[j - 2] ?? 0) + 1 : Infinity;
      row.push(Math.min(replaced, swapped, (last[j] ?? 0) + 1, (row[j - 1] ?? 0) + 1));
    }
    [older, last] = [last, row];
  }
  return last[b.length] ?? 0;
}

/** " Did you mean `x`?", to end a message with, or nothing if no candidate is near. */
export function didYouMean(word: string, candidates: Iterable<string>, prefix = ""): string {
  let limit = Math.max(1, Math.floor(word.length / 3));
  let best: string | undefined;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) > limit) continue;
    const apart = distance(word.toLowerCase(), candidate.toLowerCase());
    if (apart <= limit) [best, limit] = [candidate, apart - 1];
  }
  return best === undefined ? "" : ` Did you mean \`${prefix}${best}\`?`;
}
