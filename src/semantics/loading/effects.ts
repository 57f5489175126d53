/**
 * Whether loading a module does something that can be seen from outside it: output, or a change to another module's
 * state, as a registry or a patch makes. Building its own constants, functions and classes does not count.
 */

import type {
  Alias,
  Call,
  ClassDef,
  Expression,
  FunctionDef,
  Module,
  Name,
  Node,
  Statement,
} from "../../syntax/ast.ts";
import { uncalled } from "../../syntax/uses.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile, textOf } from "../../workspace/source-file.ts";
import { classReceivedAs } from "../classes/members.ts";
import { memoized, perSnapshot } from "../memo.ts";
import { definitionsOf, entitiesAt } from "../modules/globals.ts";
import { PyModule } from "../modules/module.ts";
import { spelledName } from "../modules/qualified-names.ts";
import { lastName } from "../scopes/annotations.ts";
import { boundToken } from "../scopes/bindings.ts";
import { scopeInside, Variable } from "../scopes/scope.ts";
import { isRead, tokensOf, variableOf } from "../scopes/variables.ts";
import { registriesOf } from "./registries.ts";
import { functionsRunBy, moduleOfImport, walkRunning } from "./steps.ts";
import { chainFrom } from "./submodules.ts";

const MUTATORS = /^(append|appendleft|add|update|extend|insert|setdefault|pop|remove|clear|discard|write|register\w*)$/;
const REGISTERS = /register|receiver|route|listen|subscribe|hookimpl|^(task|shared_task|connect)$/;
/** Methods of loggers, threads and files, which act beyond the module that made the object. */
const REACHES_OUT = /^(info|warning|error|critical|addHandler|setLevel|start|write_text|write_bytes|mkdir)$/;
const OUTPUT = /^(builtins\.print|pprint\.pprint|sys\.std(out|err)\.write)$/;
const ACTING_BUILTINS = /^builtins\.(input|exec|exit|quit|breakpoint|__import__)$/;
const QUIET_CALLS = /^(builtins|functools|typing|inspect|operator|itertools|re|copy|abc|collections|dataclasses)\./;

/** Modules outside the project that are imported for what their loading does. */
const ACTING_LIBRARIES =
  /^(this|antigravity|readline|rlcompleter|site|sitecustomize|usercustomize|__hello__|setuptools|pyximport|gevent\.monkey|mpl_toolkits\.mplot3d|\w+\.(autoload|autoinit|auto|enable\w*)|sklearn\.experimental)$/;

export function isActingLibrary(dottedName: string): boolean {
  return ACTING_LIBRARIES.test(dottedName);
}

/** The name from which `a.b[c].d` starts. */
export function rootName(node: Expression): Name | undefined {
  let root = node;
  while (root.kind === "Attribute" || root.kind === "Subscript") root = root.value;
  return root.kind === "Name" ? root : undefined;
}

export interface LoadEffect {
  /** The code that acts. It may be in a function that is called. */
  readonly node: Node;
  /** Output and `ordered` changes, as to a list, show their order. `keyed` ones set an item or an attribute. */
  readonly kind: "output" | "ordered" | "keyed";
  /** The file whose own global it changes, if that is all that it does. */
  readonly within?: SourceFile | undefined;
  /** The globals whose value or contents it changes, where those can be told. */
  readonly state?: readonly Variable[];
}

/** A change to what `target` names. There is none if it starts from a local, unless that leads to a class's own table. */
function change(
  snapshot: Snapshot,
  node: Node,
  target: Expression | undefined,
  kind: LoadEffect["kind"],
): LoadEffect[] {
  const root = target && rootName(target);
  const variable = root && variableOf(root);
  if (!target || !root || (!variable && entitiesAt(snapshot, root).length === 0)) return [];
  const isOwn = variable?.bindings.every((binding) => binding.kind !== "import");
  if (isOwn && variable?.scope.kind !== "module") {
    const owner = classSharing(root);
    return owner ? [{ node, kind: "keyed", within: fileOf(owner) }] : [];
  }
  const state = stateNamedBy(snapshot, node.kind === "Attribute" ? node : target);
  return [{ node, kind, state, within: isOwn ? fileOf(root) : undefined }];
}

/** For the `self` or `cls` of `self.known`, the class whose body makes that object for all of its instances. */
function classSharing(root: Name): ClassDef | undefined {
  const { parent } = root;
  const owner = classReceivedAs(root);
  if (!owner || parent.kind !== "Attribute" || parent.context !== "load") return undefined;
  const isMade = scopeInside(owner)
    .lookupOwn(parent.attr.id)
    ?.bindings.some(
      ({ node }) =>
        (node.kind === "Assign" || node.kind === "AnnAssign") && /^(List|Dict|Set|Call)$/.test(node.value?.kind ?? ""),
    );
  return isMade && !/cache|memo/i.test(parent.attr.id) ? owner : undefined;
}

/** An import in a function, of a module of the project, whose name nothing uses. */
function isForItsEffect(snapshot: Snapshot, alias: Alias): boolean {
  const token = boundToken(alias);
  const variable = token && variableOf(token);
  return !!variable && !tokensOf(variable).some(isRead) && moduleOfImport(snapshot, alias)?.origin === "project";
}

/** The method adds to a container that its object holds. */
function fillsItsObject(method: FunctionDef): boolean {
  let fills = false;
  walkRunning(method, method.body, (node) => {
    const isItem = node.kind === "Subscript" && node.context === "store";
    const isMutator = node.kind === "Attribute" && node.parent.kind === "Call" && MUTATORS.test(node.attr.id);
    const root = isItem || isMutator ? rootName(node) : undefined;
    fills ||= root !== undefined && classReceivedAs(root) !== undefined && !/cache|memo/i.test(textOf(node));
  });
  return fills;
}

/** The global variables that `a.b[c].d` is in, or is. Functions, classes and modules are not state. */
export function stateNamedBy(snapshot: Snapshot, node: Expression): Variable[] {
  const root = rootName(node);
  return (root ? chainFrom(root) : [])
    .flatMap((link) => definitionsOf(snapshot, entitiesAt(snapshot, link)))
    .filter((entity) => entity instanceof Variable)
    .filter(
      ({ scope, bindings }) =>
        scope.kind === "module" && bindings.some(({ kind }) => kind === "assignment" || kind === "declaration"),
    );
}

function effectsOfRunning(
  snapshot: Snapshot,
  owner: Module | FunctionDef,
  statements: readonly Statement[],
): LoadEffect[] {
  const found = new Set<LoadEffect>();
  walkRunning(owner, statements, (node) => {
    for (const effect of effectsOfNode(snapshot, node, owner)) found.add(effect);
  });
  return [...found];
}

const callTables = perSnapshot(() => new Map<Node, readonly LoadEffect[]>());

function effectsOfCalling(snapshot: Snapshot, called: Node): readonly LoadEffect[] {
  const table = callTables(snapshot);
  if (called.kind === "FunctionDef" && !table.has(called)) {
    // A recursive call adds nothing.
    table.set(called, []);
    table.set(called, effectsOfRunning(snapshot, called, called.body));
  }
  return table.get(called) ?? [];
}

function effectsOfNode(snapshot: Snapshot, node: Node, owner: Module | FunctionDef): readonly LoadEffect[] {
  switch (node.kind) {
    case "Attribute":
    case "Subscript":
      return node.context === "load" ? [] : change(snapshot, node, node.value, "keyed");
    case "Name":
      // At the top level, only `+=` on an imported object does more than bind a name.
      if (owner.kind === "Module" && node.parent.kind === "AugAssign" && node.context === "store")
        return change(snapshot, node, node, "ordered").filter(({ state }) =>
          state?.some((each) => fileOf(each.scope.node) !== fileOf(node)),
        );
      return node.context === "load" || owner.kind === "Module" ? [] : change(snapshot, node, node, "ordered");
    case "Raise":
      return node.parent.kind === "Module" ? [{ node, kind: "ordered" }] : [];
    case "Call":
      return [
        ...functionsRunBy(snapshot, node.func).flatMap((called) => effectsOfCalling(snapshot, called)),
        ...effectsOfCall(snapshot, node, owner),
      ];
    case "Decorator": {
      const maker = uncalled(node.value);
      const called = functionsRunBy(snapshot, maker);
      const inner = node.value.kind === "Call" ? called.flatMap(({ body }) => body) : [];
      const registers =
        isMethodOfObject(snapshot, maker) || (called.length === 0 && REGISTERS.test(lastName(maker) ?? ""));
      return [
        ...[...called, ...inner].flatMap((each) => effectsOfCalling(snapshot, each)),
        ...(registers ? change(snapshot, node, maker, "keyed") : []),
      ];
    }
    case "ClassDef":
      return registriesOf(snapshot, node).map((within) => ({ node, kind: "keyed", within }));
    case "Alias":
      return owner.kind !== "Module" && isForItsEffect(snapshot, node) ? [{ node, kind: "keyed" }] : [];
    default:
      return [];
  }
}

/** What a call does, apart from running the project's own functions. */
function effectsOfCall(snapshot: Snapshot, node: Call, owner: Module | FunctionDef): LoadEffect[] {
  const { func, args } = node;
  const name = spelledName(snapshot, func) ?? "";
  const last = lastName(func) ?? "";
  const isOwn = functionsRunBy(snapshot, func).length > 0;
  const isDropped = node.parent.kind === "Expr";
  if (!isOwn && OUTPUT.test(name)) return [{ node, kind: "output" }];
  const writes = name === "builtins.open" && args[1]?.kind === "Constant" && /[wax+]/.test(args[1].value);
  const reachesOut = isDropped && owner.kind === "Module" && func.kind === "Attribute" && REACHES_OUT.test(last);
  if (!isOwn && (writes || reachesOut || ACTING_BUILTINS.test(name))) return [{ node, kind: "ordered" }];
  if (/^builtins\.(setattr|delattr)$/.test(name)) return change(snapshot, node, args[0], "keyed");
  if (name === "builtins.next") return change(snapshot, node, args[0], "ordered");
  if (QUIET_CALLS.test(name)) return [];
  // A function that is called for no result may change the objects that it is given.
  const given =
    isOwn && isDropped && owner.kind === "Module" ? args.filter((each) => stateNamedBy(snapshot, each).length > 0) : [];
  if (given.length > 0 && !isMethodOfObject(snapshot, func))
    return given.flatMap((each) => change(snapshot, node, each, "ordered"));
  const isMutator = MUTATORS.test(last);
  if (!isDropped && !isMutator && isOwn && isMethodOfObject(snapshot, func))
    return functionsRunBy(snapshot, func).some(fillsItsObject) ? change(snapshot, node, func, "keyed") : [];
  const acts = isMethodOfObject(snapshot, func)
    ? isDropped || isMutator
    : isDropped && !isOwn && (owner.kind === "Module" || !name.startsWith("warnings."));
  return acts
    ? change(snapshot, node, func, /^(add|update|setdefault|discard|register\w*)$/.test(last) ? "keyed" : "ordered")
    : [];
}

/** `app.route` or `sys.path.insert`, but not a function of a module. */
function isMethodOfObject(snapshot: Snapshot, func: Expression): boolean {
  if (func.kind !== "Attribute") return false;
  const owners = definitionsOf(snapshot, entitiesAt(snapshot, func.value));
  const mutates = MUTATORS.test(func.attr.id);
  if (owners.length === 0) return mutates;
  return owners.some(
    (each) => !(each instanceof PyModule) && each.bindings.some(({ kind }) => kind !== "class" || mutates),
  );
}

/** What one top-level statement does besides binding names. Changes to the objects of its own module count too. */
export const effectsIn = memoized((snapshot, statement: Statement): readonly LoadEffect[] =>
  effectsOfRunning(snapshot, fileOf(statement).module, [statement]),
);

/** What one top-level statement does beyond its own module. */
export function outsideEffectsIn(snapshot: Snapshot, statement: Statement): LoadEffect[] {
  return effectsIn(snapshot, statement).filter(({ within }) => within !== fileOf(statement));
}

/** Where a project module's own top-level code first acts on the world. Its imports are not looked at. */
export const loadEffectOf = memoized((snapshot, module: PyModule): Statement | undefined => {
  const file = module.origin === "project" && module.sourcePath ? module.file : undefined;
  return file?.module.body.find((statement) => outsideEffectsIn(snapshot, statement).length > 0);
});
