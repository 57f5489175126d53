/** What the patterns of a `match` tell of its subject, and what they capture. */
import type { MatchClass, NameToken, Node, Pattern } from "../../syntax/ast.ts";
import { findMember } from "../classes/members.ts";
import { recordFields } from "../classes/records.ts";
import { attributeOf } from "./attributes.ts";
import { mappingPart } from "./containers.ts";
import type { Context } from "./context.ts";
import { infer, overValues } from "./expressions.ts";
import { unpacked } from "./iteration.ts";
import { narrowedToInstances, narrowedToNone, testedInstances } from "./narrowing.ts";
import { standardInstance } from "./standard.ts";
import { NEVER, only, type Type, UNKNOWN, union, type Value } from "./values.ts";

export function narrowedByCase(context: Context, type: Type, pattern: Pattern, matches: boolean): Type {
  switch (pattern.kind) {
    case "MatchClass": {
      const isRefutable = pattern.patterns.length + pattern.keywords.length > 0;
      if (!matches && isRefutable) return type;
      return narrowedToInstances(context, type, testedInstances(context, pattern.cls, matches), matches);
    }
    case "MatchSingleton":
      return pattern.value === "None" ? narrowedToNone(context, type, matches) : type;
    case "MatchAs":
      return pattern.pattern ? narrowedByCase(context, type, pattern.pattern, matches) : matches ? type : NEVER;
    case "MatchOr":
      return matches
        ? union(pattern.patterns.map((each) => narrowedByCase(context, type, each, true)))
        : pattern.patterns.reduce((rest, each) => narrowedByCase(context, rest, each, false), type);
    default:
      return type;
  }
}

function positionalPart(context: Context, value: Value, index: number): Type {
  if (value.kind !== "instance") return UNKNOWN;
  const { snapshot } = context;
  if (value.cls.standardName.startsWith("builtins.")) return only(value);
  const listed = findMember(snapshot, value.cls, "__match_args__")?.variable?.bindings.at(-1)?.node;
  const names = listed?.kind === "Assign" && "elts" in listed.value ? listed.value.elts : undefined;
  const entry = names?.[index];
  const name = entry?.kind === "Constant" ? entry.value : recordFields(snapshot, value.cls)[index]?.name;
  return name ? attributeOf(context, value, name) : UNKNOWN;
}

function matched(context: Context, pattern: Pattern): Type {
  return narrowedByCase(context, offered(context, pattern), pattern, true);
}

/** What a pattern is tried against. */
function offered(context: Context, pattern: Pattern): Type {
  const { parent } = pattern;
  const position = (siblings: readonly Node[]) => siblings.indexOf(pattern);
  switch (parent.kind) {
    case "MatchCase":
      return parent.parent.kind === "Match" ? infer(context, parent.parent.subject) : UNKNOWN;
    case "MatchAs":
    case "MatchOr":
      return offered(context, parent);
    case "MatchSequence": {
      const star = parent.patterns.findIndex(({ kind }) => kind === "MatchStar");
      return unpacked(context, offered(context, parent), position(parent.patterns), parent.patterns.length, star);
    }
    case "MatchMapping":
      return mappingPart(context, offered(context, parent), 1);
    case "MatchClass":
      return overValues(matched(context, parent), (value) => positionalPart(context, value, position(parent.patterns)));
    case "MatchKeyword":
      return overValues(matched(context, parent.parent as MatchClass), (value) =>
        attributeOf(context, value, parent.name.id),
      );
    default:
      return UNKNOWN;
  }
}

export function capturedType(context: Context, { parent }: NameToken): Type {
  if (parent.kind === "MatchMapping") return standardInstance(context.snapshot, "dict");
  return parent.kind === "MatchAs" || parent.kind === "MatchStar" ? matched(context, parent) : UNKNOWN;
}
