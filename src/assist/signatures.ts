/** What can be passed to something that is called. */

import { overloadsOf } from "../semantics/calls/overloads.ts";
import type { PyClass } from "../semantics/classes/class.ts";
import { findMember, type Member } from "../semantics/classes/members.ts";
import {
  fieldDeclaration,
  fieldSpecifier,
  hasGeneratedConstructor,
  isKeywordOnlyField,
  recordFields,
} from "../semantics/classes/records.ts";
import { liveBindings } from "../semantics/inference/stubs.ts";
import { likelyTypeOf } from "../semantics/inference/type-of.ts";
import type { Value } from "../semantics/inference/values.ts";
import { qualifiedName } from "../semantics/modules/qualified-names.ts";
import type { Call, FunctionDef, Lambda, NameToken, Node, ParameterMode } from "../syntax/ast.ts";
import { outerSpan } from "../syntax/locate.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { fileOf } from "../workspace/source-file.ts";

export interface ShownParameter {
  readonly name: string;
  readonly mode: ParameterMode;
  /** As it is written, on one line. */
  readonly text: string;
  readonly default?: string;
  readonly token?: NameToken;
}

export interface Signature {
  /** From the module down. */
  readonly name: string;
  readonly parameters: readonly ShownParameter[];
  /** How many leading parameters Python fills. */
  readonly skipped: number;
  readonly returns?: string;
}

const SELF: ShownParameter = { name: "self", mode: "ordinary", text: "self" };

/** The node's source on one line, without comments. */
export function oneLine(node: Node): string {
  const { text, parsed } = fileOf(node);
  const { start, end } = outerSpan(node);
  let code = text.slice(start, end);
  if (!code.includes("\n")) return code;
  for (const comment of parsed.comments.filter((each) => each.start >= start && each.end <= end).reverse()) {
    code = code.slice(0, comment.start - start) + code.slice(comment.end - start);
  }
  return code.replace(/(?<=[([{])\s*\n\s*|,?\s*\n\s*(?=[)\]}])/g, "").replace(/\s*\\?\n\s*/g, " ");
}

export function signatureOf(snapshot: Snapshot, node: FunctionDef | Lambda, skipped = 0): Signature {
  const parameters = node.params.items.map((each) => ({
    name: each.name.id,
    mode: each.mode,
    text: oneLine(each),
    default: each.default && oneLine(each.default),
    token: each.name,
  }));
  if (node.kind === "Lambda") return { name: "lambda", parameters, skipped };
  return { name: qualifiedName(snapshot, node), parameters, skipped, returns: node.returns && oneLine(node.returns) };
}

/** `(a, /, b=1, *, c) -> int`. */
export function parameterList({ parameters, returns }: Signature): string {
  const parts = parameters.flatMap(({ mode, text }, index) => {
    const [before, after] = [parameters[index - 1]?.mode, parameters[index + 1]?.mode];
    if (mode === "keyword_only" && before !== "star" && before !== mode) return ["*", text];
    return mode === "positional_only" && after !== mode ? [text, "/"] : [text];
  });
  return `(${parts.join(", ")})${returns ? ` -> ${returns}` : ""}`;
}

/** The function, or all the overloads that it is one of. */
export function variantsOf(snapshot: Snapshot, node: FunctionDef): readonly FunctionDef[] {
  const overloads = overloadsOf(snapshot, node);
  return overloads.length > 0 ? overloads : [node];
}

export function functionIn(snapshot: Snapshot, member: Member | undefined): FunctionDef | undefined {
  const bindings = member?.variable ? liveBindings(snapshot, member.variable) : [];
  return bindings.map(({ node }) => node).findLast((node) => node.kind === "FunctionDef");
}

/** The `__init__` that takes a class's arguments, or its `__new__` where that is defined nearer. */
export function constructorOf(snapshot: Snapshot, cls: PyClass): FunctionDef | undefined {
  const members = ["__init__", "__new__"].flatMap((name) => findMember(snapshot, cls, name) ?? []);
  const written = members.filter((each) => cls.mro.includes(each.cls));
  const nearest = written.sort((a, b) => cls.mro.indexOf(a.cls) - cls.mro.indexOf(b.cls));
  const functions = nearest.flatMap((member) => functionIn(snapshot, member) ?? []);
  // One that only takes `*args` and `**kwargs` says less than the other.
  return (
    functions.find(({ params }) => params.items.slice(1).some(({ mode }) => !mode.endsWith("star"))) ?? functions[0]
  );
}

function fieldParameter(snapshot: Snapshot, field: Member): ShownParameter {
  const declaration = fieldDeclaration(field);
  const specifier = fieldSpecifier(field);
  const given = (...names: string[]) => specifier?.keywords.find(({ name }) => names.includes(name?.id ?? ""))?.value;
  const value = specifier ? (given("default") ?? specifier.args[0]) : declaration?.value;
  const factory = given("default_factory", "factory");
  const fallback = value ? oneLine(value) : factory && `${oneLine(factory)}()`;
  const annotated = declaration && !field.cls.madeBy ? `${field.name}: ${oneLine(declaration.annotation)}` : field.name;
  return {
    name: field.name,
    mode: isKeywordOnlyField(snapshot, field) ? "keyword_only" : "ordinary",
    text: fallback ? `${annotated}${declaration ? " = " : "="}${fallback}` : annotated,
    default: fallback,
    token: field.variable?.bindings[0]?.token,
  };
}

/** None for what can't be called. A class gives its `__init__`, and an instance its `__call__`. */
export function signaturesOf(snapshot: Snapshot, value: Value): Signature[] {
  const all = (node: FunctionDef | undefined, skipped: number) =>
    node ? variantsOf(snapshot, node).map((each) => signatureOf(snapshot, each, skipped)) : [];
  switch (value.kind) {
    case "function": {
      const skipped = value.receiver ? 1 : 0;
      return value.node.kind === "Lambda" ? [signatureOf(snapshot, value.node, skipped)] : all(value.node, skipped);
    }
    case "instance":
      return all(functionIn(snapshot, findMember(snapshot, value.cls, "__call__")), 1);
    case "partial":
      return value.callee.values
        .flatMap((each) => signaturesOf(snapshot, each))
        .map((each) => ({ ...each, skipped: each.skipped + value.args.positional.length }));
    case "class": {
      const { cls } = value;
      const isRecord = hasGeneratedConstructor(snapshot, cls);
      const written = isRecord ? [] : all(constructorOf(snapshot, cls), 1);
      if (written.length > 0) return written;
      const fields = isRecord ? recordFields(snapshot, cls).map((field) => fieldParameter(snapshot, field)) : [];
      return [
        {
          name: `${cls.madeBy ? cls.name : qualifiedName(snapshot, cls.node)}.__init__`,
          parameters: [SELF, ...fields],
          skipped: 1,
        },
      ];
    }
    default:
      return [];
  }
}

export function signaturesOfCall(snapshot: Snapshot, call: Call): Signature[] {
  return likelyTypeOf(snapshot, call.func).values.flatMap((value) => signaturesOf(snapshot, value));
}
