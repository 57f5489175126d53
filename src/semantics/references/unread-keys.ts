/** The `**mapping`s that may fill a parameter or a field, and whose keys are not all written out in the code. */
import type { Call, Expression, FunctionDef, Keyword } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { bindArguments } from "../calls/arguments.ts";
import { callTargets } from "../calls/targets.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { subclassesOf } from "../classes/hierarchy.ts";
import { recordKind } from "../classes/records.ts";
import { tokensSpelled } from "../scopes/annotations.ts";
import { owningClass, variableOf } from "../scopes/variables.ts";
import { isPassedByName } from "./closure.ts";
import { KeywordResolver } from "./keywords.ts";
import { isMember, isParameter, type Part } from "./parts.ts";
import { mappingsIn, readsOf } from "./unpacking.ts";

type Callee = FunctionDef | PyClass;

/** The functions and the records that take one of the parts as a keyword. */
export function calleesTaking(snapshot: Snapshot, parts: Iterable<Part>): Callee[] {
  return [...parts].flatMap((part): Callee | Callee[] => {
    if (isMember(part)) return recordKind(snapshot, part.cls) ? part.cls : [];
    return isParameter(part) && isPassedByName(part) && part.scope.node.kind === "FunctionDef" ? part.scope.node : [];
  });
}

/** The calls with `**` that spell one of the callee's names, as what they call or as an argument. */
function unpackingCalls(snapshot: Snapshot, callee: Callee): Set<Call> {
  const owner = "mro" in callee || !/^__(init|new)__$/.test(callee.name.id) ? undefined : owningClass(callee);
  const cls = owner ? classOf(snapshot, owner) : "mro" in callee ? callee : undefined;
  const names = cls ? [cls, ...subclassesOf(snapshot, cls)].map(({ name }) => name) : [(callee as FunctionDef).name.id];
  const words = cls ? [...names, "cls", "__class__", "type", "__init__", "__new__", "replace", "_replace"] : names;
  const calls = new Set<Call>();
  for (const path of new Set(names.flatMap((name) => snapshot.filesMentioning(name)))) {
    const file = snapshot.file(path);
    if (!file || !/[(,]\s*\*\*/.test(file.text)) continue;
    for (const token of words.flatMap((word) => tokensSpelled(file, word))) {
      const { parent } = token.kind === "Name" ? token : token.parent;
      const call = token.id === "type" ? parent?.parent : parent;
      if (call?.kind === "Call" && call.keywords.some(({ name }) => !name)) calls.add(call);
    }
  }
  return calls;
}

/** The call gives the parameter a value of its own, so no mapping can. */
function fillsItself(snapshot: Snapshot, call: Call, name: string): boolean {
  if (call.keywords.some((each) => each.name?.id === name)) return true;
  return callTargets(snapshot, call).targets.some(({ function: fn, skipped }) =>
    [...bindArguments(fn.params, call, skipped).given.keys()].some((each) => each.name.id === name),
  );
}

/** What this read of a mapping adds to it. A computed key stands for itself. */
function additionsAt(read: Expression): Expression[] {
  const { parent } = read;
  if (parent.kind === "Subscript")
    return parent.context === "store" && parent.slice.kind !== "Constant" ? [parent] : [];
  if (parent.kind !== "Attribute" || parent.attr.id !== "update" || parent.parent.kind !== "Call") return [];
  return [...parent.parent.args, ...parent.parent.keywords.flatMap(({ name, value }) => (name ? [] : value))];
}

/** The functions whose own `**` parameters give `mapping` keys. Undefined if it may have keys that no code spells. */
function forwardersOf(mapping: Expression): FunctionDef[] | undefined {
  const forwarders: FunctionDef[] = [];
  const sources = new Set([mapping]);
  for (const node of sources) {
    const variable = node.kind === "Name" ? variableOf(node) : undefined;
    const inner = variable ? readsOf(variable).flatMap(additionsAt) : mappingsIn(node);
    if (!inner || (node.kind === "Dict" && node.entries.some(({ key }) => key && key.kind !== "Constant")))
      return undefined;
    for (const { node: binder } of variable?.bindings ?? []) {
      const fn = variable?.scope.node;
      if (binder.kind === "Parameter" && binder.mode === "double_star" && fn?.kind === "FunctionDef")
        forwarders.push(fn);
      else if (binder.kind !== "Assign" && binder.kind !== "AnnAssign" && binder.kind !== "AugAssign") return undefined;
      else if (binder.value) inner.push(binder.value);
    }
    for (const each of inner) sources.add(each);
  }
  return forwarders;
}

export function unreadMappings(snapshot: Snapshot, parts: ReadonlySet<Part>, name: string): Keyword[] {
  const unread = new Set<Keyword>();
  const callees = new Set(calleesTaking(snapshot, parts));
  for (const callee of callees) {
    for (const call of unpackingCalls(snapshot, callee)) {
      const reaches = new KeywordResolver(snapshot, name).inCall(call).parts.some((part) => parts.has(part));
      if (!reaches || fillsItself(snapshot, call, name)) continue;
      for (const keyword of call.keywords.filter((each) => !each.name)) {
        const forwarders = forwardersOf(keyword.value);
        if (!forwarders) unread.add(keyword);
        for (const fn of forwarders ?? []) callees.add(fn);
      }
    }
  }
  return [...unread];
}
