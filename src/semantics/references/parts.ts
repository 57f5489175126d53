/** The things that a name can stand for. A symbol is a set of them that must keep one name. */
import type { Node } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { type Member, ownMember } from "../classes/members.ts";
import { madeFields } from "../classes/synthetic.ts";
import { getOrMake, memoized } from "../memo.ts";
import type { Entity } from "../modules/globals.ts";
import { PyModule } from "../modules/module.ts";
import { Variable } from "../scopes/scope.ts";

/** An attribute that its owner does not define, as when only `job.retries = 3` somewhere sets it. */
export class LooseAttribute {
  constructor(
    readonly owner: PyClass | PyModule | Node,
    readonly name: string,
  ) {}
}

export type Part = Variable | PyModule | Member | LooseAttribute;

/** What one place may stand for. */
export interface Resolution {
  readonly parts: readonly Part[];
  /** It may also be something that could not be told. */
  readonly isOpen: boolean;
}

export const NOTHING: Resolution = { parts: [], isOpen: false };
export const UNKNOWN: Resolution = { parts: [], isOpen: true };

export function merged(resolutions: readonly Resolution[]): Resolution {
  return {
    parts: [...new Set(resolutions.flatMap(({ parts }) => parts))],
    isOpen: resolutions.some(({ isOpen }) => isOpen),
  };
}

const looseTables = memoized((_snapshot, _owner: LooseAttribute["owner"]) => new Map<string, LooseAttribute>());

export function looseAttribute(snapshot: Snapshot, owner: LooseAttribute["owner"], name: string): LooseAttribute {
  return getOrMake(looseTables(snapshot, owner), name, () => new LooseAttribute(owner, name));
}

export function isMember(part: Part): part is Member {
  return !(part instanceof Variable || part instanceof PyModule || part instanceof LooseAttribute);
}

/** A variable of a class body counts as that class's member. */
export function partOf(snapshot: Snapshot, entity: Entity): Part {
  if (entity instanceof PyModule || entity.scope.kind !== "class" || entity.scope.node.kind !== "ClassDef")
    return entity;
  return ownMember(snapshot, classOf(snapshot, entity.scope.node), entity.name) ?? entity;
}

export function resolvedTo(snapshot: Snapshot, entities: readonly Entity[]): Resolution {
  return { parts: entities.map((entity) => partOf(snapshot, entity)), isOpen: false };
}

export function variableIn(part: Part): Variable | undefined {
  return part instanceof Variable ? part : isMember(part) ? part.variable : undefined;
}

/** Where it is first defined. A module and a loose attribute have no such node. */
export function definingNode(part: Part): Node | undefined {
  if (isMember(part) && part.cls.madeBy)
    return madeFields(part.cls.madeBy)?.find(({ name }) => name === part.name)?.node;
  const token = variableIn(part)?.bindings[0]?.token;
  return token ?? (isMember(part) ? (part.assignments[0]?.attr ?? part.slots[0] ?? part.cls.node) : undefined);
}

/** It is the project's to change. */
export function isProjectPart(snapshot: Snapshot, part: Part): boolean {
  if (part instanceof PyModule) return part.origin === "project";
  const node = definingNode(part);
  return !node || snapshot.isProject(fileOf(node).path);
}

/** The project defines it, by a `class` statement or by a call such as `namedtuple(…)`. */
export function isProjectClass(snapshot: Snapshot, cls: PyClass): boolean {
  return cls.madeBy ? snapshot.isProject(fileOf(cls.madeBy).path) : cls.isProject;
}

export function isParameter(part: Part): part is Variable {
  return part instanceof Variable && part.bindings[0]?.kind === "parameter";
}
