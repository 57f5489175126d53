/** Moves a function, a class or a variable to another module. */

import { relative } from "node:path";
import { EditBuilder } from "../../edits/builder.ts";
import { concat } from "../../edits/code.ts";
import { copy, placeOfStatements, type Substitution } from "../../edits/copy.ts";
import { endOfHeader } from "../../edits/imports/placement.ts";
import type { ImportSpec } from "../../edits/imports/spec.ts";
import { isNeededForLoading } from "../../edits/imports/unused.ts";
import { reasonToKeepName } from "../../edits/imports/usage.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { blankLinesBefore, startWithComments } from "../../edits/layout.ts";
import { refuse, refuseIfBroken } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { rebindingsOf } from "../../semantics/loading/rebinding.ts";
import { chainFrom } from "../../semantics/loading/submodules.ts";
import { takersOf } from "../../semantics/loading/takers.ts";
import { isMainBlock, runsAtLoad, topStatementOf } from "../../semantics/loading/timing.ts";
import { dunderAllOf } from "../../semantics/modules/dunder-all.ts";
import { definitionsOf, entitiesAt } from "../../semantics/modules/globals.ts";
import { moduleAt, submodule } from "../../semantics/modules/module.ts";
import { findReferences } from "../../semantics/references/search.ts";
import { scopeInside, Variable } from "../../semantics/scopes/scope.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Statement } from "../../syntax/ast.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { namesNeededFrom } from "../imports/stars.ts";
import { warnOfMentions, warnOfOutsideLinks } from "../occurrences.ts";
import { judgeBrokenFiles, type Resources } from "../resources.ts";
import { firstThatWorks } from "./attempts.ts";
import { type Definition, definitionOf, isInDefinition } from "./definition.ts";
import { destinationNamed, withCreated } from "./destination.ts";
import type { GlobalMove, Way } from "./global-move.ts";
import { redirectUsers } from "./global-users.ts";
import { mustWait } from "./late-imports.ts";
import { repairsForNewFile } from "./new-file.ts";
import { refuseIfAnnotationsTurnLazy, refuseIfInputChanges, refuseIfTaken } from "./obstacles.ts";
import { settleOffer } from "./offering.ts";
import { redirectOldModule } from "./old-module.ts";
import { refuseIfScriptIsNeeded, refuseIfScriptIsTarget } from "./scripts.ts";

/** The plainest first. Each later one gives up some tidiness to get round an import cycle. */
const WAYS: readonly [Way, ...Way[]] = [
  {},
  { defers: "destination" },
  { defers: "others" },
  { style: "from-global" },
  { style: "from-global", defers: "destination" },
  { defers: "all" },
  { style: "from-global", defers: "all" },
  { sinksImports: true, defers: "others" },
  { sinksImports: true, defers: "all" },
  { landsLast: true },
  { landsLast: true, defers: "all" },
  { style: "from-global", importsInPlace: true },
  { defers: "destination", quotesAnnotations: true },
  { sinksImports: true, defers: "all", quotesAnnotations: true },
  { defers: "destination", isSweeping: true },
  { defers: "others", isSweeping: true },
  { defers: "all", isSweeping: true },
  { sinksImports: true, defers: "all", isSweeping: true },
];

export function moveGlobal(
  start: Snapshot,
  definition: Definition,
  values: { destination: string; resources: Resources },
): ChangeSet | Refusal {
  const { variable, file } = definition;
  const { name } = variable;
  if (values.destination === ".") return refuse(`\`${name}\` needs a module to move to.`);
  const destination =
    values.resources.check(start) ?? destinationNamed(start, values.destination, "module", moduleAt(start, file.path));
  if (destination instanceof Refusal) return destination;
  const { snapshot, module } = destination;
  const path = file.path.endsWith(".pyi") ? module.stubPath : module.sourcePath;
  const target = path === undefined ? undefined : snapshot.file(path);
  if (!target) return refuse(`\`${values.destination}\` has no source file to hold \`${name}\`.`);
  if (target === file)
    return refuse(`\`${name}\` is in \`${values.destination}\` already.`, variable.bindings[0]?.token);
  if (submodule(snapshot, module, name)) return refuse(`\`${values.destination}\` has a module named \`${name}\`.`);
  const references = findReferences(snapshot, { name, stored: name, parts: [variable] }, { inHierarchy: false });
  const skipped = judgeBrokenFiles(snapshot, references.brokenFiles);
  if (skipped instanceof Refusal) return skipped;
  const isLive =
    rebindingsOf(snapshot, variable).length > 0 ||
    variable.bindings.some(({ token }) => !isInDefinition(definition, token));
  const repairs =
    refuseIfBroken(target, relative(snapshot.root, target.path)) ??
    refuseIfTaken(snapshot, definition, target, isLive) ??
    refuseIfAnnotationsTurnLazy(snapshot, definition, target) ??
    refuseIfInputChanges(definition) ??
    refuseIfScriptIsTarget(snapshot, definition, target, references) ??
    refuseIfScriptIsNeeded(snapshot, definition) ??
    repairsForNewFile(snapshot, definition.tokens, file, target);
  if (repairs instanceof Refusal) return repairs;

  const takers = takersOf(snapshot, file, name);
  const result = firstThatWorks(`Move ${name} to ${values.destination}`, values.resources, WAYS, (way, lessons) => {
    const edits = new EditBuilder(snapshot);
    const defers = (each: SourceFile, spec: ImportSpec) =>
      (way.defers === "all" || way.defers === (each === target ? "destination" : "others")) &&
      mustWait(snapshot, each, spec, way, lessons);
    const imports = new ImportWriter(edits, defers, way);
    const move: GlobalMove = {
      imports,
      definition,
      target,
      way,
      isLive,
      references,
      takers,
      lessons,
      resources: values.resources,
      late: [],
    };
    imports.removeIfUnused(definition.tokens);
    redirectUsers(move);
    redirectOldModule(move, settleOffer(move));
    dropSpentStars(move);
    const finishing = [relocate(move, repairs), relocateStub(move)];
    imports.flush();
    for (const finish of finishing) finish?.();
    edits.addWarnings(skipped);
    warnOfMentions(
      edits,
      references.mentions.filter(({ kind }) => kind === "path"),
    );
    warnOfOutsideLinks(edits, name);
    return { edits, late: move.late };
  });
  return withCreated(result, destination);
}

/** Removes the old module's star imports that only the definition used. */
function dropSpentStars({ imports, definition }: GlobalMove): void {
  const { snapshot } = imports.edits;
  for (const star of scopeInside(definition.file.module).starImports.flatMap(({ names }) => names)) {
    const isSpent =
      star.parent.parent?.kind === "Module" &&
      namesNeededFrom(snapshot, star, (read) => isInDefinition(definition, read))?.length === 0 &&
      namesNeededFrom(snapshot, star)?.length !== 0;
    if (isSpent && !reasonToKeepName(snapshot, star) && !isNeededForLoading(snapshot, star, new Set()))
      imports.remove(star);
  }
}

/** The statement of the destination that the definition must follow, if that is past its imports. */
function landingAfter({ imports, definition, target, way }: GlobalMove): Statement | undefined {
  const { body } = target.module;
  if (way.landsLast) return body.findLast((statement) => !isMainBlock(statement));
  const needed = definition.tokens
    .filter(runsAtLoad)
    .flatMap(chainFrom)
    .flatMap((link) => definitionsOf(imports.edits.snapshot, entitiesAt(imports.edits.snapshot, link)))
    .flatMap((entity) => (entity instanceof Variable && fileOf(entity.scope.node) === target ? entity.bindings : []))
    .map(({ token }) => topStatementOf(token));
  const header = endOfHeader(target);
  // An `__all__` that follows the imports belongs with them.
  const next = body[header ? body.indexOf(header) + 1 : 0];
  const listing = dunderAllOf(target)?.entries.some((entry) => entry.parent.parent === next) ? next : undefined;
  const last = body.findLast((statement) => statement === listing || needed.includes(statement));
  return last && last.start > (header?.start ?? -1) ? last : undefined;
}

/** Cuts the definition and writes it in the destination. What it returns must run after the imports are flushed. */
function relocate(move: GlobalMove, repairs: readonly Substitution[]): (() => void) | undefined {
  const { imports, definition, target } = move;
  const { statements, tokens, variable, file } = definition;
  const landing = landingAfter(move);
  const foreign = tokens.filter((token) => variableOf(token) !== variable || token.parent.kind === "Alias");
  const substitutions = [...imports.carry(foreign, target), ...repairs];
  const code = concat(
    ...statements.flatMap((statement, index) => {
      const gap = blankLinesBefore(file.text, startWithComments(statement)).count;
      return [
        index > 0 ? "\n".repeat(1 + gap) : "",
        copy(placeOfStatements([statement], { withCommentsAbove: true }), substitutions),
      ];
    }),
  );
  for (const statement of statements) imports.edits.remove(statement, { withComments: true });
  if (landing) return () => imports.edits.insertAfter(landing, code, { spaced: true });
  imports.define(target, code);
  return undefined;
}

/** What the old module's stub says of the name goes to the destination's stub, if it has one. */
function relocateStub(move: GlobalMove): (() => void) | undefined {
  const { edits } = move.imports;
  const { snapshot } = edits;
  const [old, target] = [move.definition.file, move.target].map((file) =>
    moduleAt(snapshot, file.path).files.find((each) => each !== file && each.path.endsWith(".pyi")),
  );
  const variable = old && scopeInside(old.module).variables.get(move.definition.variable.name);
  const definition = variable?.bindings.every(({ kind }) => kind !== "import")
    ? definitionOf(snapshot, variable)
    : undefined;
  if (!definition || definition instanceof Refusal) {
    if (target)
      edits.warn(`This stub says nothing of \`${move.definition.variable.name}\`.`, { file: target, start: 0, end: 0 });
    return undefined;
  }
  const stubMove = { ...move, definition, target: target ?? move.target, isLive: false, way: {} };
  edits.intendRebinding(definition.variable);
  move.imports.removeIfUnused(definition.tokens);
  redirectOldModule(stubMove, false);
  if (target) return relocate(stubMove, []);
  for (const statement of definition.statements) edits.remove(statement, { withComments: true });
  edits.warn(
    `The destination has no stub, so what this one says of \`${definition.variable.name}\` is dropped.`,
    definition.statements[0],
  );
  return undefined;
}
