/** The checks that `args` puts on wildcards. */
import { Refusal } from "../../protocol/errors.ts";
import { classOf, type PyClass } from "../../semantics/classes/class.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import type { Value } from "../../semantics/inference/values.ts";
import { definitionsOf } from "../../semantics/modules/globals.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { type Part, variableIn } from "../../semantics/references/parts.ts";
import { resolvePath } from "../../semantics/references/strings.ts";
import { resolveToken } from "../../semantics/references/symbol.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import type { Expression, Node } from "../../syntax/ast.ts";
import { isExpression } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { BadValue } from "../fields.ts";
import { pointInto } from "./snippet.ts";

const WITH_TARGET = ["name", "object", "type", "instance"] as const;

export interface Check {
  readonly wildcard: string;
  readonly kind: (typeof WITH_TARGET)[number] | "exact" | "unsure";
  readonly target: string;
  /** A message that points at this check. */
  explain(message: string): string;
}

export function readChecks(text: string): Check[] | BadValue {
  const checks: Check[] = [];
  for (const { index, 0: line } of text.matchAll(/^.*\S.*$/gm)) {
    const head = /^\s*(?:\$\{)?\??([\p{L}\p{N}_]+)\}?\s*:/u.exec(line);
    if (!head?.[1]) return new BadValue(pointInto(text, index, "A line must read `wildcard: check, check`"));
    for (const found of line.slice(head[0].length).matchAll(/[^,\s][^,]*/g)) {
      const explain = (message: string) => pointInto(text, index + head[0].length + found.index, message);
      const [word = "", target = ""] = found[0].split("=").map((part) => part.trim());
      const kind = [...WITH_TARGET, "exact" as const, "unsure" as const].find((each) => each === word);
      if (!kind) return new BadValue(explain(`\`${word}\` is not one of ${WITH_TARGET.join(", ")}, exact, unsure`));
      const needsTarget = kind !== "exact" && kind !== "unsure";
      if (needsTarget !== (target !== ""))
        return new BadValue(
          explain(
            needsTarget ? `\`${kind}\` needs a dotted name, as in \`${kind}=shop.Cart\`` : `\`${kind}\` takes no value`,
          ),
        );
      checks.push({ wildcard: head[1], kind, target, explain });
    }
  }
  return checks;
}

/** Undefined when it can't be told. */
type Test = (node: Expression) => boolean | undefined;

/** Whether a wildcard may take a node, or why a check makes no sense. */
export function compileChecks(
  snapshot: Snapshot,
  checks: readonly Check[],
): ((wildcard: string, node: Node) => boolean) | Refusal {
  const tests: [Check, Test][] = [];
  for (const check of checks.filter(({ kind }) => kind !== "unsure")) {
    const test = testFor(snapshot, check);
    if (typeof test === "string") return new Refusal(check.explain(test));
    tests.push([check, test]);
  }
  // Spelling is tested first, since it needs no inference.
  tests.sort(([a], [b]) => Number(b.kind === "exact") - Number(a.kind === "exact"));
  const lenient = new Set(checks.filter(({ kind }) => kind === "unsure").map(({ wildcard }) => wildcard));
  return (wildcard, node) =>
    tests.every(
      ([check, test]) => check.wildcard !== wildcard || (isExpression(node) && (test(node) ?? lenient.has(wildcard))),
    );
}

function testFor(snapshot: Snapshot, { kind, target, wildcard }: Check): Test | string {
  if (kind === "exact") return (node) => lastName(node) === wildcard;
  const dotted = target.replace(/^__builtins?__\./, "builtins.").split(".");
  const parts = ends(snapshot, resolvePath(snapshot, dotted, undefined, false).parts);
  if (parts.length === 0)
    return `\`${target}\` can't be found. Name it from its module down, as in \`shop.cart.Cart\` or \`builtins.int\``;
  const named: Test = (node) => {
    const reached = referents(snapshot, node);
    return reached && parts.some((part) => reached.has(part));
  };
  if (kind === "name") return named;
  const binders = parts.flatMap((part) => variableIn(part)?.bindings.map(({ node }) => node) ?? []);
  const onValues =
    (fits: (value: Value) => boolean): Test =>
    (node) => {
      const { values, isOpen } = typeOf(snapshot, node);
      return values.some(fits) || (isOpen && values.length === 0 ? undefined : false);
    };
  if (kind === "object") {
    const made = binders.flatMap((node) => (node.kind === "Assign" ? node.value : []));
    const isObject = onValues((value) => {
      if (value.kind === "module") return parts.includes(value.module);
      if (value.kind === "instance") return made.some((node) => node === value.origin?.node);
      return (
        (value.kind === "function" && binders.includes(value.node)) ||
        (value.kind === "class" && binders.includes(value.cls.node))
      );
    });
    return (node) => named(node) || isObject(node);
  }
  const classes: PyClass[] = binders.flatMap((node) => (node.kind === "ClassDef" ? classOf(snapshot, node) : []));
  if (classes.length === 0) return `\`${target}\` is not a class`;
  if (kind === "type") return onValues((value) => value.kind === "instance" && classes.includes(value.cls));
  const isAnything = dotted.join(".") === "builtins.object";
  return onValues(
    (value) =>
      isAnything ||
      ((value.kind === "instance" || value.kind === "class") && value.cls.mro.some((cls) => classes.includes(cls))),
  );
}

function ends(snapshot: Snapshot, parts: readonly Part[]): Part[] {
  return parts.flatMap((part): Part[] =>
    part instanceof Variable || part instanceof PyModule ? definitionsOf(snapshot, [part]) : [part],
  );
}

/** The definitions that a name refers to, by imports and by plain aliases such as `g = f`. */
function referents(snapshot: Snapshot, node: Expression, found = new Set<Part>()): Set<Part> | undefined {
  const token = node.kind === "Name" ? node : node.kind === "Attribute" ? node.attr : undefined;
  if (!token) return found;
  const parts = ends(snapshot, resolveToken(snapshot, token).parts);
  for (const part of parts.filter((each) => !found.has(each))) {
    found.add(part);
    const [only, ...others] = variableIn(part)?.bindings ?? [];
    if (only?.node.kind === "Assign" && only.token.parent === only.node && others.length === 0)
      referents(snapshot, only.node.value, found);
  }
  return parts.length > 0 ? found : undefined;
}
