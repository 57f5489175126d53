/** What clients and scripts rely on. Add to this as releases add; never change or remove a line. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { methods } from "../../src/protocol/methods.ts";
import { commandNamed } from "../../src/session/commands.ts";
import { installedPath } from "../../src/workspace/installation.ts";

/** Params; those with `?` may be left out, and so must be any that are added. */
const METHODS = {
  "server/info": "",
  "project/open": "root prefs? ropeFolder?",
  "project/close": "",
  "project/files": "python?",
  "project/sync": "",
  "project/find": "path",
  "project/info": "path?",
  "history/undo": "id?",
  "history/redo": "id?",
  "history/list": "",
  "command/list": "path? position? end?",
  "dialog/start": "command path? position? end?",
  "dialog/set": "dialogId values",
  "dialog/batchset": "dialogId text",
  "dialog/preview": "dialogId",
  "dialog/perform": "dialogId",
  "dialog/cancel": "dialogId",
  "change/apply": "description changes preview?",
  "batch/run": "description steps preview?",
  "assist/complete": "path position text?",
  "assist/definition": "path position text?",
  "assist/doc": "path position text?",
  "assist/calltip": "path position text?",
  "hierarchy/types": "path position",
  "autoimport/search": "name prefix? path?",
  "autoimport/edit": "path text? name module",
  "autoimport/generate": "modules? underlineds?",
  "analysis/module": "path",
  "analysis/project": "",
  "analysis/run": "path args?",
  "tests/run": "path?",
};

/** What it needs, its questions in order, and its options with their defaults. */
const COMMANDS = {
  rename: ["position", "new_name", "docs=no in_hierarchy=yes unsure=likely resources"],
  rename_in_file: ["position", "new_name", ""],
  rename_current_module: ["path", "new_name", "docs=no unsure=likely resources"],
  move: ["position", "destination", "new_name resources"],
  move_current_module: ["path", "destination", "resources"],
  module_to_package: ["path", "", ""],
  extract_variable: ["range", "name", "similar=yes global_=no"],
  extract_method: ["range", "name", "similar=yes global_=no kind=auto"],
  inline: ["position", "", "remove=yes only_current=no docs=no in_hierarchy=yes resources"],
  change_signature: ["position", "signature", "values autodef=None in_hierarchy=yes resources"],
  introduce_parameter: ["position", "name", ""],
  introduce_factory: ["position", "factory_name", "global_factory=yes resources"],
  encapsulate_field: ["position", "", "getter setter style=methods resources"],
  local_to_field: ["position", "", ""],
  method_object: ["position", "classname", ""],
  use_function: ["position", "", "resources"],
  restructure: ["nothing", "pattern goal", "args imports resources"],
  find_pattern: ["nothing", "pattern", "args resources"],
  pull_up: ["position", "destination", ""],
  push_down: ["position", "destination", ""],
  extract_superclass: ["position", "name members", ""],
  safe_delete: ["position", "", ""],
  organize_imports: ["path", "", ""],
  expand_star_imports: ["path", "", ""],
  froms_to_imports: ["path", "", ""],
  relatives_to_absolutes: ["path", "", ""],
  handle_long_imports: ["path", "", ""],
  generate_variable: ["position", "", "destination"],
  generate_function: ["position", "", "destination"],
  generate_class: ["position", "", "destination"],
  generate_module: ["position", "", "destination"],
  generate_package: ["position", "", "destination"],
  create_module: ["nothing", "name", "parent"],
  create_package: ["nothing", "name", "parent"],
  create_file: ["nothing", "name", "parent"],
  create_directory: ["nothing", "name", "parent"],
  find_occurrences: ["position", "", "unsure=no in_hierarchy=no resources"],
  find_implementations: ["position", "", "resources"],
};

const words = (text: string) => text.split(" ").filter(Boolean);

for (const [name, params] of Object.entries(METHODS)) {
  test(`${name} takes its params, and needs no others`, () => {
    const { shape } = methods[name].params;
    const declared = Object.keys(shape).map((key) => key + (shape[key].safeParse(undefined).success ? "?" : ""));
    const promised = words(params);
    assert.deepEqual(declared.filter((key) => !key.endsWith("?") || promised.includes(key)).sort(), promised.sort());
  });
}

for (const [name, [needs, questions, options]] of Object.entries(COMMANDS)) {
  test(`${name} keeps its questions, options and defaults`, () => {
    const command = commandNamed(name);
    assert.deepEqual([command.needs, Object.keys(command.questions)], [needs, words(questions)]);
    for (const [option, initial] of words(options).map((each) => each.split("="))) {
      assert.ok(command.options[option], option);
      if (initial !== undefined) assert.equal(command.options[option].default, initial, option);
    }
  });
}

test("the manual names every method", () => {
  const pages = readdirSync(installedPath("docs")).filter((name) => name.endsWith(".md"));
  const manual = pages.map((name) => readFileSync(installedPath("docs", name), "utf8")).join();
  assert.deepEqual(
    Object.keys(methods).filter((name) => !manual.includes(`\`${name}\``)),
    [],
  );
});
