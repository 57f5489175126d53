/** Runs `.case` files against the real daemon, and judges each by running its program before and after. */
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { after, test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { installedPath } from "../../src/workspace/installation.ts";
import { Case } from "./case-file.ts";
import { Daemon, RpcError } from "./client.ts";
import { readFiles, temporaryFolder } from "./folders.ts";
import { python, skipUnless } from "./requirements.ts";
import { compileAll, runPython } from "./run-python.ts";

function checkAnswer(spec: Case, root: string, answer) {
  const names = (answer.proposals ?? []).map(({ name }) => name.replace(/=+$/, ""));
  for (const name of spec.listed("offers")) assert.ok(names.includes(name), `does not offer ${name}`);
  for (const name of spec.listed("omits")) assert.ok(!names.includes(name), `offers ${name}`);
  if (spec.all("finds").length > 0) {
    const found = answer.locations.map(
      ({ path, line, unsure }) => `${relative(root, path)}:${line}${unsure ? "?" : ""}`,
    );
    assert.deepEqual(found.sort(), spec.listed("finds").sort());
  }
  for (const [, text] of spec.all("says")) assert.ok(answer.text?.includes(text), `says ${answer.text}`);
}

function checkFiles(spec: Case, root: string) {
  for (const [name] of spec.all("bytes")) spec.read(root, name);
  for (const [name, text] of spec.all("has")) {
    assert.ok(spec.read(root, name).includes(text), `${name} lacks ${JSON.stringify(text)}:\n${spec.read(root, name)}`);
  }
  for (const [name, text] of spec.all("lacks")) {
    assert.ok(!spec.read(root, name).includes(text), `${name} has ${JSON.stringify(text)}:\n${spec.read(root, name)}`);
  }
  for (const name of spec.listed("exists")) assert.ok(existsSync(join(root, name)), `${name} is missing`);
  for (const name of spec.listed("gone")) assert.ok(!existsSync(join(root, name)), `${name} is still there`);
}

async function check(spec: Case, root: string, daemon: Daemon, interpreter: string) {
  const command = spec.one("command");
  const expect = spec.one("expect") ?? "done";
  const isQuery = /^(assist\/|find_)/.test(command);
  const before = readFiles(root, "latin1");
  const printed = isQuery || spec.one("run") === "no" ? undefined : runPython(interpreter, root, "main.py");
  assert.ok(!printed || (printed.ok && printed.output), `main.py must succeed and print: ${printed?.output}`);

  const asked = command.startsWith("assist/")
    ? daemon.call(command, spec.where)
    : daemon.perform(command, spec.where, Object.fromEntries(spec.all("set")));
  const answer = await asked.catch((error) => {
    if (!(error instanceof RpcError && error.isRefusal) || expect === "done") throw error;
    assert.deepEqual(readFiles(root, "latin1"), before, "refused, but changed files");
  });
  if (answer === undefined) return;
  assert.notEqual(expect, "refused", `was not refused: ${JSON.stringify(readFiles(root), null, 1)}`);
  if (isQuery) return checkAnswer(spec, root, answer);

  const compiled = compileAll(interpreter, root);
  assert.ok(compiled.ok || !compileAll(interpreter, temporaryFolder(spec.files())).ok, `broke: ${compiled.output}`);
  if (printed) assert.deepEqual(runPython(interpreter, root, "main.py"), printed);
  checkFiles(spec, root);
  if (isDeepStrictEqual(readFiles(root, "latin1"), before)) return assert.notEqual(expect, "done", "changed nothing");
  await daemon.call("history/undo");
  assert.deepEqual(readFiles(root, "latin1"), before, "undo did not bring back every byte");
}

/** One test for each `.case` file in test/cases/`folder`. */
export function runCases(folder: string) {
  const home = installedPath("test/cases", folder);
  const names = existsSync(home) ? readdirSync(home, { recursive: true }).filter((name) => name.endsWith(".case")) : [];
  let daemon: Daemon | undefined;
  after(() => daemon?.close());

  for (const name of names.sort()) {
    const source = readFileSync(join(home, name), "utf8");
    const minor = Math.max(11, Number(/^python: 3\.(\d+)/m.exec(source)?.[1] ?? 0));
    const skip = skipUnless(python(minor), `Python 3.${minor} or later`);
    test(`${folder}/${name.replace(/\.case$/, "")}`, { skip }, async () => {
      const spec = new Case(source);
      const root = temporaryFolder(spec.files());
      const prefs = Object.fromEntries(spec.all("pref").map(([key, value]) => [key, JSON.parse(value)]));
      if (daemon?.process.exitCode !== null || daemon.process.signalCode !== null) daemon = new Daemon();
      await daemon.call("project/open", { root, prefs });
      try {
        await check(spec, root, daemon, python(minor));
      } finally {
        if (daemon.process.stdin.writable) await daemon.call("project/close");
        rmSync(root, { recursive: true });
      }
    });
  }
}
