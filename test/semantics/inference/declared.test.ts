import { test } from "node:test";
import { checkTypes } from "./typed.ts";

test("annotations", () => {
  checkTypes(`
import typing as t
from typing import *
Pets = Union[Cat, "Dog"]
T = TypeVar("T")
Many = List[T]
Json = Union[int, List["Json"]]
type Few[U] = tuple[U, ...]
Id = NewType("Id", int)
def use(a: "Optional[Cat]", b: Pets, c: Many[Dog], d: t.Dict[str, Cat], e: Type[Cat], f: Callable[[], Dog],
        g: Annotated[Cat, 1], h: Literal["a"], i: Any, j: object, k: Json, m: Few[Cat], *n: Dog, **o: Cat):
    a  #: Cat | None
    b  #: Cat | Dog
    c  #: list[Dog]
    d  #: dict[str, Cat]
    e()  #: Cat
    f()  #: Dog
    g  #: Cat
    h  #: str
    i  #: ?
    j  #: ?
    k  #: int | list
    m[3]  #: Cat
    n[0]  #: Dog
    o["a"]  #: Cat
    cast(Dog, i)  #: Dog
    Id(1)  #: int
`);
});

test("generics, overloads and Self", () => {
  checkTypes(`
from typing import *
from dataclasses import dataclass
T = TypeVar("T")
C = TypeVar("C", bound=Cat)
class Tray(Generic[T]):
    def __init__(self, item: T): self.item: T = item
    def top(self) -> T: ...
    def again(self) -> Self: ...
class Cats(Tray[Cat]): pass
@dataclass
class Cell[U]:
    value: U
def first(items: Iterable[T]) -> T: ...
def make(cls: type[T]) -> T: ...
def bounded(cat: C) -> C:
    cat  #: Cat
@overload
def flip(x: Cat) -> Dog: ...
@overload
def flip(x: Dog) -> Cat: ...
def flip(x): ...
class Source:
    def __iter__(self):
        yield Dog()
Tray(Dog()).top()  #: Dog
Tray[Cat](unknown).item  #: Cat
Cats(unknown).again()  #: Cats
Cats(unknown).top()  #: Cat
Cell(Dog()).value  #: Dog
first([Cat()])  #: Cat
first(Source())  #: Dog
first(unknown)  #: ?
make(Dog)  #: Dog
flip(Dog())  #: Cat
flip(unknown)  #: Cat | Dog
`);
});

test("a project's stub describes its source", () => {
  checkTypes(
    `
import store
store.load()  #: Store
store.load().cat  #: Cat
`,
    {
      "store.py": "class Store:\n    def __init__(self, x): self.cat = x\ndef load(): return eval('')\n",
      "store.pyi": "from pets import Cat\nclass Store:\n    cat: Cat\ndef load() -> Store: ...\n",
    },
  );
});

test("docstrings add values, and comments declare them", () => {
  checkTypes(`
class Base:
    """:type friend: Dog"""
    def visit(self, a, b, c, d):
        """
        :type a: list[pets.Cat]
        :param Dog b: a dog
        @type c: (str, int) -> Cat
        :type d: collections.Iterable[Cat | Dog]
        :rtype: dict[str, Cat]
        """
class Sub(Base):
    def visit(self, a, b, c, d):
        a[0]  #: Cat | ?
        b  #: Dog | ?
        c()  #: Cat | ?
        next(iter(d))  #: Cat | Dog | ?
        self.friend  #: Dog | ?
        pet = None  # type: Cat
        pet  #: Cat
def numpy(a, b):
    """Text.

    Parameters
    ----------
    a : list of Cat, optional
        b : Cat
    b : Dog or None
    """
    a[0]  #: Cat | ?
    b  #: Cat | Dog | None
def old(a, b):
    # type: (Cat, List[Dog]) -> Dog
    b[0]  #: Dog
numpy(unknown, Cat())
Base().visit(*unknown)["a"]  #: Cat | ?
old(1, 2)  #: Dog
`);
});
