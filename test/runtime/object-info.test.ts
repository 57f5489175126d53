import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { State } from "../../src/store/state.ts";
import { daemon, openProject } from "../assist/project.ts";
import { exactPython, python, skipUnless } from "../support/requirements.ts";
import { TRACED_MINORS } from "./versions.ts";

const skip = skipUnless(python(), "Python");

/** Nothing here can be inferred without running it. */
const PETS = `import asyncio, functools

class Cat:
    def purr(self): pass

class Dog:
    def bark(self): pass

def same(x):
    return eval("x")

@functools.lru_cache(None)
def litter():
    return eval("{'a': [Cat()]}")

def pair():
    return eval("Cat(), Dog()")

def strays():
    yield eval("Dog()")

async def fetch():
    await asyncio.sleep(0)
    return eval("Dog()")

def pick():
    return eval("Cat")
`;
const MAIN = `import asyncio, pets
pets.same(pets.Cat()), pets.same(pets.Dog()), pets.litter(), pets.pair(), list(pets.strays()), pets.pick()
asyncio.run(pets.fetch())
`;
const FILES = { "pets.py": PETS, "main.py": MAIN };

async function offered(project, text, path = "draft.py") {
  const { proposals } = await project.askIn("assist/complete", path, text);
  return proposals.filter(({ name, unsure }) => !unsure && name[0] !== "_").map(({ name }) => name);
}

const onResult = (project, code) => offered(project, `from pets import *\nasync def f():\n    ${code}.‸`);

for (const minor of TRACED_MINORS) {
  const program = exactPython(minor);
  test(`a run in Python 3.${minor} teaches results, items, yields and awaited values`, {
    skip: skipUnless(program, `Python 3.${minor}`),
  }, async () => {
    const project = await openProject(FILES, { prefs: { python: program } });
    assert.deepEqual(await onResult(project, "pair()[0]"), []);
    assert.equal((await project.call("analysis/run", { path: "main.py" })).exitCode, 0);
    for (const code of ["same(Cat())", "litter()['a'][0]", "pair()[0]", "pick()()"]) {
      assert.deepEqual(await onResult(project, code), ["purr"], code);
    }
    for (const code of ["same(Dog())", "pair()[1]", "next(strays())", "(await fetch())"]) {
      assert.deepEqual(await onResult(project, code), ["bark"], code);
    }
  });
}

async function afterRun(prefs = {}) {
  const project = await openProject(FILES, { prefs: { python: python(), ...prefs } });
  await project.call("analysis/run", { path: "main.py" });
  return project;
}

test("facts outlive a restart and edits elsewhere, and go when their own code changes", { skip }, async () => {
  const project = await afterRun();
  await project.reopen();
  project.write({ "pets.py": `# Moved down.\n${PETS.replace("Cat(), Dog()", "Dog(), Cat()")}` });
  assert.deepEqual(await onResult(project, "pick()()"), ["purr"]);
  assert.deepEqual(await onResult(project, "pair()[0]"), []);
});

test("the preferences turn off recording, saving and dropping", { skip }, async () => {
  assert.deepEqual(await onResult(await afterRun({ perform_doa: false }), "pair()[0]"), []);

  const unsaved = await afterRun({ save_objectdb: false });
  assert.deepEqual(await onResult(unsaved, "pair()[0]"), ["purr"]);
  await unsaved.reopen();
  assert.deepEqual(await onResult(unsaved, "pair()[0]"), []);

  const unchecked = await afterRun({ validate_objectdb: false });
  unchecked.write({ "pets.py": PETS.replace("Cat(), Dog()", "Cat() , Dog()") });
  assert.deepEqual(await onResult(unchecked, "pair()[0]"), ["purr"]);
});

test("a rename uses what the tests showed, also of a call that raised", { skip }, async () => {
  const project = await openProject(
    {
      "pets.py":
        "class Cat:\n    def c‸all(self): pass\nclass Dog:\n    def call(self): pass\ndef summon(pet):\n    pet.call()\n    raise KeyError\n",
      "test_pets.py":
        "import pets, unittest\nclass T(unittest.TestCase):\n    def test_it(self):\n        eval('pets.summon(pets.Cat())')\n",
    },
    { prefs: { python: python() } },
  );
  assert.equal((await project.call("tests/run", { runner: "unittest" })).failed, 1);
  await daemon.perform("rename", { path: "pets.py", position: { line: 2, column: 9 } }, { new_name: "meow" });
  assert.match(readFileSync(join(project.root, "pets.py"), "utf8"), /def meow.*def call.*pet\.meow\(\)/s);
});

/** The call does not spell the function's name, so only an analysis of its file finds it. */
const INDIRECT = {
  "pets.py":
    "class Cat:\n    def purr(self): pass\nclass Dog:\n    def bark(self): pass\nclass Vet:\n    def __call__(self, pet):\n        return pet\n",
  "clinic.py": "import pets\nvet = pets.Vet()\n",
  "main.py": "from clinic import vet\nimport pets\nvet(pets.Cat())\n",
};

async function stored(project) {
  const state = new State(join(project.root, ".ropeproject"));
  const rows = state.read((database) => database.prepare("SELECT info FROM object_info").pluck().all());
  state.close();
  return (rows ?? []).join();
}

const onParameter = async (project) => {
  const { text } = await project.call("assist/doc", { path: "pets.py", position: { line: 7, column: 17 } });
  return text;
};

test("analysis learns a module's calls, and forgets them when the module changes", async () => {
  for (const [method, params] of [
    ["analysis/module", { path: "main.py" }],
    ["analysis/project", {}],
  ]) {
    const project = await openProject(INDIRECT, { prefs: { automatic_soa: false } });
    assert.deepEqual(await project.call(method, params), {});
    assert.equal(await onParameter(project), "pet: Cat");
    project.write({ "main.py": "print(1)\n" });
    assert.equal(await onParameter(project), null);
  }
});

test("without validation, a module's calls stay until it is analysed again", async () => {
  const project = await openProject(INDIRECT, { prefs: { automatic_soa: false, validate_objectdb: false } });
  await project.call("analysis/module", { path: "main.py" });
  project.write({ "main.py": "print(1)\n" });
  assert.equal(await onParameter(project), "pet: Cat");
  project.write({ "main.py": INDIRECT["main.py"].replace("Cat", "Dog") });
  await project.call("analysis/module", { path: "main.py" });
  assert.equal(await onParameter(project), "pet: Dog");
});

test("saving a file has its calls learned", { timeout: 120_000 }, async ({ signal }) => {
  const project = await openProject(INDIRECT);
  project.write({ "main.py": INDIRECT["main.py"].replace("Cat", "Dog") });
  while (!(await stored(project)).includes("Dog")) await sleep(100, undefined, { signal });
  assert.equal(await onParameter(project), "pet: Dog");
});

test("object info of the first release opens, and a row of junk is passed over", async () => {
  const project = await openProject(FILES, { prefs: { validate_objectdb: false } });
  const info = `{"functions":[{"name":"pair","hash":"0","calls":[{"arguments":[],"result":[{"kind":"instance",
    "module":"builtins","name":"list","contents":[[{"kind":"instance","path":"pets.py","name":"Dog"}]]}]}]}]}`;
  for (const [text, expected] of [
    [info, ["bark"]],
    ['{"functions": 3', []],
  ]) {
    await project.reopen(() => {
      const state = new State(join(project.root, ".ropeproject"));
      state.write((database) =>
        database.prepare("INSERT OR REPLACE INTO object_info VALUES ('pets.py', '', ?)").run(text),
      );
      state.close();
    });
    assert.deepEqual(await onResult(project, "pair()[0]"), expected);
  }
});
