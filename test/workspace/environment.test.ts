import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { python, skipUnless } from "../support/requirements.ts";
import { folder, setVariables } from "./folder.ts";

const needsPython = { skip: skipUnless(python(), "Python") };
const NO_ENVIRONMENT = {
  VIRTUAL_ENV: undefined,
  CONDA_PREFIX: undefined,
  PYTHONPATH: undefined,
  PYENV_VERSION: undefined,
};

function makeEnvironment(project, name, ...flags) {
  execFileSync(python(), ["-m", "venv", "--without-pip", ...flags, project.path(name)]);
  const ask = (expression) => {
    const code = `import json, os, site, sys; print(json.dumps(${expression}))`;
    return JSON.parse(execFileSync(project.path(`${name}/bin/python`), ["-Ic", code], { encoding: "utf8" }));
  };
  return { ask, site: project.names(ask("site.getsitepackages()"))[0] };
}

for (const flags of [[], ["--copies"]]) {
  test(`a virtual environment made with [${flags}] has the paths that its Python has`, needsPython, (t) => {
    setVariables(t, NO_ENVIRONMENT);
    const project = folder(t, { "../extra/a.py": "" });
    const { ask, site } = makeEnvironment(project, "any name", ...flags);
    project.write(`${site}/extra.pth`, `# a comment\n${project.path("../extra")}\nmissing\n`);
    const { environment } = project.open().snapshot();
    assert.deepEqual(
      [...environment.standardLibrary, ...environment.libraries],
      ask("[p for p in sys.path if os.path.isdir(p)]"),
    );
    assert.deepEqual(environment.version, ask("sys.version_info[:2]"));
    assert.deepEqual([...environment.builtinModules], ask("sys.builtin_module_names"));
    assert.deepEqual([environment.python, environment.problems], [project.path("any name/bin/python"), []]);
  });
}

test("a library that is installed later shows in the next snapshot, editable ones too", needsPython, (t) => {
  setVariables(t, NO_ENVIRONMENT);
  const project = folder(t, { "../code/tool/__init__.py": "" });
  const { site } = makeEnvironment(project, ".venv");
  const workspace = project.open();
  assert.deepEqual(project.names(workspace.snapshot().environment.libraries), [site]);
  assert.deepEqual(workspace.snapshot().children(project.path(site)), []);
  project.write(
    `${site}/__editable___tool_1_finder.py`,
    `MAPPING: dict[str, str] = {'tool': '${project.path("../code/tool")}'}\n`,
  );
  assert.deepEqual(project.names(workspace.snapshot().environment.libraries), [site, "../code"]);
  assert.equal(workspace.snapshot().children(project.path(site)).length, 1);
});

test("asking Python for its paths runs none of the project's code", needsPython, (t) => {
  const project = folder(t);
  const { site } = makeEnvironment(project, ".venv");
  const mark = `import posix; posix.mkdir(${JSON.stringify(project.path("ran"))})\n`;
  for (const name of ["sitecustomize.py", "site.py", "os.py", `${site}/sitecustomize.py`, `${site}/a.pth`])
    project.write(name, mark);
  // Another home makes this a question that the process has not asked before.
  setVariables(t, { ...NO_ENVIRONMENT, PYTHONPATH: project.root, HOME: project.root });
  assert.ok(project.open().snapshot().environment.builtinModules.has("_tracemalloc"));
  assert.equal(existsSync(project.path("ran")), false);
});

test("a program that came with the project is never started, whatever names it", (t) => {
  for (const prefs of [{}, { python: "tools/bin/python3" }, { python: "python3" }]) {
    const project = folder(t, { "tools/lib/python3.12/os.py": "" });
    for (const name of [".venv/bin/python", "tools/bin/python3"]) {
      project.write(name, `#!/bin/sh\n: > "${project.path("ran")}"\n`);
      chmodSync(project.path(name), 0o755);
    }
    project.write(".venv/pyvenv.cfg", `home = ${project.path("tools/bin")}\n`);
    setVariables(t, { ...NO_ENVIRONMENT, PATH: project.path("tools/bin") });
    const { environment } = project.open({ prefs }).snapshot();
    assert.deepEqual(
      [environment.version, project.names(environment.standardLibrary)],
      [[3, 12], ["tools/lib/python3.12"]],
    );
    assert.equal(existsSync(project.path("ran")), false);
  }
});

test("the preference is over .venv, which is over VIRTUAL_ENV, which is over PATH", (t) => {
  const project = folder(t, { "../active/bin/python": "", "../chosen/bin/python": "", "../path/python3": "" });
  const found = (prefs) => project.names([project.open({ prefs }).snapshot().environment.python])[0];
  setVariables(t, { ...NO_ENVIRONMENT, PATH: project.path("../path") });
  assert.equal(found(), "../path/python3");
  setVariables(t, { VIRTUAL_ENV: project.path("../active") });
  assert.equal(found(), "../active/bin/python");
  for (const name of ["pyvenv.cfg", "bin/python"]) project.write(`.venv/${name}`, "");
  assert.equal(found(), ".venv/bin/python");
  assert.equal(found({ python: "../chosen" }), "../chosen/bin/python");
});

test("pyenv's choice is made for the root, without its shim", (t) => {
  const pythons = ["3.9.1", "3.12.2", "3.12.10"].map((name) => [`../pyenv/versions/${name}/bin/python3`, ""]);
  const project = folder(t, {
    ...Object.fromEntries(pythons),
    "../pyenv/shims/python3": "",
    "../pyenv/version": "3.9.1\n",
  });
  setVariables(t, { ...NO_ENVIRONMENT, PATH: project.path("../pyenv/shims") });
  const workspace = project.open();
  const chosen = () => dirname(dirname(workspace.snapshot().environment.python));
  assert.equal(chosen(), project.path("../pyenv/versions/3.9.1"));
  project.write(".python-version", "3.12\n");
  assert.equal(chosen(), project.path("../pyenv/versions/3.12.10"));
});

test("with no Python the project still opens, and the environment says so", (t) => {
  const project = folder(t);
  mkdirSync(join(project.root, "vendor"));
  setVariables(t, { ...NO_ENVIRONMENT, PATH: "" });
  const { environment } = project.open({ prefs: { python: "gone", python_path: ["vendor"] } }).snapshot();
  assert.deepEqual([environment.python, project.names(environment.libraries)], [undefined, ["vendor"]]);
  assert.match(environment.problems.join(" "), /gone, names no interpreter\. No Python was found/);
});
