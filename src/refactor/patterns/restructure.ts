import { EditBuilder } from "../../edits/builder.ts";
import { Code } from "../../edits/code.ts";
import { copy, type Substitution } from "../../edits/copy.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { Match } from "../../semantics/matching/match.ts";
import type { Node } from "../../syntax/ast.ts";
import { parseFragment } from "../../syntax/parse.ts";
import { locate, type SourceFile } from "../../workspace/source-file.ts";
import { defineRefactoring, defineSearch } from "../command.ts";
import { BadValue, lines, refined } from "../fields.ts";
import { judgeBrokenFiles, resources } from "../resources.ts";
import { readChecks } from "./checks.ts";
import { PatternSearch } from "./search.ts";
import { pointInto, readSnippet, type Snippet } from "./snippet.ts";

const pattern = refined(lines("Pattern"), readSnippet);
const args = refined(lines("Checks (wildcard: check, check on each line)", ""), readChecks);

const imports = refined(lines("Imports to add to each changed file", ""), (typed) => {
  const text = typed.replace(/^[ \t]+/gm, "");
  const { module, errors } = parseFragment(text);
  const offset = errors[0]?.offset ?? module.body.find(({ kind }) => kind !== "Import" && kind !== "ImportFrom")?.start;
  return offset === undefined ? text : new BadValue(pointInto(text, offset, "This is not an import"));
});

export const restructure = defineRefactoring({
  name: "restructure",
  title: "Restructure",
  summary: "Replaces each piece of code that matches a pattern with a goal.",
  example: "'pow(${a}, ${b})' '${a} ** ${b}'",
  needs: "nothing",
  questions: { pattern, goal: refined(lines("Goal"), readSnippet) },
  options: { args, imports, resources },
  prepare: () => ({}),
  plan(snapshot, _, values) {
    const { goal } = values;
    const known = new Set(values.pattern.wildcards.values());
    const [token, name] = [...goal.wildcards].find(([, each]) => !known.has(each)) ?? [];
    if (token)
      return new Refusal(goal.pointAt(token.start, `The goal has the wildcard \`${name}\`, which the pattern lacks`));
    const search = PatternSearch.prepare(snapshot, values);
    if (search instanceof Refusal) return search;

    const edits = new EditBuilder(snapshot);
    const writer = new ImportWriter(edits);
    let total = 0;
    for (const file of search.files()) {
      const skipped = judgeBrokenFiles(snapshot, [file]);
      if (skipped instanceof Refusal) return skipped;
      edits.addWarnings(skipped);
      const places = file.problem ? [] : rewrite(edits, search, goal, file);
      if (places instanceof Refusal) return places;
      if (places[0] && values.imports.trim()) writer.add(file, values.imports, places[0]);
      total += places.length;
    }
    if (total === 0) edits.warn("Nothing matches the pattern.");
    writer.flush();
    return edits.finish(`Restructure ${total} ${total === 1 ? "place" : "places"}`, { mayChangeBehaviour: true });
  },
});

/** Replaces the matches of one file, and gives the node at which each starts. */
function rewrite(edits: EditBuilder, search: PatternSearch, goal: Snippet, file: SourceFile): Node[] | Refusal {
  if (!search.query.pattern.expression) {
    const runs = search.runs(file);
    for (const match of runs) edits.replaceStatements(match.found, filled(search, goal, match));
    return runs.flatMap(({ found }) => found.slice(0, 1));
  }
  const matches = search.outermost(file.module);
  for (const match of matches) {
    const { found } = match;
    if (goal.expression) edits.replace(found, filled(search, goal, match));
    else if (found.parent.kind === "Expr") edits.replace(found.parent, filled(search, goal, match));
    else return refuse(`The goal is a statement, and ${quote(found)} is only part of one here.`, found);
  }
  return matches.map(({ found }) => found);
}

/** The goal, with what each wildcard took, in which further matches are rewritten too. */
function filled(search: PatternSearch, goal: Snippet, match: Match<string, unknown>): Code {
  const inner = (node: Node): Substitution[] =>
    goal.expression
      ? search
          .outermost(node, node === match.found ? node : undefined)
          .map((each) => [each.found, filled(search, goal, each)])
      : [];
  const substitutions = [...goal.wildcards].flatMap(([token, name]): Substitution[] => {
    const taken = match.bindings.get(name);
    return taken ? [[token, copy(taken, inner(taken))]] : [];
  });
  const whole = goal.expression?.parens ?? goal.expression ?? { start: 0, end: goal.file.text.length };
  const { pieces } = copy({ file: goal.file, start: whole.start, end: whole.end }, substitutions);
  // The goal's own names are new text, with no old meaning for the verifier to keep.
  return new Code(
    pieces.map((piece) =>
      piece.origin?.kind === "copy" && piece.origin.file === goal.file ? { text: piece.text } : piece,
    ),
  );
}

export const findPattern = defineSearch({
  name: "find_pattern",
  title: "Find pattern",
  summary: "Lists each piece of code that matches a pattern.",
  example: "'len(${items}) == 0'",
  needs: "nothing",
  questions: { pattern },
  options: { args, resources },
  prepare: () => ({}),
  search(snapshot, _, values) {
    const search = PatternSearch.prepare(snapshot, values);
    if (search instanceof Refusal) return search;
    const locations = [];
    for (const file of search.files()) for (const node of search.all(file)) locations.push(locate(node));
    return locations;
  },
});
