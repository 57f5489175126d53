/** Makes small random programs in which every effect is logged, so that any change of order or count shows. */

export function seeded(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  return {
    below: (count: number) => Math.floor(next() * count),
    pick: (items) => items[Math.floor(next() * items.length)],
  };
}

const PRELUDE = `log = []
count = 0


def say(value):
    log.append(value)
    return value


def bump():
    global count
    count += 1
    return count


def mix(left, right):
    total = right - left
    return total + say(left)


class Box:
    def __init__(self):
        self.level = 1

    def fill(self):
        self.level += 1
        return self.level

    def __enter__(self):
        say("enter")
        return 2

    def __exit__(self, *details):
        say("exit")


`;

const indented = (lines: string[]) => lines.map((line) => `    ${line}`);

/** A module whose `run(a, b, box, items, later)` is random. It may be a generator, or hand over to a method. */
export function randomProgram({ below, pick }: ReturnType<typeof seeded>) {
  const names = ["a", "b", "c", "d"];
  const made: string[] = [];
  const isGenerator = below(6) === 0;
  let serial = 0;

  const expression = (depth = 2): string => {
    if (made.length > 0 && below(6) === 0) return pick(made);
    if (depth === 0)
      return pick([...names, ...names, "1", "2", "count", "box.level", "len(items)", "bump()", "box.fill()"]);
    const part = () => expression(below(depth));
    const text = pick([
      () => `say(${part()})`,
      () => `say(${part()})`,
      () => `mix(${part()}, ${part()})`,
      () => `(${part()} ${pick(["+", "-", "*", "//", "<", "=="])} ${part()})`,
      () => `(${part()} ${pick(["+", "and", "or"])} ${part()})`,
      () => `(${part()} if ${part()} else ${part()})`,
      () => `max(${part()}, ${part()})`,
      () => pick(["items[-1]", "items.pop()", "sum(items)"]),
      () => `sum([k + ${pick(names)} + bump() for k in range(2)])`,
      () => `(${pick(names)} := ${part()})`,
    ])();
    made.push(text);
    return text;
  };

  const simple = (inLoop: boolean) =>
    pick([
      () => [`${pick(names)} = ${expression()}`],
      () => [`${pick(names)} = ${expression()}`],
      () => [`${pick([...names, "box.level", "items[0]"])} ${pick(["+=", "="])} ${expression()}`],
      () => [`say(${expression()})`],
      () => [`items.append(${expression()})`],
      () =>
        [`once${++serial} = ${expression()}`, `say(${expression(0)})`, `say(${expression(0)} + once${serial})`].filter(
          (_, at) => at !== 1 || below(2),
        ),
      () => [`${isGenerator ? "yield " : "say"}(${expression(1)})`],
      () => [
        pick([
          `later.append(lambda: ${pick(names)})`,
          "say([each() for each in later])",
          `del ${pick(names)}`,
          "poke()",
        ]),
      ],
      () => [
        `if ${expression(1)}:`,
        `    ${pick([`return ${expression(1)}`, "return", "raise KeyError", ...(inLoop ? ["break", "continue", "break", "continue"] : [])])}`,
      ],
    ])();

  const block = (depth: number, inLoop: boolean): string[] =>
    Array.from({ length: 1 + below(3) }, () =>
      depth > 0 && below(2) ? compound(depth - 1, inLoop) : simple(inLoop),
    ).flat();

  const compound = (depth: number, inLoop: boolean): string[] => {
    const clause = (header: string, loops = inLoop) => [header, ...indented(block(depth, loops))];
    const maybe = (header: string) => (below(3) === 0 ? clause(header) : []);
    return pick([
      () => [...clause(`if ${expression()}:`), ...maybe(`elif ${expression()}:`), ...maybe("else:")],
      () => [...clause(`for ${pick(names)} in range(${pick(["2", "3", "len(items) % 3"])}):`, true), ...maybe("else:")],
      () => [...clause(`while bump() < 5 + ${expression(1)} % 3:`, true), ...maybe("else:")],
      () => [...clause("try:"), ...clause("except (ArithmeticError, LookupError):"), ...maybe("finally:")],
      () => clause(`with box as ${pick(names)}${below(3) ? "" : `, [box][${expression(1)} * 0]`}:`),
    ])();
  };

  const poked = pick(names);
  const opening = ["c = 3", ...(below(3) ? ["d = 4"] : ["if a:", "    d = 4"])];
  const poke = below(3) ? ["poke = bump"] : ["def poke():", `    nonlocal ${poked}`, `    ${poked} = say(7)`];
  const body = [...opening, ...poke, ...block(2, false), ...block(1, false), `say((${pick(names)}, ${pick(names)}))`];
  const parameters = "a, b, box, items, later";
  const lines = below(3)
    ? [`def run(${parameters}):`, ...indented(body)]
    : ["class Job:", ...indented([`def run(self, ${parameters}):`, ...indented(body)]), "", "", "run = Job().run"];
  return `${PRELUDE}${lines.join("\n")}\n`;
}

/** Prints, for each program in the JSON file, what it logs and gives on each of a few inputs. */
export const RUNNER = `
import json, sys, types

def observe(code, a, b):
    scope = {}
    exec(code, scope)
    box, items, later = scope["Box"](), [1, 0, 2], []
    try:
        result = scope["run"](a, b, box, items, later)
        if isinstance(result, types.GeneratorType):
            result = [scope["say"](item) for item in result]
        result = [result, [each() for each in later]]
    except Exception as error:
        result = "unbound" if isinstance(error, NameError) else type(error).__name__
    return "unbound" if result == "unbound" else repr([scope["log"], result, box.level, items, scope["count"]])

programs = [compile(text, "main.py", "exec") for text in json.load(open(sys.argv[1]))]
print(json.dumps([[observe(code, a, b) for a, b in [(0, 0), (1, 0), (0, 2), (3, 1)]] for code in programs]))
`;
