/** The rules of `match` on captures, stars, keys and cases that cannot be reached. */
import type { Expression, Identifier, Match, MatchMapping, MatchOr, Node, Pattern } from "../ast.ts";
import { children } from "../walk.ts";
import type { Report } from "./check.ts";

export function checkMatch({ cases }: Match, reportError: Report, report: Report): void {
  for (const clause of cases) {
    if (clause.pattern.kind === "MatchStar") {
      reportError(clause.pattern.start, "invalid syntax: a starred name must be in a sequence pattern");
    }
    if (!clause.guard && clause !== cases.at(-1)) checkRefutable(clause.pattern, report);
    const seen = new Set<string>();
    for (const { id, start } of captures(clause.pattern, report)) {
      if (seen.has(id)) report(start, `multiple assignments to name '${id}' in pattern`);
      seen.add(id);
    }
  }
}

function checkRefutable(pattern: Pattern, report: Report): void {
  if (pattern.kind === "MatchOr") checkRefutable(pattern.patterns.at(-1) as Pattern, report);
  if (pattern.kind !== "MatchAs") return;
  const what = pattern.name ? `name capture '${pattern.name.id}'` : "wildcard";
  if (pattern.pattern) checkRefutable(pattern.pattern, report);
  else report(pattern.start, `${what} makes remaining patterns unreachable`);
}

/** The names that a pattern binds. It checks the pattern on the way. */
function captures(node: Node, report: Report): Identifier[] {
  switch (node.kind) {
    case "Identifier":
      return [node];
    case "MatchOr":
      return alternatives(node, report);
    case "MatchKeyword":
      return captures(node.pattern, report);
    case "MatchValue":
      checkLiteral(node.value, report);
      return [];
    case "MatchMapping":
      checkKeys(node, report);
      break;
    case "MatchSequence": {
      const second = node.patterns.filter(({ kind }) => kind === "MatchStar")[1];
      if (second) report(second.start, "multiple starred names in sequence pattern");
      break;
    }
    case "MatchStar":
    case "MatchAs":
    case "MatchClass":
      break;
    default:
      return [];
  }
  return children(node).flatMap((child) => captures(child, report));
}

function alternatives({ patterns }: MatchOr, report: Report): Identifier[] {
  const spelled = (names: Identifier[]) =>
    names
      .map(({ id }) => id)
      .sort()
      .join();
  let first: Identifier[] | undefined;
  for (const pattern of patterns) {
    if (pattern !== patterns.at(-1)) checkRefutable(pattern, report);
    const names = captures(pattern, report);
    first ??= names;
    if (spelled(names) !== spelled(first)) report(pattern.start, "alternative patterns bind different names");
  }
  return first ?? [];
}

function checkLiteral(value: Expression, report: Report): void {
  if (value.kind === "JoinedStr" || value.kind === "TemplateStr") {
    report(value.start, "patterns may only match literals and attribute lookups");
  }
}

function checkKeys({ keys }: MatchMapping, report: Report): void {
  const seen = new Set<string>();
  for (const key of keys) {
    checkLiteral(key, report);
    if (key.kind !== "Constant") continue;
    const spelled = `${key.type} ${key.value}`;
    if (seen.has(spelled)) report(key.start, "mapping pattern checks duplicate key");
    seen.add(spelled);
  }
}
