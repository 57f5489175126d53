/** What a call runs, as far as that can be told. */

import type { Attribute, Call, ClassDef, Expression, FunctionDef, Lambda, Node } from "../../syntax/ast.ts";
import { uncalled } from "../../syntax/uses.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import { bindArguments } from "../calls/arguments.ts";
import { callTargets } from "../calls/targets.ts";
import type { PyClass } from "../classes/class.ts";
import { findMember } from "../classes/members.ts";
import { fallsThrough, type Jump, jumpsOutOf, suspensionsIn } from "../flow/range.ts";
import { typeOf } from "../inference/type-of.ts";
import { modulesNamedBy } from "../modules/globals.ts";
import { spelledName } from "../modules/qualified-names.ts";
import { lastName } from "../scopes/annotations.ts";
import type { Variable } from "../scopes/scope.ts";
import { storedName, variableOf } from "../scopes/variables.ts";
import { methodsNamed, methodsOn } from "./attributes.ts";
import { functionHabit, type Habit, methodHabit, untypedMethodHabit } from "./library.ts";
import { classesOf, natureOf } from "./natures.ts";

export type Callee =
  | { readonly kind: "library"; readonly habit: Habit; readonly receiver?: Expression }
  | { readonly kind: "project"; readonly functions: readonly (FunctionDef | Lambda)[]; readonly constructs: boolean }
  | { readonly kind: "unknown" };

/** The habit of the library function that `func` names. */
export function habitOfFunction(snapshot: Snapshot, func: Expression): Habit | undefined {
  let root = func;
  while (root.kind === "Attribute") root = root.value;
  if (root.kind !== "Name" || variableOf(root)?.bindings.some(({ kind }) => kind !== "import")) return undefined;
  if (modulesNamedBy(snapshot, root).some(({ origin }) => origin === "project")) return undefined;
  const name = spelledName(snapshot, func) ?? "";
  return functionHabit(name) ?? (name.startsWith("builtins.str.") ? methodHabit(lastName(func) ?? "") : undefined);
}

function habitOfMethod(snapshot: Snapshot, receiver: Expression, name: string): Habit | undefined {
  const nature = natureOf(snapshot, receiver);
  if (nature === "unknown") return methodsNamed(snapshot, name).length === 0 ? untypedMethodHabit(name) : undefined;
  const classes = classesOf(snapshot, receiver);
  const isPlain =
    (classes.length > 0 || nature === "container") && classes.every((cls) => !cls.isProject && !/Path$/.test(cls.name));
  return isPlain && nature !== "object" && nature !== "iterator" ? methodHabit(name) : undefined;
}

/** Calling it does nothing but make the object and run the project's own constructors. */
function isPlainClass(cls: PyClass): boolean {
  const isPlain = ({ decorators, keywords }: ClassDef) =>
    keywords.length === 0 && decorators.every(({ value }) => lastName(uncalled(value)) === "dataclass");
  const isHarmless = ({ name }: PyClass) =>
    /^(object|ABC|Generic|Protocol|Sized|Iterable|Container|Collection|Reversible|AbstractSet|(Mutable)?(Mapping|Sequence)|\w*(Error|Exception))$/.test(
      name,
    );
  const hasFactory = ({ node }: PyClass) => fileOf(node).text.slice(node.start, node.end).includes("default_factory");
  return (
    !cls.hasUnknownBase &&
    cls.mro.every((each) => (each.isProject ? isPlain(each.node) && !hasFactory(each) : isHarmless(each)))
  );
}

export function calleeOf(snapshot: Snapshot, call: Call): Callee {
  const { func } = call;
  const habit = habitOfFunction(snapshot, func);
  if (habit) return { kind: "library", habit };
  const method = func.kind === "Attribute" ? habitOfMethod(snapshot, func.value, func.attr.id) : undefined;
  if (method && func.kind === "Attribute") return { kind: "library", habit: method, receiver: func.value };

  const { values, isOpen } = typeOf(snapshot, func);
  if (isOpen || values.length === 0) return { kind: "unknown" };
  if (values.every((value) => value.kind === "class" && value.isExact && isPlainClass(value.cls))) {
    const functions = ["__new__", "__init__", "__post_init__", "__setattr__"].flatMap((name) =>
      methodsOn(snapshot, func, name),
    );
    return { kind: "project", functions, constructs: true };
  }
  const found = callTargets(snapshot, call);
  const functions = found.targets.map((target) => target.function);
  const isOwn = (node: FunctionDef | Lambda) =>
    snapshot.isProject(fileOf(node).path) && !fileOf(node).path.endsWith(".pyi");
  if (found.isOpen || functions.length === 0 || !functions.every(isOwn) || values.some(({ kind }) => kind === "class"))
    return { kind: "unknown" };
  const overrides = func.kind === "Attribute" ? methodsOn(snapshot, func.value, func.attr.id) : [];
  return { kind: "project", functions: [...new Set([...functions, ...overrides])], constructs: false };
}

/** For each function that the call may run, the variable of the named parameter that `argument` fills. */
export function parametersFilledBy(snapshot: Snapshot, call: Call, argument: Node): (Variable | undefined)[] {
  return callTargets(snapshot, call).targets.map(({ function: fn, skipped }) => {
    const parameter = [...bindArguments(fn.params, call, skipped).given].find(([, given]) => given === argument)?.[0];
    return parameter && variableOf(parameter.name);
  });
}

/** The properties that reading, setting or deleting an attribute may run. With no known receiver, all of that name. */
export function propertiesAt(snapshot: Snapshot, receiver: Expression, name: string): FunctionDef[] {
  const isUntold = typeOf(snapshot, receiver).values.length === 0;
  return (isUntold ? methodsNamed(snapshot, name) : methodsOn(snapshot, receiver, name)).filter(({ decorators }) =>
    decorators.some(({ value }) => /property$|^(getter|setter|deleter)$/i.test(lastName(value) ?? "")),
  );
}

/** What an attribute runs where its class holds `property(getter, …)` or an instance of the project's own descriptor. */
export function descriptorMethodsAt(
  snapshot: Snapshot,
  { value, attr }: Attribute,
  context: "load" | "store" | "del",
): (FunctionDef | Lambda)[] {
  const bindings = classesOf(snapshot, value)
    .filter(({ isProject }) => isProject)
    .flatMap((cls) => findMember(snapshot, cls, storedName(attr))?.variable?.bindings ?? []);
  return bindings.flatMap(({ node }) => {
    const made = node.kind === "Assign" || node.kind === "AnnAssign" ? node.value : undefined;
    if (made?.kind !== "Call") return [];
    if (lastName(made.func) !== "property")
      return methodsOn(snapshot, made, { load: "__get__", store: "__set__", del: "__delete__" }[context]);
    const [place, keyword] = ({ load: [0, "fget"], store: [1, "fset"], del: [2, "fdel"] } as const)[context];
    const accessor = made.args[place] ?? made.keywords.find(({ name }) => name?.id === keyword)?.value;
    return (accessor ? typeOf(snapshot, accessor).values : []).flatMap((each) =>
      each.kind === "function" && snapshot.isProject(fileOf(each.node).path) ? each.node : [],
    );
  });
}

/** The project's own context manager shows that it may swallow an exception. */
export function swallowsExceptions(snapshot: Snapshot, manager: Expression): boolean {
  const exits = ["__exit__", "__aexit__"].flatMap((name) => methodsOn(snapshot, manager, name));
  const mayBeTrue = (jump: Jump) => jump.kind === "Return" && jump.value && !/^(None|False)$/.test(textOf(jump.value));
  if (exits.some(({ body }) => jumpsOutOf(body).some(mayBeTrue))) return true;
  const makers = manager.kind === "Call" ? callTargets(snapshot, manager).targets : [];
  return makers
    .flatMap(({ function: fn }) => (fn.kind === "FunctionDef" ? suspensionsIn(fn.body).yields : []))
    .some((pause) => enclosing(pause, "Try")?.handlers.some(({ body }) => fallsThrough(body)));
}
