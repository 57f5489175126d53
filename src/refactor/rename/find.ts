import { refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { subclassesOf } from "../../semantics/classes/hierarchy.ts";
import { ownMember } from "../../semantics/classes/members.ts";
import { definitionsOf } from "../../semantics/modules/globals.ts";
import { definingNode, isMember, variableIn } from "../../semantics/references/parts.ts";
import { findReferences } from "../../semantics/references/search.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import type { Node } from "../../syntax/ast.ts";
import { fileOf, locate } from "../../workspace/source-file.ts";
import { defineSearch } from "../command.ts";
import { yesNo } from "../fields.ts";
import { symbolAtCursor } from "../occurrences.ts";
import { resources } from "../resources.ts";

export const findOccurrences = defineSearch({
  name: "find_occurrences",
  title: "Find occurrences",
  summary: "Lists every place that defines, imports or uses the name at the cursor.",
  example: "shop/cart.py:3:5",
  needs: "position",
  questions: {},
  options: {
    unsure: yesNo("List unsure occurrences too", false),
    in_hierarchy: yesNo("List overrides and their uses too", false),
    resources,
  },
  prepare: symbolAtCursor,
  search(snapshot, symbol, values) {
    const includes = (path: string) => values.resources.includes(snapshot, path);
    const found = findReferences(snapshot, symbol, { inHierarchy: values.in_hierarchy, includes, tolerant: true });
    return (
      values.resources.check(snapshot) ??
      found.occurrences
        .filter(({ certainty }) => values.unsure || certainty === "sure")
        .map(({ file, start, certainty }) => ({
          ...file.location(start),
          ...(certainty !== "sure" && { unsure: true }),
        }))
    );
  },
});

export const findImplementations = defineSearch({
  name: "find_implementations",
  title: "Find implementations",
  summary: "Lists the overrides of a method, or the subclasses of a class.",
  example: "shop/cart.py:8:9",
  needs: "position",
  questions: {},
  options: { resources },
  prepare(snapshot, cursor) {
    const symbol = symbolAtCursor(snapshot, cursor);
    if (symbol instanceof Refusal) return symbol;
    const variables = definitionsOf(
      snapshot,
      symbol.parts.flatMap((part) => variableIn(part) ?? []),
    );
    const classes = variables
      .flatMap((each) => (each instanceof Variable ? each.bindings : []))
      .flatMap(({ node }) => (node.kind === "ClassDef" ? node : []));
    const members = symbol.parts.filter(isMember);
    return classes.length + members.length > 0
      ? { symbol, classes, members }
      : refuse(`\`${symbol.name}\` is neither a method nor a class.`, symbol.token);
  },
  search(snapshot, { symbol, classes, members }, values) {
    const found = new Set<Node | undefined>(
      classes.flatMap((node) => subclassesOf(snapshot, classOf(snapshot, node)).map((cls) => cls.node.name)),
    );
    for (const { cls, name } of classes.length > 0 ? [] : members) {
      const overrides = subclassesOf(snapshot, cls).flatMap((heir) => ownMember(snapshot, heir, name) ?? []);
      // The classes that implement a protocol need not inherit from it.
      const others = cls.isProtocol
        ? [...findReferences(snapshot, symbol, { inHierarchy: true, tolerant: true }).parts].filter(isMember)
        : [];
      for (const member of [...overrides, ...others]) if (member.cls !== cls) found.add(definingNode(member));
    }
    const nodes = [...found]
      .filter((node) => node !== undefined)
      .filter((node) => values.resources.includes(snapshot, fileOf(node).path));
    return (
      values.resources.check(snapshot) ??
      nodes.map(locate).sort((a, b) => a.path.localeCompare(b.path) || a.line - b.line)
    );
  },
});
