import { EditBuilder } from "../../edits/builder.ts";
import { type Code, concat, joined } from "../../edits/code.ts";
import { copy } from "../../edits/copy.ts";
import { isHidden, siteAt } from "../../edits/imports/sites.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { Refusal } from "../../protocol/errors.ts";
import { runsAtLoad } from "../../semantics/loading/timing.ts";
import { tokensIn } from "../../semantics/scopes/annotations.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { FunctionDef, Node } from "../../syntax/ast.ts";
import { contains, enclosing } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { withProgress } from "../../workspace/task.ts";
import { definitionAt } from "../classes/targets.ts";
import { defineRefactoring } from "../command.ts";
import { resources } from "../resources.ts";
import { type CallSite, FunctionPattern } from "./function-pattern.ts";

export const useFunction = defineRefactoring({
  name: "use_function",
  title: "Use function",
  summary: "Replaces the code that does what a global function does with a call of it.",
  example: "shop.prices.with_tax",
  needs: "position",
  questions: {},
  options: { resources },
  prepare(snapshot, cursor) {
    const fn = definitionAt(snapshot, cursor, "FunctionDef");
    return fn instanceof Refusal ? fn : FunctionPattern.of(snapshot, fn);
  },
  plan(snapshot, pattern, { resources }) {
    const { fn } = pattern;
    const variable = variableOf(fn.name);
    const missing = resources.check(snapshot);
    if (missing || !variable) return missing ?? new Refusal(`\`${fn.name.id}\` can't be found.`);
    const paths = resources.filesMentioningAll(snapshot, new Set(pattern.words)).filter((path) => path.endsWith(".py"));
    const edits = new EditBuilder(snapshot);
    const writer = new ImportWriter(edits);
    let count = 0;
    for (const path of withProgress("Matching", paths)) {
      const file = snapshot.file(path);
      for (const site of file && !file.problem ? pattern.sitesIn(file) : []) {
        const at = site.result ?? site.statements[0];
        if (!at || !canCall(fn, at)) continue;
        const call = concat(writer.reference(variable, at), "(", argumentsOf(fn, site), ")");
        if (site.result) {
          edits.replace(site.result, call);
          for (const statement of site.statements) edits.remove(statement);
        } else edits.replaceStatements(site.statements, call);
        const args = [...site.args.values()];
        const gone = [...site.statements, ...(site.result ? [site.result] : [])].flatMap(tokensIn);
        writer.removeIfUnused(gone.filter((token) => !args.some((argument) => contains(argument, token))));
        count++;
      }
    }
    if (count === 0) edits.warn(`No code does what \`${fn.name.id}\` does.`, fn.name);
    writer.flush();
    return edits.finish(`Use function ${fn.name.id}`);
  },
});

/** The function exists by the time that `at` runs, no local hides it, and does not itself call the function that holds `at`. */
function canCall(fn: FunctionDef, at: Node): boolean {
  if (fileOf(at) === fileOf(fn) && ((at.start < fn.start && runsAtLoad(at)) || isHidden(siteAt(at), fn.name.id)))
    return false;
  const holder = enclosing(at, "FunctionDef");
  return !holder || !fn.body.flatMap(tokensIn).some(({ id }) => id === holder.name.id);
}

/** By position, and by keyword after a parameter that is left to its default. */
function argumentsOf(fn: FunctionDef, { args }: CallSite): Code {
  let byKeyword = false;
  const written = fn.params.items.flatMap((parameter) => {
    const value = args.get(parameter);
    byKeyword ||= !value || parameter.mode === "keyword_only";
    if (!value) return [];
    const isLoose = value.kind === "Tuple" ? !value.isParenthesized : /^(Yield|NamedExpr)/.test(value.kind);
    const argument = isLoose ? concat("(", copy(value), ")") : copy(value);
    return byKeyword ? concat(`${parameter.name.id}=`, argument) : argument;
  });
  return joined(written, ", ");
}
