import assert from "node:assert/strict";
import { test } from "node:test";
import { Daemon } from "../../support/client.ts";
import { temporaryFolder } from "../../support/folders.ts";
import { python, skipUnless } from "../../support/requirements.ts";
import { runPython } from "../../support/run-python.ts";

test("no __pycache__ keeps a package importable where it no longer is", {
  skip: skipUnless(python(), "Python"),
}, async (t) => {
  const root = temporaryFolder({ "kit/__init__.py": "", "kit/saw.py": "N = 1\n" });
  const compile = () => assert.ok(runPython(python(), root, "-m", "compileall", "-q", ".").ok);
  const imports = (name) => runPython(python(), root, "-c", `import ${name}`).ok;
  const daemon = new Daemon();
  t.after(() => daemon.close());
  await daemon.call("project/open", { root });
  compile();
  await daemon.perform("move_current_module", { path: "kit/__init__.py" }, { destination: "shed" });
  assert.deepEqual(["kit", "shed.kit.saw"].map(imports), [false, true]);
  compile();
  await daemon.call("history/undo");
  assert.deepEqual(["kit.saw", "shed"].map(imports), [true, false]);
});
