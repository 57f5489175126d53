/** Gathers top-level imports under the docstring where that is safe, and lays each run of them out in sorted groups. */

import { EditBuilder } from "../../edits/builder.ts";
import { type Code, concat, verbatim } from "../../edits/code.ts";
import { copy } from "../../edits/copy.ts";
import { groupOfStatement } from "../../edits/imports/groups.ts";
import { codeOf, topOffset } from "../../edits/imports/placement.ts";
import { type ImportStatement, isImport } from "../../edits/imports/spec.ts";
import { commentAfter } from "../../edits/imports/statement-changes.ts";
import { blankLinesAfter, lineMates, lineStart, nextLineStart, startWithComments } from "../../edits/layout.ts";
import { Refusal } from "../../protocol/errors.ts";
import { effectsIn, loadEffectOf } from "../../semantics/loading/effects.ts";
import { keepsEffects, loadOrder } from "../../semantics/loading/order.ts";
import { importsAtLoad, modulesLoadedBy } from "../../semantics/loading/steps.ts";
import { isDeferred } from "../../semantics/loading/timing.ts";
import { moduleAt } from "../../semantics/modules/module.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { scopeInside } from "../../semantics/scopes/scope.ts";
import { isVariableToken } from "../../semantics/scopes/variables.ts";
import type { Span, Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { contains } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { actingModulesOf, mustKeepOrder, namesBoundBy, sorted } from "./order.ts";
import type { Pass } from "./passes.ts";

type Run = [ImportStatement, ...ImportStatement[]];

export const arrangeImports: Pass = (snapshot, file) => {
  for (const isCautious of [false, true]) {
    const result = arrange(snapshot, file, isCautious)?.finish("");
    if (result && !(result instanceof Refusal)) return result;
  }
  return new EditBuilder(snapshot).finish("");
};

/** The rows of imports. One that shares its line with other code is in none. */
function runsIn(file: SourceFile): Run[] {
  const runs: Run[] = [];
  let run: Run | undefined;
  for (const statement of file.module.body) {
    if (!isImport(statement) || !lineMates(statement).every(isImport)) run = undefined;
    else if (run) run.push(statement);
    else {
      run = [statement];
      runs.push(run);
    }
  }
  return runs;
}

/** With `isCautious`, the project's own imports keep their places. Undefined if effects would change their order. */
function arrange(snapshot: Snapshot, file: SourceFile, isCautious: boolean): EditBuilder | undefined {
  const edits = new EditBuilder(snapshot);
  const runs = runsIn(file);
  const [opening] = codeOf(file.module);
  const top = runs[0]?.[0] === opening ? runs.shift() : undefined;
  const raised: ImportStatement[] = [];
  // Nothing can go between a docstring and code on the same line.
  const hasRoom = opening !== undefined && lineMates(opening)[0] === opening;
  for (const statement of snapshot.prefs.pull_imports_to_top && hasRoom ? runs.flat() : []) {
    const crossed = codeOf(file.module).filter(
      (each) => each.start < statement.start && ![...(top ?? []), ...raised].some((own) => own === each),
    );
    const isHeld = isCautious && groupOfStatement(snapshot, statement) === "project";
    if (!isHeld && lineMates(statement).length === 1 && canRise(snapshot, statement, crossed)) raised.push(statement);
  }
  for (const statement of raised) edits.remove(statement, { withComments: true });
  const first = sorted(snapshot, [...(top ?? []), ...raised], isCautious);
  const order = [...first];
  if (top) {
    const span = spanOf(top);
    const follows = codeOf(file.module).length > first.length;
    const end = raised.length > 0 && !follows ? span.end : blankLinesAfter(file.text, span.end).end;
    const ending = follows ? "\n\n\n" : /\n$/.test(file.text) ? "\n" : "";
    edits.replace(
      { file, start: span.start, end },
      concat(
        laidOut(snapshot, first, top),
        verbatim(end < file.text.length && !follows && raised.length === 0 ? "\n\n" : ending),
      ),
    );
  } else if (raised.length > 0)
    edits.insert(file, topOffset(file), concat(laidOut(snapshot, first, []), verbatim("\n\n\n")));
  // A run that loses some of its imports is sorted by the next pass.
  for (const run of runs) {
    const staying = run.filter((each) => !raised.includes(each));
    const own = staying.length === run.length ? sorted(snapshot, run, isCautious) : staying;
    order.push(...own);
    if (staying.length < run.length || own.every((each, index) => each === run[index])) continue;
    const span = spanOf(run);
    edits.replace(
      { file, ...span },
      concat(laidOut(snapshot, own, run), verbatim(file.text[span.end - 1] === "\n" ? "\n" : "")),
    );
  }
  const places = importsAtLoad(file.module).filter((alias) => !first.some((each) => each === alias.parent));
  const rest = order.slice(first.length).flatMap(({ names }) => names);
  const moving = new Set(rest);
  const after = [
    ...first.flatMap(({ names }) => names),
    ...places.map((alias) => (moving.has(alias) ? (rest.shift() ?? alias) : alias)),
  ];
  return keepsEffects(snapshot, moduleAt(snapshot, file.path), after) ? edits : undefined;
}

/** Comments at the very top speak of the file, and stay there. */
function startOf(statement: ImportStatement): number {
  const { text, module } = fileOf(statement);
  return module.body[0] === statement ? lineStart(text, statement.start) : startWithComments(statement);
}

function spanOf(run: Run): Span {
  const last = run.at(-1) ?? run[0];
  return { start: startOf(run[0]), end: nextLineStart(fileOf(last).text, last.end) };
}

/** The statements, each with the comments above it and after it, and a blank line between groups. */
function laidOut(snapshot: Snapshot, statements: readonly ImportStatement[], run: readonly ImportStatement[]): Code {
  return concat(
    ...statements.flatMap((statement, index) => {
      const file = fileOf(statement);
      const [earlier, previous] = [run[run.indexOf(statement) - 1], statements[index - 1]];
      const from = earlier ? nextLineStart(file.text, earlier.end) : startOf(statement);
      const above = file.text
        .slice(from, Math.max(from, lineStart(file.text, statement.start)))
        .replace(/^\s*\n/gm, "");
      const isLast = lineMates(statement).at(-1) === statement;
      const comment = isLast
        ? (/[ \t]*#.*/.exec(file.text.slice(statement.end, nextLineStart(file.text, statement.end)))?.[0] ?? "")
        : "";
      const isNewGroup = previous && groupOfStatement(snapshot, previous) !== groupOfStatement(snapshot, statement);
      return [verbatim(`${previous ? "\n" : ""}${isNewGroup ? "\n" : ""}${above}`), copy(statement), verbatim(comment)];
    }),
  );
}

/** Whether the import does the same when it runs before `crossed`. */
function canRise(snapshot: Snapshot, statement: ImportStatement, crossed: readonly Statement[]): boolean {
  const file = fileOf(statement);
  const names = namesBoundBy(snapshot, statement);
  if (!names || /E402|wrong-import-position|isort/.test(commentAfter(statement))) return false;
  const entry = moduleAt(snapshot, file.path);
  const loaded = statement.names.flatMap((alias) => modulesLoadedBy(snapshot, alias));
  // An import that leads back to this module stands late so that the names above it are ready.
  if (loaded.some((module) => module !== entry && loadOrder(snapshot, module).modules.includes(entry))) return false;
  const acts = actingModulesOf(snapshot, statement).length > 0;
  const isStandard = groupOfStatement(snapshot, statement) === "standard";
  return crossed.every((other) => {
    if (isImport(other)) return !mustKeepOrder(snapshot, other, statement);
    const span = outerSpan(other);
    const inner = importsAtLoad(file.module).filter((alias) => contains(other, alias));
    const innerActs = inner
      .flatMap((alias) => modulesLoadedBy(snapshot, alias))
      .some((module) => loadEffectOf(snapshot, module));
    if (inner.some(({ name }) => name.length === 0) || (innerActs && !isStandard)) return false;
    if (acts ? !isInert(other) : effectsIn(snapshot, other).some(({ kind }) => kind !== "output")) return false;
    // A guard such as `if old_python: raise` may be there to stop the import.
    if (
      !isStandard &&
      /^(If|Try|Assert|Raise)$/.test(other.kind) &&
      /\b(raise|exit|assert)\b/.test(file.text.slice(other.start, other.end))
    )
      return false;
    return [...names.keys()].every((name) => {
      const isSetElsewhere = (scopeInside(file.module).variables.get(name)?.bindings.length ?? 0) > 1;
      const tokens = tokensSpelled(file, name, span).filter(isVariableToken);
      return tokens.every((token) => !isSetElsewhere && isDeferred(token));
    });
  });
}

function isInert(statement: Statement): boolean {
  if (statement.kind === "FunctionDef") return statement.decorators.length === 0;
  return (
    statement.kind === "Assign" &&
    statement.value.kind === "Constant" &&
    statement.targets.every(({ kind }) => kind === "Name")
  );
}
