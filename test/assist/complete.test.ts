import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { temporaryFolder } from "../support/folders.ts";
import { daemon, namesOf, openProject } from "./project.ts";

const SAMPLE = `import os.path
from dataclasses import dataclass, field
from lib import *

@dataclass
class Order:
    """What was bought."""
    lines: list[str] = field(default_factory=list)

    @property
    def size(self) -> int:
        return len(self.lines)

    async def send(self, to, /, *rest, express=False, **more):
        async with to.open(f"{self.size!r:>{to.width}} é🎉") as box:
            match box:
                case Order(lines=[first, *_]) if first:
                    return {k: v for k, v in more.items() if (n := v)}
        try:
            return os.path.join(*rest, lambda x=1: x.real)  # all
        except (OSError, KeyError) as error:
            raise SystemExit(Order(lines=["a"]).size) from error
`;

test("proposals go by scope, then kind, then fewer underscores, then the alphabet", async () => {
  const project = await openProject(
    {
      "lib.py": "def wobble_far(): pass\nwoad = 1\n",
      "main.py": `from lib import woad
w_a = wb = wa = 0
class wz: pass
def wy(wide=2):
    wl = 1
    wy(w‸)
`,
    },
    { prefs: { templates: { wt: "while True:" } } },
  );
  const { proposals, start } = await project.ask("assist/complete");
  assert.deepEqual(start, { line: 6, column: 8 });
  assert.deepEqual(
    proposals.slice(0, 13).map(({ name, scope }) => `${name} ${scope}`),
    [
      "wide= parameter_keyword",
      "wl local",
      "wide local",
      "wz global",
      "wy global",
      "wa global",
      "wb global",
      "w_a global",
      "woad imported",
      "while keyword",
      "with keyword",
      "wt template",
      "wobble_far autoimport",
    ],
  );
  assert.equal(proposals[0].default, "2");
  assert.equal(proposals[9].kind, undefined);
  assert.equal(proposals[11].text, "while True:");
  assert.equal(proposals[12].module, "lib");
  const without = await project.ask("assist/complete", { autoimport: false });
  assert.equal(without.proposals.length, 12);
});

test("a name that holds a module is proposed as one", async () => {
  const project = await openProject({ "main.py": "import os\nos.pat‸\n" });
  const { proposals } = await project.ask("assist/complete");
  assert.equal(proposals.find(({ name }) => name === "path").kind, "module");
});

test("a proposal says what it is, and gives the first line of its doc", async () => {
  const project = await openProject({
    "main.py": `class Tank:
    class Valve: 'Lets it out.'
    def fill(self):  # slowly
        r"""
        Adds water.

        More.
        """
    @property
    def level(self):
        """In litres."""
    size = 2
Tank().‸
`,
  });
  assert.deepEqual(
    (await project.ask("assist/complete")).proposals.filter(({ name }) => name[0] !== "_"),
    [
      { name: "Valve", scope: "attribute", kind: "class", detail: "class", doc: "Lets it out." },
      { name: "fill", scope: "attribute", kind: "function", detail: "method", doc: "Adds water." },
      { name: "level", scope: "attribute", kind: "variable", detail: "property", doc: "In litres." },
      { name: "size", scope: "attribute", kind: "variable", detail: "instance" },
    ],
  );
});

test("guesses for an unknown receiver are marked, and come last", async () => {
  const project = await openProject({
    "main.py": "from missing import Base\nclass Job(Base):\n    def run(self):\n        self.abort()\n        self.‸\n",
  });
  const { proposals } = await project.ask("assist/complete");
  assert.deepEqual(
    proposals.filter(({ unsure }) => unsure),
    [{ name: "abort", scope: "attribute", kind: "function", detail: "method", unsure: true }],
  );
  assert.equal(proposals.at(-1).name, "abort");
  const likeText = await project.askIn("assist/complete", "main.py", "def f(line):\n    line.strip()\n    line.sp‸");
  assert.deepEqual(namesOf(likeText), ["split", "splitlines"]);
});

test("the unsaved buffer counts, and its file need not exist", async () => {
  const project = await openProject({ "main.py": "saved = 1\n" });
  for (const path of ["main.py", "new/draft.py"]) {
    const answer = await project.askIn("assist/complete", path, "sample = 1\nsa‸", { autoimport: false });
    assert.deepEqual(namesOf(answer), ["sample"]);
  }
  assert.equal(readFileSync(join(project.root, "main.py"), "utf8"), "saved = 1\n");
});

test("a file outside any project gets assist", async () => {
  const folder = temporaryFolder({ "tool.py": "import helper\nhelper.w\n", "helper.py": "def work(): pass\n" });
  const answer = await daemon.call("assist/complete", {
    path: join(folder, "tool.py"),
    position: { line: 2, column: 9 },
  });
  assert.deepEqual(namesOf(answer), ["work"]);
});

test("a position past the end is the end, and a missing file is an error that names it", async () => {
  const project = await openProject({ "main.py": "harbour = 1\nharbo" });
  for (const position of [
    { line: 2, column: 80 },
    { line: 9, column: 1 },
  ]) {
    assert.deepEqual(namesOf(await project.call("assist/complete", { path: "main.py", position })), ["harbour"]);
  }
  const error = await daemon.failure("assist/doc", { path: "gone.py", position: { line: 1, column: 1 } });
  assert.deepEqual([error.code, error.message], [1003, "There is no file gone.py."]);
});

test("no damage to a buffer, and no place in it, makes assist fail", async () => {
  const project = await openProject({ "lib.py": "def shared(): pass\n" });
  const points = [...SAMPLE];
  const junk = fc.constantFrom("", "(", ")", "[", ".", "'", '"""', "\n", " ", "def ", ":", "\\", "{", "\0", "@", "=");
  const place = fc.nat(points.length);
  const property = fc.asyncProperty(place, fc.nat(60), place, junk, async (cursor, cut, other, added) => {
    const marked = [...points.slice(0, cursor), "‸", ...points.slice(cursor + cut)].toSpliced(other, 0, added).join("");
    const ask = (method) => project.askIn(`assist/${method}`, "main.py", marked);
    const names = namesOf(await ask("complete"));
    assert.ok(!names.some((name) => name.includes("_being_typed")), marked);
    assert.ok(Array.isArray((await ask("definition")).locations));
    for (const method of ["doc", "calltip"]) assert.notEqual((await ask(method)).text, "");
  });
  await fc.assert(property, { seed: 3, numRuns: Number(process.env.ROPEWALK_RUNS ?? 120) });
});
