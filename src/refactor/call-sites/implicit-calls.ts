/** The calls that run `__init__`, `__new__` or `__call__` without naming it. */

import type { EditBuilder } from "../../edits/builder.ts";
import { quote } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { classOf, type PyClass } from "../../semantics/classes/class.ts";
import { subclassesOf } from "../../semantics/classes/hierarchy.ts";
import { classReceivedAs, findMember, ownMember } from "../../semantics/classes/members.ts";
import { type Part, variableIn } from "../../semantics/references/parts.ts";
import type { Occurrence, References } from "../../semantics/references/search.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { owningClass, variableOf } from "../../semantics/scopes/variables.ts";
import type { Call, Expression, FunctionDef, Node } from "../../syntax/ast.ts";
import { walk } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { type Found, findUses, type SearchValues } from "./uses.ts";

interface ImplicitCalls {
  /** Those that may run it. Inference has yet to say whether each does. */
  readonly calls: Call[];
  /** A base's `cls(…)`, which may build this class as well as others. */
  readonly shared: Call[];
}

/** `type(value)` or `value.__class__`. */
function isClassOfValue(node: Expression): boolean {
  return node.kind === "Call" ? lastName(node.func) === "type" : lastName(node) === "__class__";
}

/** The uses of the classes whose instances `fn` builds. */
export function constructorUses(edits: EditBuilder, fn: FunctionDef, values: SearchValues): Found | Refusal {
  const { snapshot } = edits;
  const occurrences: Occurrence[] = [];
  const parts = new Set<Part>([variableOf(fn.name) ?? []].flat());
  let references: References | undefined;
  for (const cls of classesRunning(snapshot, fn)) {
    const found = findUses(edits, cls.node.name, values);
    if (found instanceof Refusal) return found;
    occurrences.push(...found.occurrences);
    if (references) continue;
    references = found.references;
    const twins = [...references.parts].flatMap((part) => variableIn(part)?.bindings ?? []);
    for (const { node } of twins) {
      const twin = node.kind === "ClassDef" && ownMember(snapshot, classOf(snapshot, node), fn.name.id)?.variable;
      if (twin) parts.add(twin);
    }
  }
  if (!references) throw new Error("A constructor has a class.");
  return {
    occurrences,
    references: { ...references, parts, mentions: references.mentions.filter(({ kind }) => kind === "code") },
  };
}

/** Its own class first, and then the subclasses that don't override it. */
function classesRunning(snapshot: Snapshot, fn: FunctionDef): PyClass[] {
  const owner = owningClass(fn);
  if (!owner) return [];
  const own = classOf(snapshot, owner);
  return [own, ...subclassesOf(snapshot, own).filter((cls) => findMember(snapshot, cls, fn.name.id)?.cls === own)];
}

/** `cls(…)`, `type(self)(…)`, `super().__init__(…)` and calls of an instance, none of which spell a class's name. */
export function implicitCalls(edits: EditBuilder, fn: FunctionDef, values: SearchValues): ImplicitCalls {
  const { snapshot } = edits;
  const running = classesRunning(snapshot, fn);
  const kin = running.slice(0, 1).flatMap((own) => [own, ...subclassesOf(snapshot, own)].flatMap(({ mro }) => mro));
  const roots: Node[] = [...new Set(kin)].filter(({ isProject }) => isProject).map(({ node }) => node);
  const isCall = fn.name.id === "__call__";
  const paths = new Set(running.flatMap(({ name }) => snapshot.filesMentioning(name)));
  for (const file of [...paths].flatMap((path) => snapshot.file(path) ?? []))
    if (isCall || /(\btype\([^\n]*\)|__class__)\(/.test(file.text)) roots.push(file.module);
  if (isCall) edits.warn("Calls of its instances are followed only in the files that name the class.", fn.name);
  const calls = new Set<Call>();
  for (const root of roots.filter((each) => values.resources.includes(snapshot, fileOf(each).path)))
    walk(root, (node) => void (node.kind === "Call" && calls.add(node)));
  const found: ImplicitCalls = { calls: [], shared: [] };
  for (const call of calls) {
    const home = isCall ? undefined : classReceivedAs(call.func);
    if (!home && !isCall && !isClassOfValue(call.func) && lastName(call.func) !== fn.name.id) continue;
    const own = home && classOf(snapshot, home);
    const built = own ? [own, ...subclassesOf(snapshot, own)] : [];
    if (own && !running.includes(own) && built.some((cls) => running.includes(cls))) found.shared.push(call);
    const rival = own && running.includes(own) && built.find((cls) => !running.includes(cls));
    if (rival)
      edits.warn(`${quote(call)} may also build \`${rival.name}\`, which has its own \`${fn.name.id}\`.`, call);
    found.calls.push(call);
  }
  return found;
}
