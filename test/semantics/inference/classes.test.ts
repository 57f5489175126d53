import assert from "node:assert/strict";
import { test } from "node:test";
import { classOf } from "../../../src/semantics/classes/class.ts";
import { subclassesOf } from "../../../src/semantics/classes/hierarchy.ts";
import { recordFields } from "../../../src/semantics/classes/records.ts";
import { fixture } from "../../support/fixture.ts";
import { checkTypes } from "./typed.ts";

function marked(files) {
  const project = fixture(files);
  return { snapshot: project.snapshot, cls: classOf(project.snapshot, project.name.parent) };
}
const names = (items) => items.map(({ name }) => name);

test("method order is C3", () => {
  const { cls } = marked({
    "main.py": "class A(object): pass\nclass B(A): pass\nclass C(A): pass\nclass ‸D(B, C): pass\n",
  });
  assert.deepEqual(names(cls.mro), ["D", "B", "C", "A"]);
});

test("subclasses are found under other names", () => {
  const { snapshot, cls } = marked({
    "base.py": "class ‸Base: pass\nOld = Base\n",
    "a.py": "from base import Base as Root\nclass A(Root): pass\n",
    "b.py": "import base, a\nclass B(base.Old): pass\nclass C(\n    int,  # why:\n    a.A,\n): pass\n",
    "c.py": "class Base: pass\nclass D(Base): pass\n",
  });
  assert.deepEqual(names(subclassesOf(snapshot, cls)).sort(), ["A", "B", "C"]);
});

test("a dataclass's fields come in the constructor's order", () => {
  const { snapshot, cls } = marked({
    "main.py": `from dataclasses import *
from typing import ClassVar
@dataclass
class A:
    a: int
    k: int = field(kw_only=True)
    shared: ClassVar[int]
@dataclass
class ‸B(A):
    b: int
    a: int
    hidden: int = field(init=False)
`,
  });
  assert.deepEqual(names(recordFields(snapshot, cls)), ["a", "b", "k"]);
});

test("an attribute has what the class, its subclasses and outside code put in it", () => {
  checkTypes(`
class Box:
    def __init__(self, item):
        self.item = item
        self.label = None
        self.owner = None
    def make(self): return Cat()
    def look(self):
        self.item  #: Cat | Dog
        self.make()  #: Cat | Dog
        type(self)  #: type[Box]
        self.__class__(Cat())  #: Box
class Crate(Box):
    def make(self):
        super().make()  #: Cat
        return Dog()
box = Box(Cat())
Box(Dog()).item  #: Dog
Box(Cat()).make()  #: Cat
box.label = "x"
box.extra = Dog()
unknown.owner = 1
def later():
    box.label  #: None | str
    box.extra  #: Dog
    box.owner  #: None | ?
    box.nothing  #: ?
`);
});

test("descriptors", () => {
  checkTypes(`
from functools import cached_property
class lazy:
    def __init__(self, fn): self.fn = fn
    def __get__(self, obj, owner): return self.fn(obj)
class Home:
    @property
    def cat(self): return Cat()
    @cat.setter
    def cat(self, value): pass
    @cached_property
    def dog(self): return Dog()
    @lazy
    def slow(self): return Dog()
    def _get(self): return Cat()
    old = property(_get)
    @classmethod
    def make(cls): return cls()
    @staticmethod
    def same(x): return x
    def __getitem__(self, key): return Dog()
    def __radd__(self, other): return Cat()
    def __call__(self): return 1
class Flat(Home): pass
Home().cat  #: Cat
Home.cat  #: property
Home().dog  #: Dog
Home().slow  #: Dog
Home().old  #: Cat
Flat.make()  #: Flat
Home().same(Cat())  #: Cat
Home()[0]  #: Dog
1 + Home()  #: Cat
Home()()  #: int
Home.__name__  #: str
`);
});

test("a __new__ or a __getattr__ may give anything", () => {
  checkTypes(`
class Plain:
    def __new__(cls):
        made = super().__new__(cls)
        made.cat = Cat()
        return made
class Odd:
    def __new__(cls, x):
        return x
    def __getattr__(self, name):
        return Dog()
Plain()  #: Plain
Plain().cat  #: Cat
Odd(Cat())  #: Cat | Odd
Odd(Odd(None)).anything  #: Dog
`);
});

test("enums, named tuples and typed dicts", () => {
  checkTypes(`
import enum, collections, typing
class Colour(enum.Enum):
    RED = "r"
Point = collections.namedtuple("Point", "x y")
class Pair(typing.NamedTuple):
    cat: Cat
    dog: Dog
class Row(typing.TypedDict):
    cat: Cat
Other = typing.TypedDict("Other", {"dog": Dog})
Colour.RED  #: Colour
Colour.RED.value  #: str
Colour("r").name  #: str
Colour["RED"]  #: Colour
list(Colour)  #: list[Colour]
Point(Cat(), y=Dog()).y  #: Dog
Point(1, 2)._replace(x=1)  #: Point
def use(pair: Pair, row: Row, other: Other):
    cat, dog = pair
    dog  #: Dog
    pair[0]  #: Cat
    row["cat"]  #: Cat
    row.get("cat")  #: Cat | None
    other["dog"]  #: Dog
`);
});

test("a function that a class takes as a method gets its instances", () => {
  checkTypes(`
def _check(self):
    self  #: Home | ?
class Home:
    check = _check
`);
});
