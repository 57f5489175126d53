/** What inference knows of an expression: the values that it may have, and whether that is all of them. */
import type { ClassDef, Expression, FunctionDef, Lambda, Node } from "../../syntax/ast.ts";
import type { PyClass } from "../classes/class.ts";
import { perObject } from "../memo.ts";
import type { PyModule } from "../modules/module.ts";
import type { Arguments, Context } from "./context.ts";

export interface Type {
  readonly values: readonly Value[];
  /** It may also be something that could not be told. A type is closed only when the evidence is complete. */
  readonly isOpen: boolean;
}

/** The code that made an object. What the object holds is worked out from it, and only when asked for. */
export interface Origin {
  /** A display, a comprehension, the call of a class, or a generator or coroutine function. */
  readonly node: Expression | FunctionDef | ClassDef;
  readonly context: Context;
  /** What the class was called with. Where Python or a library made the call, `node` is the class. */
  readonly args?: Arguments;
}

/** `None` is an instance of `NoneType`. */
export interface Instance {
  readonly kind: "instance";
  readonly cls: PyClass;
  /** When false it may be of a subclass, as `self` or anything annotated may. */
  readonly isExact: boolean;
  /** One for each type parameter of the class. */
  readonly args?: readonly Type[];
  /** The items of a tuple whose length is known. */
  readonly items?: readonly Type[];
  readonly origin?: Origin;
}

export interface ClassValue {
  readonly kind: "class";
  readonly cls: PyClass;
  readonly isExact: boolean;
  /** As in `Box[int]`. */
  readonly args?: readonly Type[];
}

export interface FunctionValue {
  readonly kind: "function";
  readonly node: FunctionDef | Lambda;
  /** What a bound method passes as its first argument. */
  readonly receiver?: Value;
  /** The call in which it was defined. */
  readonly closure?: Context;
  /** The function as its own decorators receive it. */
  readonly isUndecorated?: boolean;
}

export interface ModuleValue {
  readonly kind: "module";
  readonly module: PyModule;
}

export interface SuperValue {
  readonly kind: "super";
  readonly after: PyClass;
  readonly receiver: Value;
}

/** Something of which only the signature is known, as `Callable[[A], T]` declares. */
export interface CallableValue {
  readonly kind: "callable";
  /** As they are declared: putting types in the place of type variables drops them. */
  readonly parameters?: readonly Type[];
  readonly result: Type;
}

/** What `functools.partial` makes. */
export interface PartialValue {
  readonly kind: "partial";
  readonly callee: Type;
  readonly args: Arguments;
}

/** A type variable, or with no node `Self`. It stands only in declared types, never in what `typeOf` gives. */
export interface TypeVariable {
  readonly kind: "variable";
  /** The `TypeParam`, or the call of `TypeVar`. */
  readonly node: Node | undefined;
  /** It stands for the class, as in `type[T]`. */
  readonly isClass?: boolean;
}

export type Value =
  Instance | ClassValue | FunctionValue | ModuleValue | SuperValue | CallableValue | PartialValue | TypeVariable;

export const UNKNOWN: Type = { values: [], isOpen: true };

/** The type of code that never gives a value. */
export const NEVER: Type = { values: [], isOpen: false };

/** A union with more values than this forgets what its instances hold, and then its last values. */
const MOST_VALUES = 48;
/** Type arguments nested deeper than this are unknown. */
const DEEPEST = 5;

export function only(value: Value): Type {
  return { values: [value], isOpen: false };
}

export function opened(type: Type, isOpen = true): Type {
  return type.isOpen || !isOpen ? type : { values: type.values, isOpen };
}

export function isNever(type: Type): boolean {
  return type.values.length === 0 && !type.isOpen;
}

/** An instance of the class or of a subclass. It is unknown when the class is. */
export function instanceOf(cls: PyClass | undefined, args?: readonly Type[]): Type {
  if (!cls) return UNKNOWN;
  return only({ kind: "instance", cls, isExact: false, args: args?.map(shallow) });
}

export function exactInstanceOf(cls: PyClass | undefined, origin?: Origin): Type {
  return cls ? only({ kind: "instance", cls, isExact: true, origin }) : UNKNOWN;
}

function depthOf(type: Type): number {
  let deepest = 0;
  for (const value of type.values) {
    const inner = value.kind === "instance" ? (value.items ?? value.args) : value.kind === "callable" && [value.result];
    for (const each of inner || []) deepest = Math.max(deepest, depthOf(each));
  }
  return deepest + 1;
}

/** The type, fit to be an argument of another. */
export function shallow(type: Type): Type {
  return depthOf(type) > DEEPEST ? UNKNOWN : type;
}

let lastId = 0;

/** A number that stands for an object in keys. */
export const idOf = perObject((_: object): number => ++lastId);

const optionalId = (object: object | undefined) => (object ? idOf(object) : "");
const keysOf = (types: readonly Type[] | undefined) => (types ? `[${types.map(typeKey).join()}]` : "");

/** Equal for values that are alike in every way. */
export const valueKey = perObject((value: Value): string => {
  switch (value.kind) {
    case "instance": {
      const made = value.origin
        ? `@${idOf(value.origin.node)}.${value.origin.args?.key ?? idOf(value.origin.context)}`
        : "";
      return `${value.isExact ? "I" : "i"}${idOf(value.cls)}${made}${keysOf(value.args)}/${keysOf(value.items)}`;
    }
    case "class":
      return `${value.isExact ? "C" : "c"}${idOf(value.cls)}${keysOf(value.args)}`;
    case "function": {
      const bound = value.receiver ? valueKey(value.receiver) : "";
      return `${value.isUndecorated ? "F" : "f"}${idOf(value.node)}.${optionalId(value.closure)}(${bound})`;
    }
    case "module":
      return `m${idOf(value.module)}`;
    case "super":
      return `s${idOf(value.after)}(${valueKey(value.receiver)})`;
    case "callable":
      return `r${keysOf(value.parameters)}(${typeKey(value.result)})`;
    case "partial":
      return `p(${typeKey(value.callee)})${value.args.key}`;
    case "variable":
      return `${value.isClass ? "V" : "v"}${optionalId(value.node)}`;
  }
});

export function typeKey({ values, isOpen }: Type): string {
  return values.map(valueKey).sort().join("|") + (isOpen ? "?" : "");
}

/** The value with nothing that ties it to one place in the code. */
export function generalized(value: Value): Value {
  return value.kind === "instance" ? { kind: "instance", cls: value.cls, isExact: value.isExact } : value;
}

function distinct(values: readonly Value[]): Value[] {
  return [...new Map(values.map((value) => [valueKey(value), value])).values()];
}

/** Objects of one class that were made in several places become one, which stands for all that the class makes. */
function merged(values: Value[]): Value[] {
  const counts = new Map<PyClass, number>();
  const isMergeable = (value: Value): value is Instance =>
    value.kind === "instance" && !value.args && !value.cls.isStandard;
  for (const value of values) if (isMergeable(value)) counts.set(value.cls, (counts.get(value.cls) ?? 0) + 1);
  const isRepeated = (value: Value) => isMergeable(value) && value.origin && counts.get(value.cls) !== 1;
  return values.some(isRepeated)
    ? distinct(values.map((each) => (isRepeated(each) ? generalized(each) : each)))
    : values;
}

export function union(types: readonly Type[]): Type {
  const parts = types.filter((type) => !isNever(type));
  if (parts.length <= 1) return parts[0] ?? NEVER;
  const isOpen = parts.some((type) => type.isOpen);
  let values = merged(distinct(parts.flatMap((type) => type.values)));
  if (values.length > MOST_VALUES) values = distinct(values.map(generalized));
  return values.length > MOST_VALUES ? { values: values.slice(0, MOST_VALUES), isOpen: true } : { values, isOpen };
}

/** The union of what each value gives. It is open if `type` is. */
export function mapValues(type: Type, each: (value: Value) => Type): Type {
  return opened(union(type.values.map(each)), type.isOpen);
}

export function filterValues(type: Type, keep: (value: Value) => boolean): Type {
  const values = type.values.filter(keep);
  return values.length === type.values.length ? type : { values, isOpen: type.isOpen };
}

export function isNone(value: Value): boolean {
  return value.kind === "instance" && value.cls.name === "NoneType" && value.cls.isStandard;
}
