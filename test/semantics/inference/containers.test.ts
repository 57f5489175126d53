import { test } from "node:test";
import { checkTypes } from "./typed.ts";

test("containers hold what they are made with", () => {
  checkTypes(`
import collections
def use():
    cats = [Cat()]
    dogs = {"rex": Dog()}
    cats[1:]  #: list[Cat]
    dogs.get("rex")  #: Dog | None
    dogs.get("rex", 1)  #: Dog | int
    for name, dog in dogs.items():
        dog  #: Dog
    for index, (cat, dog) in enumerate(zip(cats, dogs.values())):
        index  #: int
        cat  #: Cat
        dog  #: Dog
    sorted(cats, key=lambda each: each.purr())  #: list[Cat]
    {cat: 1 for cat in cats}  #: dict[Cat, int]
    cats + [Dog()]  #: list[Cat | Dog]
    max(cats)  #: Cat
    next(iter(dogs))  #: str
    next(reversed(cats))  #: Cat
    dict(a=Cat())  #: dict[str, Cat]
    dict([(1, Cat())])  #: dict[int, Cat]
    list(map(lambda each: Dog(), cats))  #: list[Dog]
    collections.deque(cats).popleft()  #: Cat
    collections.defaultdict(Dog)["a"]  #: Dog
    (*cats, 1)  #: tuple[Cat | int]
`);
});

test("containers hold what is added later, wherever they are handed", () => {
  checkTypes(`
def fill(into):
    into.append(Dog())
def harvest():
    basket = []
    basket.append(Cat())
    return basket
def use():
    more = harvest()
    fill(more)
    more[0]  #: Cat | Dog
    seen = set()
    seen.add(Cat())
    seen  #: set[Cat]
    table = {}
    table["a"] = Dog()
    table.setdefault(1, Cat())
    table  #: dict[int | str, Cat | Dog]
class Shelf:
    def __init__(self):
        self.things = []
    def put(self, thing):
        self.things.append(thing)
shelf = Shelf()
shelf.put(Cat())
shelf.things.extend([Dog()])
shelf.things.pop()  #: Cat | Dog
`);
});

test("a container that unknown code gets may hold anything", () => {
  checkTypes(`
def use(unknown):
    cats = [Cat()]
    unknown(cats)
    cats[0]  #: Cat | ?
    inner = [Cat()]
    outer = [inner]
    inner[0]  #: Cat | ?
`);
});

test("the standard library's stubs give results", () => {
  checkTypes(`
import copy, datetime, importlib, os, re, sys
from pathlib import Path
(Path("a") / "b").read_text().splitlines()[0]  #: str
open("a").read()  #: str
open("a", "rb").read()  #: bytes
re.compile("a").match("a").group(0)  #: str
os.path.join("a", "b")  #: str
os.environ["A"]  #: str
sys.argv[0]  #: str
datetime.datetime.now() - datetime.datetime.now()  #: timedelta
copy.deepcopy(Cat())  #: Cat
importlib.import_module("pets").Cat()  #: Cat
getattr(Cat(), "purr")()  #: int
1 / 2  #: float
"a%s" % unknown  #: str
2 * unknown  #: int | ?
abs(-1)  #: int
`);
});
