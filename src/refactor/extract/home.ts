/** Where an extracted function goes, and how it is reached from there. */
import { type Code, joined, type NewBinding, nameFor } from "../../edits/code.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { methodKind } from "../../semantics/classes/members.ts";
import { classesOf } from "../../semantics/effects/natures.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { topStatementOf } from "../../semantics/loading/timing.ts";
import { lastName, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { type Scope, scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import { owningClass, tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { ClassDef, FunctionDef, NameToken, Node, Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { blockOf, contains, enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { Piece } from "./piece.ts";

export type MethodChoice = "auto" | "staticmethod" | "classmethod";

export interface Home {
  /** A `nested` function stands inside the host, and shares its variables. */
  readonly kind: "function" | "nested" | "instance" | "class" | "static";
  readonly side: "before" | "after";
  readonly statement: Statement;
  /** The class of a method. */
  readonly owner?: ClassDef;
}

/** The `self` or `cls` of a method, if it is that all the way through. */
export function receiverOf(snapshot: Snapshot, host: Node): Variable | undefined {
  if (host.kind !== "FunctionDef" || /^(function|static)$/.test(methodKind(snapshot, host))) return undefined;
  return steadyFirstParameter(host);
}

/** What a bare `super()` is bound to. `__new__` is static, and has that all the same. */
export function superReceiverOf(snapshot: Snapshot, host: Node): Variable | undefined {
  const isNew = host.kind === "FunctionDef" && host.name.id === "__new__" && owningClass(host);
  return isNew ? steadyFirstParameter(host) : receiverOf(snapshot, host);
}

function steadyFirstParameter({ params }: FunctionDef): Variable | undefined {
  const [first] = params.items;
  const variable = first && /^(ordinary|positional_only)$/.test(first.mode) ? variableOf(first.name) : undefined;
  return variable?.bindings.length === 1 ? variable : undefined;
}

/** `Outer.Inner`, as the methods of `Inner` can name it. Undefined if the name may come to mean something else. */
export function classPath(owner: ClassDef): Code | undefined {
  const outer = owningClass(owner);
  if (variableOf(owner.name)?.bindings.length !== 1) return undefined;
  const path = outer && classPath(outer);
  return outer ? path && joined([path, owner.name.id], ".") : nameFor(owner.name);
}

/** The class's body calls it, or decorates with it, while there is no class yet. */
function runsInClassBody(method: FunctionDef): boolean {
  const variable = variableOf(method.name);
  const runs = ({ parent }: NameToken, token: Node) =>
    parent.kind === "Decorator" || (parent.kind === "Call" && parent.func === token);
  return variable !== undefined && tokensOf(variable).some((token) => runs(token, token));
}

/** Its first argument may be no instance: a decorator chooses it, or another class borrows the method. */
function mayGetStrangers(snapshot: Snapshot, method: FunctionDef, owner: ClassDef): boolean {
  if (methodKind(snapshot, method) === "class") return false;
  if (method.decorators.length > 0 && /^(cls|klass)$/.test(method.params.items[0]?.name.id ?? "")) return true;
  const files = snapshot.filesMentioning(owner.name.id).flatMap((path) => snapshot.file(path) ?? []);
  return files
    .filter(({ text }) => text.includes(`${owner.name.id}.${method.name.id}`))
    .flatMap((file) => tokensSpelled(file, method.name.id))
    .some(({ parent: use }) => {
      if (use.kind !== "Attribute" || lastName(use.value) !== owner.name.id) return false;
      const user = enclosing(use, "ClassDef");
      if (user && classOf(snapshot, user).mro.includes(classOf(snapshot, owner))) return false;
      const first = use.parent.kind === "Call" && use.parent.func === use ? use.parent.args[0] : undefined;
      if (!first) return frameAround(use).kind === "ClassDef";
      return classesOf(snapshot, first).some(({ mro }) => !mro.includes(classOf(snapshot, owner)));
    });
}

/** One of its decorators calls it on the spot, before anything that follows it is defined. */
export function runsWhenDefined(snapshot: Snapshot, definition: FunctionDef | ClassDef): boolean {
  const callsItsArgument = (node: Node): boolean => {
    if (node.kind !== "FunctionDef" || !snapshot.isProject(fileOf(node).path)) return false;
    const parameters = node.params.items.flatMap(({ name }) => variableOf(name) ?? []);
    return parameters
      .flatMap(tokensOf)
      .some((token) => token.parent.kind === "Call" && token.parent.func === token && frameAround(token) === node);
  };
  return definition.decorators.some(({ value }) =>
    typeOf(snapshot, value).values.some((each) => each.kind === "function" && callsItsArgument(each.node)),
  );
}

function beside(snapshot: Snapshot, host: FunctionDef): Pick<Home, "side" | "statement"> {
  if (runsWhenDefined(snapshot, host)) return { side: "before", statement: host };
  // A property's accessors stay together.
  const block = blockOf(host);
  let index = block.indexOf(host);
  const continues = (next: Statement | undefined) =>
    next?.kind === "FunctionDef" && next.name.id === host.name.id && next.decorators.length > 0;
  while (continues(block[index + 1])) index++;
  return { side: "after", statement: block[index] ?? host };
}

/** At module level: after the outermost definition, or before code that runs as the module loads. */
export function globalHome(snapshot: Snapshot, node: Exclude<Node, { kind: "Module" }>): Home {
  const statement = topStatementOf(node);
  let frame = frameAround(node);
  let isDeferred = false;
  for (; frame.kind !== "Module"; frame = frameAround(frame)) {
    if (frame.kind === "FunctionDef") isDeferred = !runsInClassBody(frame) || !owningClass(frame);
  }
  const isDefinition = statement.kind === "FunctionDef" || statement.kind === "ClassDef";
  const follows = isDeferred && isDefinition && !runsWhenDefined(snapshot, statement);
  return { kind: "function", side: follows ? "after" : "before", statement };
}

export function nestedHome({ host, nodes }: Piece): Home | undefined {
  const statement =
    host.kind === "FunctionDef" ? host.body.find((each) => contains(outerSpan(each), nodes[0])) : undefined;
  return statement && { kind: "nested", side: "before", statement };
}

export function homeFor(snapshot: Snapshot, piece: Piece, isGlobal: boolean, choice: MethodChoice): Home {
  const { host } = piece;
  const atTop = () => globalHome(snapshot, "kind" in piece.range ? piece.range : piece.range[0]);
  if (isGlobal || host.kind !== "FunctionDef") return atTop();
  const owner = owningClass(host);
  if (!owner) return { kind: "function", ...beside(snapshot, host) };
  // Looking the new method up would run `__getattribute__` again.
  if (runsInClassBody(host) || host.name.id === "__getattribute__") return atTop();
  // One more method would ask more of every class that fits the protocol.
  if (choice === "auto" && classOf(snapshot, owner).isProtocol) return atTop();
  const receiver = receiverOf(snapshot, host);
  const own =
    !receiver || mayGetStrangers(snapshot, host, owner)
      ? "static"
      : methodKind(snapshot, host) === "class"
        ? "class"
        : "instance";
  const kind = choice === "auto" ? own : choice === "staticmethod" ? "static" : "class";
  const needsPath = kind === "static" || kind !== own;
  return needsPath && !classPath(owner) ? atTop() : { kind, owner, ...beside(snapshot, host) };
}

/** The variable that the new method gets as its own first parameter, for a piece of `host`. */
export function boundReceiver(snapshot: Snapshot, { kind }: Home, host: Node): Variable | undefined {
  const receiver = receiverOf(snapshot, host);
  const isClass = host.kind === "FunctionDef" && methodKind(snapshot, host) === "class";
  return kind === (isClass ? "class" : "instance") ? receiver : undefined;
}

/** What a piece of `host` calls. */
export function calleeFor(snapshot: Snapshot, home: Home, host: Node, name: NewBinding): Code {
  const receiver = boundReceiver(snapshot, home, host);
  const holder = receiver ? nameFor(receiver) : home.owner && classPath(home.owner);
  return holder ? joined([holder, name.name], ".") : nameFor(name);
}

/** The new function can name the variable without being given it. */
export function isVisibleFrom({ statement }: Home, variable: Variable): boolean {
  if (variable.scope.kind === "class") return false;
  for (let scope: Scope | undefined = scopeOf(statement); scope; scope = scope.parent)
    if (scope === variable.scope) return true;
  return false;
}
