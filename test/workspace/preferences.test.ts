import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import fc from "fast-check";
import { DEFAULT_PREFERENCES } from "../../src/workspace/preferences.ts";
import { folder } from "./folder.ts";

const CONFIG = ".ropeproject/config.py";
const script = (...lines) => `def set_prefs(prefs):\n${lines.map((line) => `    ${line}\n`).join("")}`;
const warnings = (workspace) => workspace.warnings.map(({ message, location }) => `${location?.line}: ${message}`);

test("the first config.py lists the defaults as comments", (t) => {
  const project = folder(t);
  assert.deepEqual(project.open().warnings, []);
  project.write(CONFIG, readFileSync(project.path(CONFIG), "utf8").replaceAll("# prefs[", "prefs["));
  const workspace = project.open();
  assert.deepEqual([workspace.snapshot().prefs, workspace.warnings], [DEFAULT_PREFERENCES, []]);
  assert.deepEqual(Object.keys(workspace.configuration.origins), Object.keys(DEFAULT_PREFERENCES));
});

test("with no rope folder nothing is written", async (t) => {
  const project = folder(t, { "a.py": "x = 1\n" });
  const workspace = project.open({ ropeFolder: null });
  assert.equal(workspace.snapshot().file(project.path("a.py")).problem, undefined);
  await workspace.close();
  assert.deepEqual(readdirSync(project.root), ["a.py"]);
});

test("project/open is over pyproject.toml, which replaces config.py and is over pytool.toml", (t) => {
  const project = folder(t, {
    "../config/pytool.toml": "[tool.rope]\nindent_size = 8\nmax_history_items = 5\nsplit_imports = true\n",
    "pyproject.toml":
      "[tool.rope]\nindent_size = 2\nmax_history_items = 6\nimports.preferred_import_style = 'from-global'\n",
    [CONFIG]: script("prefs['save_history'] = False"),
  });
  const workspace = project.open({ prefs: { max_history_items: 7, compress_history: true } });
  assert.deepEqual(workspace.snapshot().prefs, {
    ...DEFAULT_PREFERENCES,
    indent_size: 2,
    max_history_items: 7,
    split_imports: true,
    "imports.preferred_import_style": "from-global",
  });
  const { origins } = workspace.configuration;
  assert.deepEqual(
    [origins.split_imports, origins.indent_size, origins.max_history_items],
    [project.path("../config/pytool.toml"), project.path("pyproject.toml"), "project/open"],
  );
});

test("config.py is read and never run", (t) => {
  const project = folder(t);
  const settings = [
    "prefs['indent_size'] = 2",
    "prefs.add('python_files', '*.pyw')",
    "prefs.set('templates', {'a': 'b' 'c'})",
  ];
  const code = `open(${JSON.stringify(project.path("ran"))}, 'w')\n`;
  project.write(
    CONFIG,
    `${code}${script(...settings, "prefs['max_history_items'] = 2 * 8")}def project_opened(project):\n    "Idle."\n`,
  );
  const workspace = project.open();
  const changed = { indent_size: 2, python_files: ["*.py", "*.pyw"], templates: { a: "bc" } };
  assert.deepEqual(workspace.snapshot().prefs, { ...DEFAULT_PREFERENCES, ...changed });
  assert.deepEqual(
    workspace.warnings.map(({ location }) => location.line),
    [1, 6],
  );
  assert.equal(existsSync(project.path("ran")), false);
});

test("a bad setting in a file is a warning with its line, and the others count", (t) => {
  const project = folder(t, {
    "pyproject.toml": "[tool.rope]\nindent_size = 'two'\nsplit_import = true\nsave_history = false\n",
  });
  const workspace = project.open();
  assert.deepEqual(warnings(workspace), [
    "2: The preference `indent_size` must be a whole number from 1 to 32. This setting is passed over.",
    "3: There is no preference `split_import`. This setting is passed over.",
  ]);
  assert.deepEqual(workspace.snapshot().prefs, { ...DEFAULT_PREFERENCES, save_history: false });
});

test("bad params on opening name the field, and write nothing", (t) => {
  const project = folder(t);
  const fieldOf = (field) => (error) => error.code === -32602 && error.data.field === field;
  assert.throws(
    () => project.open({ prefs: { imports: { preferred_import_style: 1 } } }),
    fieldOf("prefs.imports.preferred_import_style"),
  );
  assert.throws(() => project.open({ prefs: { constructor: 1 } }), fieldOf("prefs.constructor"));
  assert.throws(() => project.open({ ropeFolder: "../elsewhere" }), fieldOf("ropeFolder"));
  assert.deepEqual(readdirSync(project.root), []);
});

test("the older flag means from-module, unless a style is chosen", (t) => {
  const style = (prefs) => folder(t).open({ prefs }).snapshot().prefs["imports.preferred_import_style"];
  const older = { prefer_module_from_imports: true };
  assert.equal(style({ ...older, "imports.preferred_import_style": "default" }), "from-module");
  assert.equal(style({ ...older, "imports.preferred_import_style": "from-global" }), "from-global");
});

test("files as people save them give the same preferences, or a warning that names the cause", (t) => {
  const texts = {
    "pyproject.toml": "[tool.rope]\nsource_folders = ['é']\n",
    [CONFIG]: script("prefs['source_folders'] = ['é']"),
  };
  for (const [name, text] of Object.entries(texts)) {
    const read = (bytes) => {
      const workspace = folder(t, { [name]: bytes }).open();
      return `${workspace.snapshot().prefs.source_folders}${warnings(workspace)}`;
    };
    assert.equal(read(`\ufeff${text.replaceAll("\n", "\r\n")}`), "é");
    assert.match(read(Buffer.from(`\ufeff${text}`, "utf16le")), name === CONFIG ? /^1: .*saved as UTF-16/ : /^é$/);
    assert.match(read(Buffer.from(text, "latin1")), /^2: .* was not read: .*not valid UTF-8/);
    assert.match(read(text.replace("é']", "é'")), /^\d: .* was not read: /);
  }
});

test("a change of configuration shows in the next snapshot", (t) => {
  const project = folder(t, { "old/a.py": "", "b.py": "" });
  const workspace = project.open();
  assert.deepEqual(project.names(workspace.snapshot().pythonFiles()), ["b.py", "old/a.py"]);
  project.write(CONFIG, script("prefs['ignored_resources'] = ['old']"));
  assert.deepEqual(project.names(workspace.snapshot().pythonFiles()), ["b.py"]);
  project.write("pyproject.toml", "[tool.rope]\nignored_resources = ['b.py']\n");
  assert.deepEqual(project.names(workspace.snapshot().pythonFiles()), ["old/a.py"]);
});

test("a mutated config.py never stops a project from opening", (t) => {
  const text = script(
    "prefs['ignored_resources'] = ['a*', ('b',)]",
    "prefs.add('python_files', -1)",
    "prefs.set('templates', {'a': None})",
  );
  const project = folder(t, { "a.py": "" });
  const workspace = project.open();
  const pieces = fc.constantFrom("", "'", "[", "]", "(", "*", "\\", "\n", ",", "0x", "f", "\0", "é", "**", "prefs");
  const property = fc.property(fc.array(fc.tuple(fc.nat(text.length), fc.nat(6), pieces), { maxLength: 3 }), (cuts) => {
    project.write(
      CONFIG,
      cuts.reduce((now, [at, length, piece]) => now.slice(0, at) + piece + now.slice(at + length), text),
    );
    const snapshot = workspace.snapshot();
    assert.ok(snapshot.files().length <= 1 && snapshot.prefs.python_files.every((each) => typeof each === "string"));
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});
