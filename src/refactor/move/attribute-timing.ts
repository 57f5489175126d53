/** A method that delegates needs its attribute on every call, which the method itself may not have. */
import { refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { membersInOrder } from "../../semantics/classes/members.ts";
import { tokensIn, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import type { ClassDef, FunctionDef, NameToken } from "../../syntax/ast.ts";
import { mangle } from "../../syntax/names.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";

export function refuseIfSetLate(
  snapshot: Snapshot,
  owner: ClassDef,
  method: FunctionDef,
  attribute: string,
): Refusal | undefined {
  const host = classOf(snapshot, owner);
  const members = [...membersInOrder(snapshot, host, mangle(attribute, host.name))];
  if (members.some(({ variable }) => variable?.bindings.some(({ kind }) => kind !== "declaration"))) return undefined;
  const targets = members.flatMap(({ assignments }) => assignments);
  const first = targets.find((target) =>
    /^__(init|post_init|new)__$/.test(enclosing(target, "FunctionDef")?.name.id ?? ""),
  );
  const setter = first && enclosing(first, "FunctionDef");
  if (setter === method || targets.some((target) => enclosing(target, "FunctionDef") === method && !first))
    return refuse(
      `\`${method.name.id}\` itself sets \`${attribute}\`, so it can't start from there.`,
      first ?? targets[0],
    );
  if (!first || !setter) {
    const isNeededAnyway =
      tokensSpelled(fileOf(method), attribute, method).length > 0 || members.some(({ variable }) => variable);
    return isNeededAnyway
      ? undefined
      : refuse(`No constructor sets \`${attribute}\`, so \`${method.name.id}\` might run without it.`, targets[0]);
  }
  const seen = new Set([setter]);
  const reaches = ({ id, parent }: NameToken): boolean => {
    if (parent.kind !== "Attribute" || parent.attr.id !== id || parent.context !== "load") return false;
    const receiver = fileOf(parent).text.slice(parent.value.start, parent.value.end);
    if (
      receiver !== enclosing(parent, "FunctionDef")?.params.items[0]?.name.id &&
      id !== "__init__" &&
      !receiver.startsWith("super(")
    )
      return false;
    const functions = [...membersInOrder(snapshot, host, mangle(id, host.name))]
      .flatMap(({ variable, cls }) => (cls.isProject ? (variable?.bindings ?? []) : []))
      .flatMap(({ node }) => (node.kind === "FunctionDef" ? node : []))
      .filter((each) => (parent.parent.kind === "Call" ? parent.parent.func === parent : each.decorators.length > 0));
    return functions.some(
      (each) => each === method || (!seen.has(each) && seen.add(each) && tokensIn(each).some(reaches)),
    );
  };
  const early = tokensIn(setter).find((token) => token.start < first.parent.end && reaches(token));
  return early && refuse(`This runs \`${method.name.id}\` before \`${attribute}\` is set.`, early);
}
