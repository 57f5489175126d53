/** Small random programs that log what they do, for comparing runs before and after a refactoring. */
import fc from "fast-check";

const PRELUDE = `log = []
count = 0
class Box:
    size = 1
box = Box()
items = [1, 2]
def note(x):
    log.append(x)
    return x
def bump():
    global count
    count += 1
    box.size += 2
    items.append(count)
    return count
`;

function indented(lines: string) {
  return lines.replace(/^/gm, "    ");
}

function expressions(names: string[], depth: number, call?: (part: fc.Arbitrary<string>) => fc.Arbitrary<string>) {
  const leaf = fc.oneof(
    { weight: 4, arbitrary: fc.constantFrom(...names) },
    { weight: 3, arbitrary: fc.constantFrom("0", "1", "2", "count", "box.size", "len(items)", "items[-1]", "bump()") },
  );
  if (depth === 0) return leaf;
  const part: fc.Arbitrary<string> = expressions(names, depth - 1, call);
  const shapes = fc.constantFrom<(...parts: string[]) => string>(
    (a) => `note(${a})`,
    (a) => `note(${a})`,
    (a, b) => `${a} + ${b}`,
    (a, b) => `(${a} - ${b})`,
    (a, b) => `(${a}) * ${b}`,
    (a, b) => `6 // (${a}) + ${b}`,
    (a, b) => `(${a} and ${b})`,
    (a, b) => `(${a} or ${b})`,
    (a, b, c) => `(${a} if ${b} else ${c})`,
    (a) => `sum([${a} + a for a in (1, 2)])`,
    (a) => `max(${a} for x in (1, 2))`,
    (a) => `(lambda b: b + ${a})(1)`,
  );
  const compound = fc.tuple(shapes, part, part, part).map(([shape, ...parts]) => shape(...parts));
  return fc.oneof(leaf, leaf, compound, compound, ...(call ? [call(part), call(part), call(part)] : []));
}

function blocks(value: fc.Arbitrary<string>, targets: string[], depth: number): fc.Arbitrary<string> {
  const simple = fc
    .tuple(
      fc.constantFrom(
        ...targets.map((name) => `${name} = `),
        `${targets[0]} += `,
        "box.size += ",
        "box.size = ",
        "",
        "",
        "return ",
      ),
      value,
    )
    .map((parts) => parts.join(""));
  const inner = depth > 0 ? blocks(value, targets, depth - 1).map(indented) : undefined;
  const shapes = fc.constantFrom<(...parts: string[]) => string>(
    (test, body) => `if ${test}:\n${body}`,
    (test, body, other) => `if ${test}:\n${body}\nelse:\n${other}`,
    (test, body, other) => `if count > 2:\n${body}\nelif ${test}:\n${other}`,
    (test, body) => `for i in (0, ${test}):\n${body}`,
    (test, body) => `while note(len(log)) < 9 and ${test}:\n${body}`,
    (_, body, other) => `try:\n${body}\nexcept ZeroDivisionError:\n${other}`,
    (test, body) => `try:\n${body}\nfinally:\n    note(${test})`,
  );
  const compound = inner && fc.tuple(shapes, value, inner, inner).map(([shape, ...parts]) => shape(...parts));
  const statement = compound ? fc.oneof(simple, simple, compound) : simple;
  return fc.array(statement, { minLength: 1, maxLength: depth > 0 ? 3 : 2 }).map((lines) => lines.join("\n"));
}

function calls(part: fc.Arbitrary<string>) {
  const shapes = fc.constantFrom<(...parts: string[]) => string>(
    (a, b) => `work(${a}, ${b})`,
    (a, b, c) => `work(${a}, ${b}, ${c})`,
    (a, b) => `work(b=${a}, a=${b})`,
    (a, b, c) => `work(${a}, c=${b}, b=${c})`,
  );
  return fc.tuple(shapes, part, part, part).map(([shape, ...parts]) => shape(...parts));
}

function program(work: string, main: string) {
  return `${PRELUDE}def work(a, b, c=3):
${indented(work)}
def main(a, x):
${indented(main)}
    return a, x
for start in (0, 1, 2):
    try:
        note(main(start, 2 - start))
    except ZeroDivisionError:
        note("raised")
    note((count, box.size))
`;
}

const inWork = (names: string[]) => expressions(names, 2);
const workBodies = fc.oneof(
  inWork(["a", "b", "c"]).map((value) => `return ${value}`),
  fc.tuple(inWork(["a", "b"]), inWork(["a", "b", "x"])).map(([first, result]) => `x = ${first}\nreturn ${result}`),
  fc
    .tuple(blocks(expressions(["a", "b", "x"], 1), ["x", "a"], 1), inWork(["a", "b", "c", "x"]))
    .map(([body, result]) => `x = 1\n${body}\nreturn ${result}`),
);

/** `main` calls `work(a, b, c=3)` from all kinds of places. */
export const programsWithCalls = fc
  .tuple(workBodies, blocks(expressions(["a", "x"], 2, calls), ["x", "a"], 1))
  .map(([work, main]) => program(work, main));

/** `main` assigns `kept` once, and reads it later. */
export const programsWithVariable = fc
  .tuple(inWork(["a", "x"]), blocks(expressions(["a", "x", "kept"], 1), ["x", "a"], 1))
  .map(([value, rest]) => program("return a", `kept = ${value}\n${rest}`));
