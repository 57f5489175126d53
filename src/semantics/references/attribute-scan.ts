/** Reads the attributes of classes from a library's text, without parsing it: what a class body defines, or sets on `self`. */

const DEFINITION =
  /^(?:(class\b)|(?:def|async)\b|[ \t]+(?:(class\b)|(?:async )?def (\w+)|self\.(\w+) *[:=]|(\w+) *[:=]))/gm;

export function addAttributesIn(text: string, isStub: boolean, names: Set<string>): void {
  let inClass = false;
  for (const [line, outerClass, innerClass, method, field, variable] of text.matchAll(DEFINITION)) {
    if (innerClass || !/^\s/.test(line)) inClass = Boolean(outerClass ?? innerClass);
    // Deeper in a source file than its class bodies, an assignment is to a local.
    const name = field ?? method ?? (isStub || /^(?: {4}|\t)\w/.test(line) ? variable : undefined);
    if (inClass && name) names.add(name);
  }
}
