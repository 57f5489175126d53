import assert from "node:assert/strict";
import { test } from "node:test";
import { bindArguments } from "../../../src/semantics/calls/arguments.ts";
import { callSitesOf } from "../../../src/semantics/calls/sites.ts";
import { callTargets } from "../../../src/semantics/calls/targets.ts";
import { setObservations } from "../../../src/semantics/inference/observed.ts";
import { standardInstance } from "../../../src/semantics/inference/standard.ts";
import { typeOf } from "../../../src/semantics/inference/type-of.ts";
import { monitored } from "../../../src/workspace/task.ts";
import { fixture } from "../../support/fixture.ts";
import { checkTypes, show } from "./typed.ts";

test("a result follows the call's own arguments", () => {
  checkTypes(`
def same(x): return x
def other(x):
    if isinstance(x, Cat):
        return Dog()
    return Cat()
def keep(x):
    return lambda: x
def last(*args, **kwargs): return args[-1]
same(Cat())  #: Cat
same(x=same(Dog()))  #: Dog
other(Cat())  #: Dog
other(Dog())  #: Cat
keep(Cat())()  #: Cat
last(Cat(), Dog())  #: Dog
same(*unknown)  #: ?
`);
});

test("a parameter is closed only when all its callers are known", () => {
  checkTypes(
    `
def known(x, y=None):
    x  #: Cat | Dog
    y  #: None
def uncalled(x):
    x  #: ?
def escapes(x):
    x  #: Cat | ?
def starred(x):
    x  #: Cat | ?
def looked_up(x):
    x  #: Cat | ?
def walk(x):
    x  #: Cat
    walk(x)
known(Cat()), escapes(Cat()), starred(Cat()), looked_up(Cat()), walk(Cat())
map(escapes, [])
starred(*things)
globals()["looked_up"](Dog())
`,
    { "other.py": "from main import known as alias\nimport pets\nalias(pets.Dog())\n" },
  );
});

test("a method's parameter has what reaches it, through base classes too", () => {
  checkTypes(`
import json
class Base:
    def __init__(self, x):
        x  #: Cat | Dog | int | str
    def take(self, x): pass
    def run(self): self.take(Cat())
    @classmethod
    def make(cls): return cls("")
class Sub(Base):
    def take(self, x):
        x  #: Cat
    def give(self, x):
        x  #: Cat | Dog | ?
class Own(Base):
    def __init__(self):
        super().__init__(1)
class Apart:
    def take(self, x):
        x  #: Dog
class Encoder(json.JSONEncoder):
    def default(self, x):
        x  #: Cat | ?
Base(Cat()), Sub(Dog()).give(Cat()), Apart().take(Dog()), unknown.give(Dog()), Encoder().default(Cat())
`);
});

test("decorators", () => {
  checkTypes(`
import contextlib, functools, missing
def logged(fn):
    @functools.wraps(fn)
    def wrapper(*args, **kwargs):
        return fn(*args, **kwargs)
    return wrapper
def boxed(fn):
    return lambda: [fn()]
@logged
def same(x): return x
@boxed
def one(): return Cat()
@missing.decorator
def vague(): return Cat()
@functools.lru_cache(maxsize=2)
def cached(): return Cat()
@contextlib.contextmanager
def managed():
    yield Dog()
class Shop:
    @logged
    def sell(self, x): return x
    @contextlib.contextmanager
    def open(self):
        yield self
same  #: def same
same(Dog())  #: Dog
Shop().sell(Cat())  #: Cat
one()  #: list
vague()  #: Cat | ?
cached()  #: Cat
cached.cache_info()  #: _CacheInfo | ?
with managed() as dog, Shop().open() as shop:
    dog  #: Dog
    shop  #: Shop
functools.partial(same, Cat())()  #: Cat
`);
});

test("generators and coroutines", () => {
  checkTypes(`
import asyncio
def cats():
    yield Cat()
    return Dog()
def more():
    (yield from cats())  #: Dog
async def fetch(x): return x
async def typed() -> Dog: ...
async def stream():
    yield Cat()
async def run():
    await fetch(Cat())  #: Cat
    await typed()  #: Dog
    await asyncio.create_task(typed())  #: Dog
    async for each in stream():
        each  #: Cat
next(more())  #: Cat
list(cats())  #: list[Cat]
asyncio.run(fetch(Dog()))  #: Dog
`);
});

test("pytest passes fixtures and parameters", () => {
  checkTypes("\n", {
    "conftest.py": "import pytest, pets\n@pytest.fixture\ndef cat():\n    yield pets.Cat()\n",
    "test_it.py": `import pytest, pets
@pytest.mark.parametrize("n, dog", [(1, pets.Dog())])
def test_it(cat, dog, n, tmp_path):
    cat  #: Cat
    dog  #: Dog
    tmp_path  #: Path
`,
  });
});

test("`pytest.param` gives its values to the parameters", () => {
  checkTypes("\n", {
    "test_it.py": `import pytest, pets
PAIR = (pets.Cat(), 1)
ROWS = [pytest.param(pets.Dog(), 2, id="dog"), pytest.param(*PAIR), (pets.Dog(), 3)]
@pytest.mark.parametrize("pet, n", ROWS)
def test_it(pet, n):
    pet  #: Cat | Dog
    n  #: int
`,
  });
});

test("a callback has what its takers pass, and is open where the trail is lost", () => {
  checkTypes(`
def run(action): action(Cat())
def feed(pet):
    pet  #: Cat | ?
run(feed)
def mark(fn):
    fn  #: def walk | ?
    return fn
@mark
def walk(): pass
`);
});

test("a class's call runs its constructor, with self filled", () => {
  const project = fixture({
    "main.py": "class A:\n    def __init__(self, a, b=1, *, c): pass\nclass B(A): pass\n«B(1, *r, c=2)»\n",
  });
  const { targets, isOpen } = callTargets(project.snapshot, project.node);
  assert.deepEqual(
    [targets.map((each) => [project.at(each.function), each.skipped, each.constructs.name]), isOpen],
    [[["main.py:2:5", 1, "B"]], false],
  );
  const { given, unknown, omitted } = bindArguments(targets[0].function.params, project.node, 1);
  const names = (parameters) => [...parameters].map(({ name }) => name.id);
  assert.deepEqual([names(given.keys()), names(unknown), omitted], [["a", "c"], ["b"], []]);
  assert.deepEqual(callSitesOf(project.snapshot, targets[0].function).sites, [{ call: project.node, skipped: 1 }]);
});

test("what a run showed adds to an open type", () => {
  const project = fixture({ "main.py": "def load(text):\n    return eval(text)\n«load('1')»\n" });
  const { snapshot, root, node } = project;
  assert.equal(show(snapshot, typeOf(snapshot, node)), "?");
  setObservations(root, () => [{ arguments: new Map(), result: standardInstance(snapshot, "int") }]);
  assert.equal(show(snapshot, typeOf(snapshot, node)), "int | ?");
});

test("a cancelled question leaves no wrong answer behind", () => {
  const files = {
    "main.py": "def f(x):\n    y = x\n    «y»\n",
    "a.py": "import main\nmain.f(1)\n",
    "b.py": "import main\nmain.f('')\n",
  };
  for (const allowed of [0, 1, 2, 3]) {
    const { snapshot, node } = fixture(files);
    let left = allowed;
    const cancel = () => assert.ok(left-- > 0, "cancelled");
    assert.throws(() => monitored(cancel, () => typeOf(snapshot, node)), /cancelled/);
    assert.equal(show(snapshot, typeOf(snapshot, node)), "int | str");
  }
});

test("a parameter with many callers is closed, and open once they pass the limit", () => {
  const callers = (count) =>
    Object.fromEntries(
      Array.from({ length: count }, (_, n) => [`m${n}.py`, "import main, pets\nmain.feed(pets.Cat())\n"]),
    );
  checkTypes("\ndef feed(x):\n    x  #: Cat\n", callers(30));
  checkTypes("\ndef feed(x):\n    x  #: Cat | ?\n", callers(200));
});
