import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { daemon, openProject } from "../assist/project.ts";
import { exactPython, python, skipUnless } from "../support/requirements.ts";
import { TRACED_MINORS } from "./versions.ts";

const skip = skipUnless(python(), "Python");
const options = { prefs: { python: python() ?? "" } };

const PROGRAMS = {
  "plain.py": `import atexit, json, os, pickle, sys, threading
class Point: pass
def show(*parts): print(*parts)
atexit.register(lambda: show("last", type(pickle.loads(pickle.dumps(Point()))).__name__))
show(__name__, os.path.basename(__file__), sys.argv[1:], json.OWN, repr(sys.stdin.read()), sorted(globals()))
threading.Thread(target=show, args=["é"]).start()
print("warning", file=sys.stderr)
sys.exit(3)
`,
  "json.py": "OWN = True\n",
  "annotated.py": "import sys, typing\nsize: int = 1\nprint(typing.get_type_hints(sys.modules[__name__]))\n",
  "workers.py": `import multiprocessing
def double(n): return 2 * n
if __name__ == "__main__":
    with multiprocessing.Pool(1) as pool: print(pool.map(double, [1, 2]))
`,
  "raises.py": "def fail(n):\n    raise ValueError(n)\nfail(1)\n",
  "broken.py": "def (:\n",
  "touchy.py": `class Meta(type):
    def __getattribute__(cls, name): print("meta", name); return super().__getattribute__(name)
    def __hash__(cls): print("hash"); return 1
    def __eq__(cls, other): print("eq"); return False
class Touchy(list, metaclass=Meta):
    def __getattribute__(self, name): print("get", name)
    def __iter__(self): print("iter"); return iter(())
def take(x): return x
items = iter([1, 2])
take([Touchy(), Touchy, items]); loop = []; loop.append(loop); take(loop)
print(list(items))
def deep(n): return deep(n + 1)
try: deep(0)
except RecursionError: print("too deep")
`,
};

for (const minor of TRACED_MINORS) {
  const program = exactPython(minor);
  test(`a program does under the tracer what it does alone, in Python 3.${minor}`, {
    skip: skipUnless(program, `Python 3.${minor}`),
  }, async () => {
    const project = await openProject(PROGRAMS, { prefs: { python: program } });
    const args = ["two words", "$HOME", "-x", ""];
    for (const name of ["plain.py", "annotated.py", "workers.py", "raises.py", "broken.py", "touchy.py"]) {
      const env = { ...process.env, PYTHONIOENCODING: "utf-8" };
      const { status, stdout, stderr } = spawnSync(program, [join(project.root, name), ...args], {
        encoding: "utf8",
        env,
      });
      assert.deepEqual(await project.call("analysis/run", { path: name, args }), { exitCode: status, stdout, stderr });
    }
  });
}

test("a module with relative imports runs in its package, and source folders can be imported", { skip }, async () => {
  const project = await openProject(
    {
      "src/shop/__init__.py": "",
      "src/shop/price.py": "TEA = 2\n",
      "src/shop/till.py": "from .price import TEA\nprint(__name__, TEA)\n",
      "tools/report.py": "from shop.price import TEA\nprint(TEA)\n",
    },
    options,
  );
  assert.equal((await project.call("analysis/run", { path: "src/shop/till.py" })).stdout, "__main__ 2\n");
  assert.equal((await project.call("analysis/run", { path: "tools/report.py" })).stdout, "2\n");
});

test("a signal, a flood of output and a process left running each end the request well", { skip }, async () => {
  const project = await openProject(
    {
      "killed.py": "import os\nos.kill(os.getpid(), 9)\n",
      "flood.py": "print('start' + 'x' * 9_000_000 + 'end')\n",
      "leaves.py":
        "import subprocess, sys\nsubprocess.Popen([sys.executable, '-c', 'import time; time.sleep(3); print(1)'])\n",
    },
    options,
  );
  assert.equal((await project.call("analysis/run", { path: "killed.py" })).exitCode, 137);
  assert.match(
    (await project.call("analysis/run", { path: "flood.py" })).stdout,
    /^startx+\n\[\d+ bytes are left out\]\nx+end\n$/,
  );
  assert.deepEqual(await project.call("analysis/run", { path: "leaves.py" }), { exitCode: 0, stdout: "", stderr: "" });
});

function isAlive(pid) {
  const state = spawnSync("ps", ["-o", "stat=", "-p", pid], { encoding: "utf8" }).stdout.trim();
  return state !== "" && !state.startsWith("Z");
}

for (const way of ["cancelling", "closing the project"]) {
  test(`${way} ends the program and what it started, and the daemon serves meanwhile`, { skip }, async () => {
    const text = `import os, subprocess, sys, time
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
with open("draft", "w") as file: file.write(f"{os.getpid()} {child.pid}")
os.rename("draft", "pids")
time.sleep(600)
`;
    const project = await openProject({ "main.py": text }, options);
    const failure = daemon.failure("analysis/run", { path: "main.py" });
    const id = daemon.lastId;
    for (let tries = 0; tries < 3000 && !existsSync(join(project.root, "pids")); tries++) await sleep(20);
    assert.equal((await daemon.call("server/info")).name, "ropewalk");
    if (way === "cancelling") daemon.send({ method: "$/cancelRequest", params: { id } });
    else await project.call("project/close");
    assert.equal((await failure).code, -32800);
    const pids = readFileSync(join(project.root, "pids"), "utf8").split(" ");
    for (let tries = 0; tries < 200 && pids.some(isAlive); tries++) await sleep(20);
    assert.deepEqual(pids.filter(isAlive), []);
  });
}

test("a `python` preference that names nothing is a refusal, and nothing else is run instead", async () => {
  await openProject({ "main.py": "print(1)\n" }, { prefs: { python: "no/such/python" } });
  const error = await daemon.failure("analysis/run", { path: "main.py" });
  assert.equal(error.code, 1001);
  assert.match(error.message, /no\/such\/python/);
});
