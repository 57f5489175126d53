/** The class of the attribute that a method moves to. */

import { refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { classOf, type PyClass } from "../../semantics/classes/class.ts";
import { subclassesOf } from "../../semantics/classes/hierarchy.ts";
import { type Member, membersInOrder, ownMember } from "../../semantics/classes/members.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { walkRunning } from "../../semantics/loading/steps.ts";
import type { ClassDef, Expression } from "../../syntax/ast.ts";
import { mangle } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";

/** The expressions that give the attribute its values: what is assigned, what is declared, what a property returns. */
function sourcesOf({ assignments, variable }: Member): Expression[] {
  const ofTarget = (target: Expression): Expression => (target.parent.kind === "Assign" ? target.parent.value : target);
  const sources = assignments.map(ofTarget);
  for (const { token, node } of variable?.bindings ?? []) {
    if (token.kind === "Name") sources.push(ofTarget(token));
    if (node.kind !== "FunctionDef" || node.decorators.length === 0) continue;
    walkRunning(node, node.body, (each) => {
      if (each.kind === "Return" && each.value) sources.push(each.value);
    });
  }
  return sources;
}

export interface AttributeClass {
  readonly cls: PyClass;
  /** A value of the attribute whose class can't be told. */
  readonly unknown: Expression | undefined;
}

/** The one class of the project that every value of `owner`'s attribute is an instance of. */
export function classOfAttribute(snapshot: Snapshot, owner: ClassDef, attribute: string): AttributeClass | Refusal {
  const host = classOf(snapshot, owner);
  const stored = mangle(attribute, host.name);
  const own = [...membersInOrder(snapshot, host, stored)];
  if (own.length === 0) return refuse(`\`${host.name}\` has no attribute \`${attribute}\`.`, owner.name);
  const members = [...own, ...subclassesOf(snapshot, host).flatMap((each) => ownMember(snapshot, each, stored) ?? [])];
  const sources = members.flatMap(sourcesOf).map((node) => ({ node, type: typeOf(snapshot, node) }));
  const classesOf = ({ type }: (typeof sources)[number]) =>
    type.values.map((value) => (value.kind === "instance" ? value.cls : undefined));
  const classes = sources.flatMap(classesOf);
  const first = classes.find((each) => each?.isProject) ?? classes.find(Boolean);
  if (!first)
    return refuse(
      `The class of \`${attribute}\` can't be told. An annotation would tell it.`,
      sources[0]?.node ?? owner.name,
    );
  if (!first.isProject)
    return refuse(`\`${attribute}\` is a \`${first.name}\`, which is not a class of the project.`, sources[0]?.node);
  const common = first.mro.find((base) => base.isProject && classes.every((each) => each?.mro.includes(base)));
  if (!common) {
    const other = sources.find((source) => classesOf(source).some((each) => !each?.mro.includes(first)));
    return refuse(`\`${attribute}\` is not always a \`${first.name}\`, so it might lack the new method.`, other?.node);
  }
  return { cls: common, unknown: sources.find(({ type }) => type.values.length === 0)?.node };
}
