/** Each of the daemon's commands, by its keys if it has any. The program must print the same afterwards. */
import assert from "node:assert/strict";
import { existsSync, statSync } from "node:fs";
import { commands } from "../../src/refactor/registry.ts";
import { python } from "../support/requirements.ts";
import { runPython } from "../support/run-python.ts";
import type { Editor } from "./editor.ts";
import type { Scenarios } from "./suite.ts";

interface Use {
  readonly keys?: string;
  /** main.py, or all the files. */
  readonly code: string | Record<string, string>;
  readonly answers?: string[];
  /** What the buffer holds afterwards, or for a search the screen. */
  readonly gives?: RegExp;
  /** The file that the buffer has afterwards. */
  readonly opens?: string;
  readonly makes?: string;
  readonly removes?: string;
}

const DOUBLE = "def ‸double(n):\n    return n * 2\n\n\nprint(double(4))\n";
const BOX = "class Box:\n    def __init__(self):\n        self.size = 1\n\n\nprint(Box().size)\n";
const MODULE = { "main.py": "import tools\nprint(tools.x)\n", "tools.py": "‸x = 1\n", "pkg/__init__.py": "" };
const family = (base, child) =>
  `class Base:\n    ${base}\n\n\nclass Child(Base):\n    ${child}\n\n\nprint(Child().size())\n`;
const SIZE = "def ‸size(self):\n        return 1";
const later = (code) => `def later():\n    ${code}\n\n\nprint(1)\n`;

const USES: Record<string, Use> = {
  rename: { keys: "C-c r r", code: DOUBLE, answers: ["twice"], gives: /print\(twice\(4/ },
  rename_in_file: { code: DOUBLE, answers: ["twice"], gives: /print\(twice\(4/ },
  rename_current_module: { keys: "C-c r 1 r", code: MODULE, answers: ["kit"], opens: "kit.py" },
  move: {
    keys: "C-c r v",
    code: { "main.py": DOUBLE, "kit.py": "" },
    answers: ["kit"],
    gives: /import kit|from kit|def double/,
  },
  move_current_module: { keys: "C-c r 1 v", code: MODULE, answers: ["pkg"], opens: "pkg/tools.py" },
  module_to_package: { keys: "C-c r 1 p", code: MODULE, opens: "tools/__init__.py" },
  extract_variable: {
    keys: "C-c r l",
    code: 'print("é🐍", «6 * 7» + 1)\n',
    answers: ["n"],
    gives: /^n = 6 \* 7\n.*n \+ 1/,
  },
  extract_method: {
    keys: "C-c r m",
    code: "def main():\n    «a = 1\n    print(a)»\n\n\nmain()\n",
    answers: ["show"],
    gives: /def show\(\):\n {4}a = 1\n {4}print\(a\)/,
  },
  inline: { keys: "C-c r i", code: DOUBLE, gives: /print\(4 \* 2\)/ },
  change_signature: { keys: "C-c r s", code: DOUBLE, answers: ["(n, base=0)"], gives: /double\(n, base=0\)/ },
  introduce_parameter: { code: "K = 2\ndef f():\n    return ‸K\nprint(f())\n", answers: ["k"], gives: /f\(k=K\)/ },
  introduce_factory: { keys: "C-c r f", code: BOX.replace("Box", "‸Box"), answers: ["make"], gives: /print\(make\(\)/ },
  encapsulate_field: { code: BOX.replace("size", "‸size"), gives: /Box\(\)\.get_size\(\)/ },
  local_to_field: { code: family("pass", "def size(self):\n        ‸n = 1\n        return n"), gives: /self\.n = 1/ },
  method_object: { code: DOUBLE, answers: ["Doubler"], gives: /class Doubler/ },
  use_function: { keys: "C-c r u", code: `${DOUBLE}print(5 * 2)\n`, gives: /double\(5\)/ },
  restructure: { keys: "C-c r x", code: DOUBLE, answers: ["$" + "{a} * 2", "2 * $" + "{a}"], gives: /2 \* n/ },
  pull_up: { code: family("pass", SIZE), answers: ["Base"], gives: /class Base:\n {4}def size/ },
  push_down: { code: family(SIZE, "pass"), answers: ["Child"], gives: /\(Base\):\n {4}def size/ },
  extract_superclass: { code: BOX.replace("Box", "‸Box"), answers: ["Shape", "__init__"], gives: /class Box\(Shape\)/ },
  safe_delete: { code: "def ‸unused():\n    pass\n\n\nprint(1)\n", gives: /^print\(1\)/ },
  safe_delete_current_module: { code: { "main.py": "print(1)\n", "old.py": "‸x = 1\n" }, removes: "old.py" },
  organize_imports: { keys: "C-c r o", code: "‸import sys\nimport os\nprint(os.sep)\n", gives: /^import os\n/ },
  expand_star_imports: {
    code: { "main.py": "‸from kit import *\nprint(x)\n", "kit.py": "x = 1\n" },
    gives: /import x/,
  },
  froms_to_imports: { code: "‸from os import sep\nprint(sep)\n", gives: /os\.sep/ },
  relatives_to_absolutes: {
    code: {
      "main.py": "import p.a\nprint(p.a.x)\n",
      "p/__init__.py": "",
      "p/a.py": "‸from .b import x\n",
      "p/b.py": "x = 1\n",
    },
    gives: /from p\.b import x/,
  },
  handle_long_imports: {
    code: { "main.py": "‸import a.b.c.d\nprint(a.b.c.d.x)\n", "a/b/c/d.py": "x = 1\n" },
    gives: /from a\.b\.c import d/,
  },
  generate_variable: { keys: "C-c r n v", code: later("print(‸size)"), gives: /size = None/ },
  generate_function: { keys: "C-c r n f", code: later("‸grow(1)"), gives: /def grow\(arg0\)/ },
  generate_class: { keys: "C-c r n c", code: later("‸Box()"), gives: /class Box/ },
  generate_module: { keys: "C-c r n m", code: later("‸kit.x"), opens: "kit.py" },
  generate_package: { keys: "C-c r n p", code: later("‸kit.x"), opens: "kit/__init__.py" },
  create_module: { keys: "C-x p n m", code: DOUBLE, answers: ["kit"], opens: "kit.py" },
  create_package: { keys: "C-x p n p", code: DOUBLE, answers: ["kit"], opens: "kit/__init__.py" },
  create_file: { keys: "C-x p n f", code: DOUBLE, answers: ["a | b.txt"], opens: "a | b.txt" },
  create_directory: { keys: "C-x p n d", code: DOUBLE, answers: ["data"], makes: "data" },
  find_occurrences: { keys: "C-c r a f", code: DOUBLE, gives: /main\.py[:|]5.* print\(double/ },
  find_implementations: {
    keys: "C-c r a i",
    code: family(SIZE, "def size(self): return 2"),
    gives: /main\.py[:|]7.* return 2/,
  },
  find_pattern: { code: DOUBLE, answers: ["$" + "{a} * 2"], gives: /main\.py[:|]2.* return n \* 2/ },
};

const camelCase = (name: string) => name.replace(/(?:^|_)(.)/g, (_, letter) => letter.toUpperCase());

async function use(editor: Editor, command) {
  const {
    keys,
    code,
    answers = [],
    gives,
    opens,
    makes,
    removes,
  } = USES[command.name] ?? assert.fail("It has no test.");
  await editor.open(typeof code === "string" ? { "main.py": code } : code);
  const run = () => python(8) && runPython(python(8), editor.root, "main.py");
  const printed = run();
  if (keys) editor.press(keys);
  else editor.command(camelCase(command.name));
  editor.answer(...answers, "");
  const { text, file, messages } = await editor.state();
  if ("search" in command) return editor.see(gives);
  assert.match(messages, /\(\d+ files?/);
  if (gives) assert.match(text, gives);
  if (opens) assert.ok(file === editor.path(opens) && existsSync(file), `The buffer has ${file}.`);
  if (makes) assert.ok(statSync(editor.path(makes)).isDirectory());
  if (removes) assert.ok(file !== editor.path(removes) && !existsSync(editor.path(removes)));
  assert.deepEqual(run(), printed);
}

/** These come from the daemon's own list, so a command that a client lacks fails here. */
export const commandScenarios: Scenarios = Object.fromEntries(
  commands.map((command) => [`the command ${command.name}`, (editor) => use(editor, command)]),
);
