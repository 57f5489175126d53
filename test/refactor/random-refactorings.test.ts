import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { ProtocolError } from "../../src/protocol/errors.ts";
import { checkValues, commandNamed, plan } from "../../src/session/commands.ts";
import { blockOf, isExpression, isStatement, walk } from "../../src/syntax/walk.ts";
import { fixture } from "../support/fixture.ts";
import { python, skipUnless } from "../support/requirements.ts";
import { runPython } from "../support/run-python.ts";
import { RUNNER, randomProgram, seeded } from "./logging-programs.ts";

// For a longer hunt, set ROPEWALK_PROGRAMS and ROPEWALK_SEED.
const FIRST_SEED = Number(process.env.ROPEWALK_SEED ?? 0);
const PROGRAMS = Number(process.env.ROPEWALK_PROGRAMS ?? 15);

const isValue = (node) => isExpression(node) && (node.context ?? "load") === "load" && node.parent.func !== node;

/** Each gives a span of the random function, from all its nodes. */
const TRIALS = {
  "extracting a variable": ["extract_variable", (nodes, { pick }) => pick(nodes.filter(isValue))],
  "extracting an expression": ["extract_method", (nodes, { pick }) => pick(nodes.filter(isValue))],
  "extracting statements": [
    "extract_method",
    (nodes, { pick, below }) => {
      const first = pick(nodes.filter((node) => isStatement(node) && !node.isElif));
      const run = blockOf(first).filter(({ start }) => start >= first.start);
      return { start: first.start, end: run[below(run.length)].end };
    },
  ],
  "inlining a variable": ["inline", (nodes, { pick }) => pick(nodes.filter(({ id }) => id?.startsWith("once")))],
  "inlining a function": ["inline", (nodes, { pick }) => pick(nodes.filter(({ id }) => id === "mix"))],
};

function nodesOfRun(file) {
  const nodes = [];
  const bodyStart = file.text.indexOf("later):");
  walk(file.module, (node) => void nodes.push(node));
  return nodes.filter(
    ({ start }) => start > bodyStart && !file.lines.lineText(file.lines.lineOf(start)).startsWith("run"),
  );
}

for (const [title, [name, choose]] of Object.entries(TRIALS)) {
  test(`${title} at random keeps what a program logs`, { skip: skipUnless(python(8), "Python 3.8") }, () => {
    const project = fixture({ "main.py": "" });
    const [path, command] = [project.path("main.py"), commandNamed(name)];
    const values = checkValues(
      command,
      name === "inline"
        ? { only_current: title.endsWith("function"), remove: title.endsWith("variable") }
        : { name: "piece" },
    );
    const done = [];
    let tried = 0;
    for (let seed = FIRST_SEED; seed < FIRST_SEED + PROGRAMS; seed++) {
      const random = seeded(seed);
      const before = randomProgram(random);
      const snapshot = project.snapshot.withBuffer(path, before);
      const file = snapshot.file(path);
      for (let trial = 0; trial < (name === "inline" ? 1 : 4); trial++) {
        const span = choose(nodesOfRun(file), random);
        if (!span) continue;
        tried++;
        const where = { path, position: file.lines.position(span.start), end: file.lines.position(span.end) };
        const marked = `${before.slice(before.indexOf("def run("), span.start)}«${before.slice(span.start, span.end)}»${before.slice(span.end)}`;
        try {
          const { changes, warnings } = plan(snapshot, command, where, values);
          done.push({ seed, marked, before, after: snapshot.with(changes).file(path).text, warnings });
        } catch (error) {
          assert.ok(error instanceof ProtocolError, `Seed ${seed}:\n${marked}\n${error.stack}`);
        }
      }
    }
    writeFileSync(project.path("programs.json"), JSON.stringify(done.flatMap(({ before, after }) => [before, after])));
    const { ok, output } = runPython(python(8), project.root, "-W", "ignore", "-c", RUNNER, "programs.json");
    assert.ok(ok, output);
    const seen = JSON.parse(output);
    for (const [index, { seed, marked, after, warnings }] of done.entries()) {
      const [was, is] = seen.slice(2 * index, 2 * index + 2);
      // A warning tells where a name that had no value now has None.
      const isWarned = warnings.some(({ message }) => message.includes("UnboundLocalError"));
      const expected = was.map((outcome, at) => (isWarned && outcome === "unbound" ? is[at] : outcome));
      assert.deepEqual(
        is,
        expected,
        `Seed ${seed}:\n${marked}\nbecame\n${after.slice(after.indexOf("def run("))}\n${expected}\n${is}`,
      );
    }
    assert.ok(done.length > (name === "inline" ? 0 : tried / 2), `Only ${done.length} of ${tried} were done.`);
  });
}
