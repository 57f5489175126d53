import { EditBuilder } from "../../edits/builder.ts";
import { concat, nameFor } from "../../edits/code.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { classOf, type PyClass } from "../../semantics/classes/class.ts";
import { subclassesOf } from "../../semantics/classes/hierarchy.ts";
import { findMember, methodKind, ownMember } from "../../semantics/classes/members.ts";
import { methodsNamed, methodsOn } from "../../semantics/effects/attributes.ts";
import { frameReadersIn } from "../../semantics/flow/frame-readers.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import type { Variable } from "../../semantics/scopes/scope.ts";
import { isRead, owningClass, tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { FunctionDef, Node } from "../../syntax/ast.ts";
import { nameAt } from "../../syntax/locate.ts";
import { ancestors, contains, walk } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import { defineRefactoring } from "../command.ts";
import { plainNameNeeded } from "./fields.ts";
import { receiverOf } from "./home.ts";
import { refuseTakenMember } from "./member-names.ts";
import { Piece } from "./piece.ts";
import { capturesIn } from "./tangles.ts";

/** Why the instances of the class, or of a subclass, can't be given another attribute. */
function refuseClosedClass(snapshot: Snapshot, cls: PyClass): Refusal | undefined {
  for (const each of [cls, ...subclassesOf(snapshot, cls)]) {
    const own = each.mro.filter(({ isProject }) => isProject);
    const slots = own.map((base) => ownMember(snapshot, base, "__slots__")?.variable?.bindings[0]);
    const [slot] = slots;
    if (slot && slots.every((binding) => binding && !textOf(binding.node).includes("__dict__")))
      return refuse(`\`${each.name}\` has \`__slots__\`, so its instances take no other attribute.`, slot.token);
    const sealed = own
      .flatMap(({ node }) => [...node.decorators, ...node.bases])
      .find((node) => /\b(frozen|slots)\s*=\s*True|\b(NamedTuple|BaseModel|define|frozen)$/.test(textOf(node)));
    if (sealed) return refuse(`With ${quote(sealed)}, instances of \`${each.name}\` take no other attribute.`, sealed);
    const hook = findMember(snapshot, each, "__setattr__");
    const token = hook?.cls.isProject ? hook.variable?.bindings[0]?.token : undefined;
    if (token) return refuse("Each assignment would run this `__setattr__`.", token);
  }
  return undefined;
}

/** The call may start `method` again, itself or through other methods. */
function reenters(snapshot: Snapshot, call: Node, method: FunctionDef, seen: Set<FunctionDef>): boolean {
  if (call.kind !== "Call" || call.func.kind !== "Attribute") return false;
  const { value, attr } = call.func;
  const callees =
    typeOf(snapshot, value).values.length > 0 ? methodsOn(snapshot, value, attr.id) : methodsNamed(snapshot, attr.id);
  if (callees.includes(method) && !(value.kind === "Call" && textOf(value.func) === "super")) return true;
  let found = false;
  for (const callee of callees.filter((each) => !seen.has(each) && owningClass(each) && value.kind === "Name")) {
    seen.add(callee);
    walk(callee, (node) => {
      found ||= reenters(snapshot, node, method, seen);
      return !found;
    });
  }
  return found;
}

/** Each run of a method has its own local, where all would share the field. */
function refuseSharing(snapshot: Snapshot, method: FunctionDef, variable: Variable): Refusal | undefined {
  const [first, ...rest] = method.body;
  if (!first) return undefined;
  const piece = new Piece([first, ...rest]);
  const name = `\`${nameFor(variable).text}\``;
  const [peek] = frameReadersIn(method.body);
  if (peek) return refuse(`${quote(peek)} would no longer find ${name}.`, peek);
  const [capture] = capturesIn(piece, variable);
  if (capture) return refuse(`This closure keeps the ${name} of one call, and would see that of the latest.`, capture);
  const [setAt, reads] = [variable.bindings[0]?.node.end ?? 0, tokensOf(variable).filter(isRead)];
  const isHeldOver = (node: Node) =>
    (node.end > setAt && reads.some(({ start }) => start >= node.end)) ||
    [...ancestors(node)].some(
      (loop) =>
        /^(For|While|.*Comp|GeneratorExp)$/.test(loop.kind) &&
        contains(method, loop) &&
        reads.some((read) => contains(loop, read)),
    );
  const pause = [...piece.yields, ...piece.awaits].find(isHeldOver);
  if (pause)
    return refuse(`While ${quote(pause)} waits, another run of \`${method.name.id}\` could overwrite ${name}.`, pause);
  const call = piece.parts.find(
    (node) => node.kind === "Call" && isHeldOver(node) && reenters(snapshot, node, method, new Set()),
  );
  return call && refuse(`${quote(call)} may run \`${method.name.id}\` again, which would overwrite ${name}.`, call);
}

export const localToField = defineRefactoring({
  name: "local_to_field",
  title: "Turn local into field",
  summary: "Turns a method's local variable into an attribute of its instance.",
  example: "shop/cart.py:12:9",
  needs: "position",
  questions: {},
  options: {},
  prepare(snapshot, place) {
    const token = nameAt(place.file.module, place.start);
    const variable = token && variableOf(token);
    if (!token || !variable) return refuse("Put the cursor on a local variable of a method.", place);
    const method = variable.scope.node;
    const owner = method.kind === "FunctionDef" && variable.scope.kind === "function" ? owningClass(method) : undefined;
    const receiver = owner && receiverOf(snapshot, method);
    if (method.kind !== "FunctionDef" || !owner || !receiver || methodKind(snapshot, method) === "class")
      return refuse(`${quote(token)} is not a local variable of an instance method.`, token);
    if (variable.bindings[0]?.kind === "parameter")
      return refuse(`${quote(token)} is a parameter, not a local variable.`, token);
    return { name: token.id, variable, method, owner, receiver };
  },
  plan(snapshot, { name, variable, method, owner, receiver }) {
    const plainName = plainNameNeeded(variable);
    if (plainName)
      return refuse(`Python takes only a plain name for this ${quote(plainName)}, not an attribute.`, plainName);
    const refusal =
      refuseTakenMember(snapshot, owner, name) ??
      refuseClosedClass(snapshot, classOf(snapshot, owner)) ??
      refuseSharing(snapshot, method, variable);
    if (refusal) return refusal;
    const edits = new EditBuilder(snapshot);
    for (const token of tokensOf(variable)) edits.replace(token, concat(nameFor(receiver), `.${name}`));
    for (const token of ["__dict__", "vars"].flatMap((word) => tokensSpelled(fileOf(owner), word, owner)))
      edits.warn(`${quote(token.parent)} may now hold \`${name}\` too.`, token);
    return edits.finish(`Turn ${name} into a field of ${owner.name.id}`);
  },
});
