import { EditBuilder } from "../../edits/builder.ts";
import { type Code, NewBinding, nameFor, plain } from "../../edits/code.ts";
import { copy } from "../../edits/copy.ts";
import { type Place, quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { isPositional } from "../../semantics/calls/arguments.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { frequencyWithin } from "../../semantics/effects/order.ts";
import { reachingBindings } from "../../semantics/flow/reaching.ts";
import { rebindingsOf } from "../../semantics/loading/rebinding.ts";
import { chainFrom } from "../../semantics/loading/submodules.ts";
import { isUnderTypeChecking, runsAtLoad } from "../../semantics/loading/timing.ts";
import { findExpressions } from "../../semantics/matching/match.ts";
import { entitiesAt } from "../../semantics/modules/globals.ts";
import { moduleAt } from "../../semantics/modules/module.ts";
import { symbolOf } from "../../semantics/references/symbol.ts";
import { isInAnnotation } from "../../semantics/scopes/annotations.ts";
import { scopeInside, scopeOf, Variable } from "../../semantics/scopes/scope.ts";
import { boundAt, owningClass, variableOf } from "../../semantics/scopes/variables.ts";
import type { Attribute, Expression, FunctionDef, Name, NameToken, Node } from "../../syntax/ast.ts";
import { nameAt } from "../../syntax/locate.ts";
import { isDunder } from "../../syntax/names.ts";
import { expressionOf } from "../../syntax/uses.ts";
import { ancestors, contains } from "../../syntax/walk.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { type Callers, findCallers } from "../call-sites/callers.ts";
import type { ListItem } from "../call-sites/comma-lists.ts";
import { obstacleToFreezing } from "../call-sites/relocation.ts";
import { hasDecorator } from "../call-sites/uses.ts";
import { defineRefactoring } from "../command.ts";
import { pythonName } from "../name-fields.ts";
import { Resources } from "../resources.ts";
import { parameterCode, parameterList } from "./header.ts";
import type { Slot } from "./layout.ts";

interface Target {
  readonly fn: FunctionDef;
  /** A name, or a chain of attributes that starts at one. */
  readonly value: Name | Attribute;
  readonly root: Name;
}

export const introduceParameter = defineRefactoring({
  name: "introduce_parameter",
  title: "Introduce parameter",
  summary: "Makes the name or attribute chain at the cursor the default of a new last parameter.",
  example: "shop/cart.py:9:20 rate",
  needs: "position",
  questions: { name: pythonName("Parameter name") },
  options: {},
  prepare: chainAtCursor,
  plan: (snapshot, target, { name }) => planParameter(snapshot, target, name),
});

function chainAtCursor(_snapshot: Snapshot, cursor: Place): Target | Refusal {
  const last = nameAt(cursor.file.module, cursor.end > cursor.start ? cursor.end - 1 : cursor.start);
  const value = expressionOf(last);
  let root: Expression | undefined = value;
  while (root?.kind === "Attribute") root = root.value;
  if (!value || root?.kind !== "Name")
    return refuse("Put the cursor on a name, or on a chain such as `a.b.c`.", cursor);
  const fn = [...ancestors(value)].find(
    (each): each is FunctionDef => each.kind === "FunctionDef" && value.start >= each.headerEnd,
  );
  if (!fn) return refuse(`${quote(value)} is not in the body of a function.`, value);
  if (value.context !== "load") return refuse(`${quote(value)} is assigned here, not read.`, value);
  const home = variableOf(root)?.scope;
  if (home && home.kind !== "module" && contains(fn, home.node))
    return refuse(
      `\`${root.id}\` belongs to \`${fn.name.id}\`, and does not exist yet when a default is worked out.`,
      root,
    );
  return { fn, value, root };
}

/** The default as the `def` must spell it. It is worked out before the class around the function exists. */
function defaultFor({ fn, value, root }: Target): Code | Refusal {
  const variable = variableOf(root);
  const owner = owningClass(fn);
  if (owner && variable === variableOf(owner.name) && root.parent.kind === "Attribute" && value !== root) {
    const member = scopeInside(owner).lookupOwn(root.parent.attr.id);
    if (member?.bindings.every(({ kind }) => kind !== "function") && boundAt(member, fn) === "always")
      return copy(value, [[root.parent, nameFor(member)]]);
  }
  const isOwnFrame = variable && (variable.scope.kind === "module" ? runsAtLoad(fn) : true);
  let point: Node = fn;
  for (const outer of ancestors(fn)) if (outer.kind === "ClassDef" && scopeOf(point).kind === "class") point = outer;
  const isTyping = variable?.bindings.every(({ token }) => isUnderTypeChecking(token));
  if (
    isTyping ||
    (isOwnFrame && (boundAt(variable, point) === "never" || reachingBindings(variable, point).mayBeUnbound))
  )
    return refuse(
      `\`${root.id}\` may not be defined yet when \`def ${fn.name.id}\` runs and works out its defaults.`,
      variable?.bindings[0]?.token,
    );
  return copy(value);
}

/** Why the value that the `def` sees may not be the one that a call does. */
function refuseChanging(snapshot: Snapshot, { fn, value, root }: Target): Refusal | undefined {
  const variable = variableOf(root);
  const chain = chainFrom(root).filter((link) => contains(value, link));
  const globals = chain.flatMap((link) => entitiesAt(snapshot, link)).filter((each) => each instanceof Variable);
  const [rebinding] = globals.flatMap((each) => (each.scope.kind === "module" ? rebindingsOf(snapshot, each) : []));
  const obstacle = rebinding ? { kind: "changed", node: rebinding } : obstacleToFreezing(snapshot, value, fn);
  if (obstacle?.kind === "changed")
    return refuse(`${quote(value)} may be changed here, after a default has been worked out.`, obstacle.node);
  if (obstacle)
    return refuse(`${quote(value)} may differ from call to call, and a default is worked out only once.`, value);
  const isUnknown = (link: Expression) =>
    symbolOf(snapshot, link.kind === "Attribute" ? link.attr : root).parts.length === 0 &&
    !(link === root && isDunder(root.id));
  const unknown = chain.find(isUnknown);
  if (
    unknown &&
    (variable ? frequencyWithin(fn.body.find((each) => contains(each, value)) ?? value, value) !== "always" : true)
  )
    return refuse(
      `${quote(unknown)} can't be found, and a default that fails would stop the module from loading.`,
      unknown,
    );
  return undefined;
}

/** A keyword of this name that now ends up in `**kwargs`. */
function refuseCapturedKeyword({ calls }: Callers, name: string): Refusal | undefined {
  const keyword = calls.flatMap(({ call }) => call.keywords).find((each) => each.name?.id === name);
  return keyword && refuse(`${quote(keyword)} goes to \`**\` now, and would go to the new parameter.`, keyword);
}

function takesKeywords({ params }: FunctionDef): boolean {
  return params.items.some(({ mode }) => mode === "double_star");
}

/** It comes last, but for `**kwargs`. */
function addParameter(edits: EditBuilder, fn: FunctionDef, name: NewBinding, value: Code, mayGoByPlace: boolean): void {
  const { items } = fn.params;
  const isOrdinary = mayGoByPlace && !items.some(({ mode }) => mode === "star" || mode === "keyword_only");
  const mode = isOrdinary ? "ordinary" : "keyword_only";
  const listed = items.map((each): ListItem & Pick<Slot, "mode"> => ({
    mode: each.mode,
    from: each,
    code: copy(each),
  }));
  const code = parameterCode({ name: name.name, mode, old: undefined }, undefined, value, name);
  edits.replace(
    fn.params,
    parameterList(fn, listed.toSpliced(items.length - Number(takesKeywords(fn)), 0, { mode, code })),
  );
}

/** Stubs and overloads describe the function, so they get the parameter. An override has a body that would ignore it. */
function updateRelatives(edits: EditBuilder, fn: FunctionDef, { family }: Callers, name: string): void {
  const { snapshot } = edits;
  const [owner, module] = [owningClass(fn), moduleAt(snapshot, fileOf(fn).path)];
  const places = ({ params }: FunctionDef) => params.items.filter(isPositional).length;
  for (const other of family) {
    if (other === fn || other.params.items.some((each) => each.name.id === name)) continue;
    const heir = owningClass(other);
    const isDescription = fileOf(other).path.endsWith(".pyi") || hasDecorator(other, /^overload$/);
    if (isDescription && heir?.name.id === owner?.name.id && moduleAt(snapshot, fileOf(other).path) === module)
      addParameter(edits, other, new NewBinding(name), plain("..."), places(other) === places(fn));
    else if (
      !isDescription &&
      owner &&
      heir &&
      heir !== owner &&
      !takesKeywords(other) &&
      classOf(snapshot, heir).mro.includes(classOf(snapshot, owner))
    )
      edits.warn(
        `This override does not take \`${name}\`. To give it to all of them, change the signature.`,
        other.name,
      );
  }
}

function planParameter(snapshot: Snapshot, target: Target, name: string): ChangeSet | Refusal {
  const { fn, value, root } = target;
  const taken = fn.params.items.find((each) => each.name.id === name);
  if (taken) return refuse(`\`${fn.name.id}\` has a parameter \`${name}\` already.`, taken);
  const initial = defaultFor(target);
  if (initial instanceof Refusal) return initial;
  const obstacle = refuseChanging(snapshot, target);
  if (obstacle) return obstacle;
  const callers = findCallers(new EditBuilder(snapshot), fn, { in_hierarchy: true, resources: new Resources() });
  // No call changes, so a caller that does not parse matters only if it may pass the keyword.
  const captured = takesKeywords(fn) && (callers instanceof Refusal ? callers : refuseCapturedKeyword(callers, name));
  if (captured) return captured;

  const edits = new EditBuilder(snapshot);
  const binding = new NewBinding(name);
  const uses: Expression[] = [];
  const sameName = (one: NameToken, other: NameToken) => one.id === other.id && variableOf(one) === variableOf(other);
  for (const { found } of fn.body.flatMap((statement) => findExpressions(value, statement, { sameName }))) {
    if ("context" in found && found.context !== "load") return refuse(`${quote(found)} is assigned here.`, found);
    // A bare name in a pattern captures, and one in an annotation is no type.
    const isUsable = !/^Match(Value|Class|Mapping)$/.test(found.parent.kind) && !isInAnnotation(found);
    if (isUsable && (root.id !== "super" || variableOf(root))) uses.push(found);
  }
  if (uses.length === 0)
    return refuse(
      `The body has ${quote(value)} only in annotations or patterns, where a parameter can't stand for it.`,
      value,
    );
  for (const use of uses) edits.replace(use, nameFor(binding));
  addParameter(edits, fn, binding, initial, true);
  if (!(callers instanceof Refusal)) updateRelatives(edits, fn, callers, name);
  return edits.finish(`Introduce parameter ${name} in ${fn.name.id}`, { cursor: binding });
}
