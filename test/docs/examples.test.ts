/**
 * Runs the examples in docs/commands. One starts at `<!-- example: COMMAND {values} -->`, and has the blocks fenced as
 * `python before FILE` and `python after FILE` that follow. A search has a block `text found`, with a place on each line.
 * A command with no mark works on the first file. A file that goes away is named as `<!-- gone: FILE -->`.
 */
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { commands } from "../../src/refactor/registry.ts";
import { installedPath } from "../../src/workspace/installation.ts";
import { fixture } from "../support/fixture.ts";

const FOLDER = installedPath("docs/commands");

function blocks(text: string, when: string): Record<string, string> {
  const fences = text.matchAll(/^```\w+ (before|after|found) ?(.*)\n((?:.*\n)*?)```$/gm);
  return Object.fromEntries([...fences].filter((each) => each[1] === when).map(([, , name, body]) => [name, body]));
}

const examples = (existsSync(FOLDER) ? readdirSync(FOLDER) : []).flatMap((page) => {
  const sections = readFileSync(`${FOLDER}/${page}`, "utf8").split(/^<!-- example: /m);
  return sections.slice(1).map((text, index) => {
    const [, command, values] = /^(\S+)\s*(.*?)\s*-->/s.exec(text);
    return { title: `${page}, example ${index + 1}: ${command}`, command, values, text };
  });
});

for (const { title, command, values: json, text } of examples) {
  test(title, () => {
    const values = JSON.parse(json || "{}");
    const before = blocks(text, "before");
    const project = fixture(before, { path: Object.keys(before)[0] });
    const [found] = Object.values(blocks(text, "found"));
    if (found !== undefined) return assert.deepEqual(project.found(command, values), found.match(/^\S+/gm));

    const shown = blocks(text, "after");
    const { changes } = project.plan(command, values);
    assert.notDeepEqual(changes, [], "the example changes nothing");
    const after = project.snapshot.with(changes);
    for (const [name, wanted] of Object.entries(shown))
      assert.equal(after.file(project.path(name))?.text, wanted, name);
    for (const [, name] of text.matchAll(/<!-- gone: (\S+) -->/g))
      assert.equal(after.kind(project.path(name)), undefined);
    const edited = Object.entries(project.changed(command, values)).filter(([name, now]) => name in before && now);
    assert.deepEqual(
      edited.map(([name]) => name).filter((name) => !(name in shown)),
      [],
      "the example does not show these changed files",
    );
  });
}

test("every command has an example", () => {
  const shown = new Set(examples.map(({ command }) => command));
  assert.deepEqual(
    commands.map(({ name }) => name).filter((name) => !shown.has(name)),
    [],
  );
});
