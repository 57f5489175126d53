/** The message for a construct that only Python 2 has. */
export function python2(detail: string): string {
  return `this looks like Python 2, and only Python 3 is supported: ${detail}`;
}
