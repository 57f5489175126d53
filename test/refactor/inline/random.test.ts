import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import fc from "fast-check";
import { ProtocolError } from "../../../src/protocol/errors.ts";
import { checkValues, commandNamed, plan } from "../../../src/session/commands.ts";
import { fixture } from "../../support/fixture.ts";
import { python, skipUnless } from "../../support/requirements.ts";
import { runPython } from "../../support/run-python.ts";
import { programsWithCalls, programsWithVariable } from "./programs.ts";

const seed = Number(process.env.SEED ?? 4);
const skip = skipUnless(python(), "Python");
const numRuns = Number(process.env.RUNS ?? 80);

const PRINT_LOGS = `
import json, warnings
warnings.simplefilter("ignore")
def log_of(source):
    names = {}
    try:
        exec(source, names)
    except Exception as error:
        return repr(error)
    return repr(names["log"])
print(json.dumps([[log_of(source) for source in pair] for pair in json.load(open("pairs.json"))]))
`;

/** Refactors each program at the first `word`, and compares the logs. Gives the share that was not refused. */
function check(programs: fc.Arbitrary<string>, word: string, name: string, values: (index: number) => object) {
  const project = fixture({ "main.py": "" });
  const path = project.path("main.py");
  const command = commandNamed(name);
  const pairs = fc.sample(programs, { seed, numRuns }).flatMap((text, index) => {
    const snapshot = project.snapshot.withBuffer(path, text);
    const where = { path, position: snapshot.file(path).lines.position(text.indexOf(word)) };
    try {
      const { changes } = plan(snapshot, command, where, checkValues(command, values(index)));
      return [[text, snapshot.with(changes).file(path).text]];
    } catch (error) {
      // Only a variable's value can be captured by a name that is the user's own.
      const isFault = word === "kept" ? /no longer compile/ : /no longer compile|would clash|not be defined/;
      if (error instanceof ProtocolError && !isFault.test(error.message)) return [];
      throw new Error(`${error.message}\n${text}`, { cause: error });
    }
  });
  writeFileSync(project.path("pairs.json"), JSON.stringify(pairs));
  const run = runPython(python(), project.root, "-c", PRINT_LOGS);
  assert.ok(run.ok, run.output);
  const logs: string[][] = JSON.parse(run.output);
  assert.ok(logs.filter(([before]) => before.startsWith("[")).length > 0.9 * logs.length, "Most programs must run.");
  const [shortest] = pairs
    .filter((_, index) => logs[index][0] !== logs[index][1])
    .sort(([a], [b]) => a.length - b.length);
  assert.ok(!shortest, `The logs differ between:\n${shortest?.join("\nand:\n")}`);
  return pairs.length / numRuns;
}

test("inlining a function keeps the log of a random program", { skip }, () => {
  assert.ok(check(programsWithCalls, "work(", "inline", () => ({})) > 0.6);
});

test("inlining a variable keeps the log of a random program", { skip }, () => {
  assert.ok(check(programsWithVariable, "kept", "inline", () => ({})) > 0.3);
});

test("changing a signature keeps the log of a random program", { skip }, () => {
  const signatures = ["(b, a, c)", "(c, b, a)", "(a, b)", "(b, a, /, c=7)", "(a, d, *, c, b)", "(b, a, d=1, c=3, /)"];
  const values = (index: number) => {
    const signature = signatures[index % signatures.length];
    return { signature, values: signature.includes("d,") ? "d: 0" : "" };
  };
  assert.ok(check(programsWithCalls, "work(", "change_signature", values) > 0.6);
});
