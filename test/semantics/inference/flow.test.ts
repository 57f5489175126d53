import { test } from "node:test";
import { checkTypes } from "./typed.ts";

test("a name has the values of the assignments that reach it", () => {
  checkTypes(`
import missing
pet = Cat()
pet  #: Cat
pet = Dog()
pet  #: Dog
if missing.flag:
    pet = None
pet  #: Dog | None
missing.flag  #: ?
first, (second, *rest) = Cat(), (Dog(), 1, 2)
second  #: Dog
rest  #: list[int]
count = 0
for each in [Cat()]:
    count += 1.5
count  #: float | int
(found := Cat()) and found  #: Cat
try:
    pass
except (KeyError, OSError) as error:
    error  #: KeyError | OSError
`);
});

test("a function sees every value of a global, also one set from another module", () => {
  checkTypes(
    `
current = None
def start():
    global current
    current = Cat()
def read():
    current  #: Cat | Dog | None
`,
    { "other.py": "import main, pets\nmain.current = pets.Dog()\n" },
  );
});

test("a loop that feeds a name back to itself settles", () => {
  checkTypes(`
class Link:
    def __init__(self):
        self.next = End()
class End:
    def __init__(self):
        self.next = None
node = Link()
while node:
    node  #: End | Link
    node = node.next
`);
});

test("tests narrow names and attributes", () => {
  checkTypes(`
from typing import TypeGuard
def is_cat(x) -> TypeGuard[Cat]: ...
def visit(pet, maybe: Cat | Dog | None):
    pet  #: ?
    if isinstance(pet, (Cat, Dog)):
        pet  #: Cat | Dog
    if type(pet) is Dog:
        pet  #: Dog
    if is_cat(pet):
        pet  #: Cat
    if isinstance(pet.friend, Cat):
        pet.friend  #: Cat
    pet.friend  #: Cat | ?
    if maybe is None:
        return
    maybe  #: Cat | Dog
    if not isinstance(maybe, Cat):
        maybe  #: Dog
    [each for each in pet if isinstance(each, Cat)][0]  #: Cat
    assert isinstance(pet, Dog)
    pet  #: Dog
`);
});

test("a test against an abstract class leaves the type open", () => {
  checkTypes(`
from collections.abc import Sized
def size(thing):
    if isinstance(thing, Sized):
        thing  #: Sized | ?
`);
});

test("patterns narrow and capture", () => {
  checkTypes(`
from dataclasses import dataclass
@dataclass
class Pair:
    left: Cat
    right: Dog
def visit(thing: Pair | list[Dog] | None):
    match thing:
        case Pair(first, right=second):
            first  #: Cat
            second  #: Dog
        case None:
            pass
        case list() as dogs:
            dogs[0]  #: Dog
`);
});

test("long chains and endless recursion end", () => {
  const ladder = Array.from({ length: 900 }, (_, index) => `    elif x is None: y = ${index}`).join("\n");
  const aliases = Array.from({ length: 1000 }, (_, index) => `a${index + 1} = a${index}`).join("\n");
  checkTypes(`
${Array(1500).fill("1").join(" + ")}  #: int
Cat()${".next()".repeat(700)}  #: ?
a0 = Cat()
${aliases}
a1000  #: ?
a3  #: Cat
def forever(x):
    return forever([x])
forever(1)  #: ?
def climb(x):
    if x: pass
${ladder}
    elif isinstance(x, Cat):
        x  #: Cat
class A(B): pass
class B(A): pass
B().x  #: ?
`);
});
