/** Classes whose annotated fields make their constructor: dataclasses and their kin, named tuples and typed dicts. */

import type { AnnAssign, Call, ClassDef, Expression, FunctionDef } from "../../syntax/ast.ts";
import { uncalled } from "../../syntax/uses.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { memoized } from "../memo.ts";
import { definitionsOf, entitiesAt } from "../modules/globals.ts";
import { spelledName } from "../modules/qualified-names.ts";
import { lastName, quotedCodeOf } from "../scopes/annotations.ts";
import { scopeInside, Variable } from "../scopes/scope.ts";
import type { PyClass } from "./class.ts";
import { type Member, ownMember } from "./members.ts";

export type RecordKind = "dataclass" | "namedtuple" | "typeddict";

const RECORD_DECORATOR =
  /(^|\.)dataclass$|^attrs?\.(s|attrs|attributes|define|frozen|mutable)$|^chex\.dataclass$|^strawberry\.(type|input)$/;
const RECORD_BASE =
  /^(pydantic(\.\w+)*\.BaseModel|pydantic_settings\.BaseSettings|msgspec\.Struct|sqlmodel\.SQLModel)$/;

function isTransform({ decorators }: ClassDef | FunctionDef): boolean {
  return decorators.some(({ value }) => lastName(uncalled(value)) === "dataclass_transform");
}

function hasRecordDecorator(snapshot: Snapshot, { decorators }: ClassDef): boolean {
  return decorators.some(({ value }) => {
    const callee = uncalled(value);
    const spelled = spelledName(snapshot, callee) ?? "";
    if (RECORD_DECORATOR.test(spelled)) return true;
    if (/^(typing|typing_extensions|functools|enum)\./.test(spelled)) return false;
    return definitionsOf(snapshot, entitiesAt(snapshot, callee)).some(
      (entity) =>
        entity instanceof Variable &&
        entity.bindings.some(
          ({ node }) => node.kind === "FunctionDef" && (isTransform(node) || node.name.id === "dataclass"),
        ),
    );
  });
}

/** The kind of record whose fields the body of this very class declares. */
const declaredKind = memoized((snapshot, cls: PyClass): RecordKind | undefined => {
  if (cls.isStandard && !cls.inherits("typing.NamedTuple")) return undefined;
  if (cls.isTypedDict) return "typeddict";
  if (cls.bases.some((base) => base.standardName === "typing.NamedTuple")) return "namedtuple";
  if (hasRecordDecorator(snapshot, cls.node)) return "dataclass";
  const isModel = cls.mro.some(
    ({ node }) =>
      (node !== cls.node && isTransform(node)) ||
      node.bases.some((base) => RECORD_BASE.test(spelledName(snapshot, base) ?? "")),
  );
  const isMadeByMetaclass = cls.metaclass?.mro.some(({ node }) => isTransform(node));
  const inheritsMetaclass = !cls.node.keywords.some(({ name }) => name?.id === "metaclass");
  return isModel || (isMadeByMetaclass && (inheritsMetaclass || cls.isProject)) ? "dataclass" : undefined;
});

/** A plain subclass of a record is one too, with the same fields. */
export function recordKind(snapshot: Snapshot, cls: PyClass): RecordKind | undefined {
  for (const each of cls.mro) {
    const kind = declaredKind(snapshot, each);
    if (kind) return kind;
  }
  return undefined;
}

/** The annotated statement that declares a field. */
export function fieldDeclaration({ variable }: Member): AnnAssign | undefined {
  return variable?.bindings.map(({ node }) => node).find((node) => node.kind === "AnnAssign");
}

/** The call such as `field(…)` or `attr.ib(…)` that describes a field. */
export function fieldSpecifier({ variable }: Member): Call | undefined {
  for (const { node } of variable?.bindings ?? []) {
    const value = node.kind === "Assign" || node.kind === "AnnAssign" ? node.value : undefined;
    if (value?.kind === "Call" && /^(field|Field|ib|attrib)$/.test(lastName(value.func) ?? "")) return value;
  }
  return undefined;
}

function annotationHead(member: Member): string | undefined {
  let annotation = fieldDeclaration(member)?.annotation;
  if (annotation?.kind === "Constant") annotation = quotedCodeOf(annotation);
  return lastName(annotation?.kind === "Subscript" ? annotation.value : annotation);
}

function isSetTo(call: Expression | undefined, keyword: string, truth: "True" | "False"): boolean {
  const value = call?.kind === "Call" ? call.keywords.find(({ name }) => name?.id === keyword)?.value : undefined;
  return value?.kind === "Constant" && value.value === truth;
}

function ownMembersInOrder(snapshot: Snapshot, cls: PyClass): Member[] {
  return [...scopeInside(cls.node).variables.keys()].flatMap((name) => ownMember(snapshot, cls, name) ?? []);
}

/** The constructor takes it only by keyword. */
export function isKeywordOnlyField(snapshot: Snapshot, field: Member): boolean {
  const specifier = fieldSpecifier(field);
  if (isSetTo(specifier, "kw_only", "False")) return false;
  if (isSetTo(specifier, "kw_only", "True") || field.cls.isTypedDict) return true;
  if (field.cls.node.decorators.some(({ value }) => isSetTo(value, "kw_only", "True"))) return true;
  const members = ownMembersInOrder(snapshot, field.cls);
  return members.slice(0, members.indexOf(field)).some((each) => annotationHead(each) === "KW_ONLY");
}

/** The fields that the constructor takes, in its order. One that is declared again keeps its first place. */
export const recordFields = memoized((snapshot, cls: PyClass): Member[] => {
  const fields = new Map<string, Member>();
  for (const each of cls.mro.toReversed()) {
    for (const member of declaredKind(snapshot, each) ? ownMembersInOrder(snapshot, each) : []) {
      if (!fieldDeclaration(member) && !fieldSpecifier(member)) continue;
      if (!/^(ClassVar|KW_ONLY)$/.test(annotationHead(member) ?? "")) fields.set(member.name, member);
    }
  }
  const taken = [...fields.values()].filter((field) => !isSetTo(fieldSpecifier(field), "init", "False"));
  const last = taken.filter((field) => isKeywordOnlyField(snapshot, field));
  return [...taken.filter((field) => !last.includes(field)), ...last];
});

/** Whether the constructor of `cls` is the one made from its fields, rather than an `__init__` that someone wrote. */
export function hasGeneratedConstructor(snapshot: Snapshot, cls: PyClass): boolean {
  for (const each of cls.mro) {
    if (ownMember(snapshot, each, "__init__")?.variable) return false;
    const isDisabled = each.node.decorators.some(({ value }) => isSetTo(value, "init", "False"));
    if (declaredKind(snapshot, each) && !isDisabled) return true;
  }
  return false;
}
