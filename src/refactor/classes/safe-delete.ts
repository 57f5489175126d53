import { relative } from "node:path";
import { EditBuilder } from "../../edits/builder.ts";
import { copy } from "../../edits/copy.ts";
import { removeEntry } from "../../edits/dunder-all.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { type Place, quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { findMember, ownMember } from "../../semantics/classes/members.ts";
import { obstacleToDropping } from "../../semantics/effects/moving.ts";
import { lookupThatMayFind } from "../../semantics/loading/lookups.ts";
import { dunderAllOf } from "../../semantics/modules/dunder-all.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { usesThroughAliases } from "../../semantics/references/aliases.ts";
import { isMember, isParameter, variableIn } from "../../semantics/references/parts.ts";
import { findReferences, type Occurrence, type References } from "../../semantics/references/search.ts";
import type { PySymbol } from "../../semantics/references/symbol.ts";
import { lastName, tokensIn } from "../../semantics/scopes/annotations.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import type { Node, Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { isDunder } from "../../syntax/names.ts";
import { uncalled } from "../../syntax/uses.ts";
import { contains, isStatement } from "../../syntax/walk.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import { isWithin } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { warnOfCallsByName } from "../by-name.ts";
import { defineRefactoring } from "../command.ts";
import { moduleSymbolAt, symbolAtCursor, warnOfMentions } from "../occurrences.ts";
import { judgeBrokenFiles } from "../resources.ts";
import { collectsAttributes } from "./moving-members.ts";

/** These hand their function or class to nobody. Any other decorator may register it somewhere. */
const PLAIN_DECORATORS =
  /^(staticmethod|classmethod|property|cached_property|setter|getter|deleter|overload|override|final|dataclass|cache|lru_cache|contextmanager|asynccontextmanager|total_ordering|runtime_checkable|deprecated|unique)$/;
const USES_LISTED = 5;

export const safeDelete = defineRefactoring({
  name: "safe_delete",
  title: "Safe delete",
  summary:
    "Removes a function, class, variable, method or module that nothing uses, with the imports that only it needed.",
  example: "shop.cart.old_total",
  needs: "position",
  questions: {},
  options: {},
  prepare(snapshot, cursor) {
    const symbol = symbolAtCursor(snapshot, cursor);
    if (symbol instanceof Refusal) return symbol;
    const isArgument = symbol.parts.some(isParameter);
    return isArgument
      ? refuse(`\`${symbol.name}\` is a parameter. \`change_signature\` removes it.`, symbol.token)
      : symbol;
  },
  plan: planDeletion,
});

/** An unused module has no name for the cursor to stand on. */
export const safeDeleteCurrentModule = defineRefactoring({
  name: "safe_delete_current_module",
  title: "Safe delete this module",
  summary: "Removes a module or a package that nothing imports.",
  example: "shop/old.py",
  needs: "path",
  questions: {},
  options: {},
  prepare: (snapshot, { path }) => moduleSymbolAt(snapshot, path),
  plan: planDeletion,
});

function planDeletion(snapshot: Snapshot, symbol: PySymbol): ChangeSet | Refusal {
  if (isDunder(symbol.name) || symbol.name === "conftest")
    return refuse(`\`${symbol.name}\` is found by its name alone.`, symbol.token);
  const references = findReferences(snapshot, symbol, { inHierarchy: false });
  const skipped = judgeBrokenFiles(snapshot, references.brokenFiles);
  if (skipped instanceof Refusal) return skipped;
  if (references.libraryParts.length > 0) return refuse(`\`${symbol.name}\` is not part of the project.`, symbol.token);
  const edits = new EditBuilder(snapshot);
  edits.addWarnings(skipped);
  const module = [...references.parts].find((part) => part instanceof PyModule);
  const obstacle = module
    ? deleteModule(edits, symbol, module, references)
    : deleteDefinitions(edits, symbol, references);
  if (obstacle) return obstacle;
  warnOfMentions(edits, references.mentions);
  return edits.finish(`Delete ${symbol.name}`);
}

/** A refusal that lists the sure and likely uses. The unsure ones get warnings. */
function refuseIfUsed(edits: EditBuilder, name: string, uses: readonly Occurrence[]): Refusal | undefined {
  for (const use of uses) if (use.certainty === "unsure") edits.warn(`This may be a use of \`${name}\`.`, use);
  const known = uses.filter(({ certainty }) => certainty !== "unsure");
  const places = [
    ...new Set(
      known.map(({ file, start }) => `${relative(edits.snapshot.root, file.path)}:${file.lines.lineOf(start)}`),
    ),
  ];
  const more = places.length > USES_LISTED ? ` and ${places.length - USES_LISTED} more` : "";
  return known[0] && refuse(`\`${name}\` is used at ${places.slice(0, USES_LISTED).join(", ")}${more}.`, known[0]);
}

function deleteModule(
  edits: EditBuilder,
  { name }: PySymbol,
  module: PyModule,
  { occurrences }: References,
): Refusal | undefined {
  const paths = module.isPackage
    ? module.folders
    : [module.sourcePath, module.stubPath].filter((path) => path !== undefined);
  if (paths.includes(edits.snapshot.root)) return refuse(`\`${name}\` is the project's own folder.`);
  const isInside = ({ file }: Occurrence) => paths.some((path) => isWithin(path, file.path));
  for (const path of paths) edits.removePath(path);
  if (module.file?.text.includes("__main__")) edits.warn(`\`${name}\` can be run as a script.`);
  return refuseIfUsed(
    edits,
    name,
    occurrences.filter((each) => !isInside(each)),
  );
}

function deleteDefinitions(edits: EditBuilder, symbol: PySymbol, references: References): Refusal | undefined {
  const { snapshot } = edits;
  const parts = [...references.parts];
  const occurrences = [...references.occurrences, ...usesThroughAliases(snapshot, references)];
  const targets = [
    ...parts.flatMap(
      (part) =>
        variableIn(part)
          ?.bindings.filter(({ kind }) => kind !== "import")
          .map(({ token }) => token) ?? [],
    ),
    ...parts.filter(isMember).flatMap(({ assignments }) => assignments),
  ];
  const statements = targets
    .map(({ parent }) => parent)
    .filter((node, index) => isStatement(node) && isOnlyFor(node, targets[index]));
  const isGoing = (place: Place) =>
    statements.some((each) => fileOf(each) === place.file && contains(outerSpan(each), place));
  const entries = occurrences.flatMap(
    ({ file, start }) =>
      dunderAllOf(file)?.entries.filter((each) => "elts" in each.parent && each.start < start && start < each.end) ??
      [],
  );
  const aliases = new Set(occurrences.flatMap(({ token }) => (token?.parent.kind === "Alias" ? token.parent : [])));
  const isUse = (each: Occurrence) =>
    !isGoing(each) &&
    each.token?.parent.kind !== "Alias" &&
    !entries.some((entry) => fileOf(entry) === each.file && contains(entry, each));
  const obstacle =
    refuseIfUsed(edits, symbol.name, occurrences.filter(isUse)) ??
    obstacleInLookups(snapshot, references) ??
    obstacleInMembers(snapshot, references) ??
    statements.map((each) => obstacleInDefinition(snapshot, each)).find(Boolean);
  if (obstacle) return obstacle;

  const writer = new ImportWriter(edits);
  for (const statement of statements.filter(isStatement)) {
    const value = statement.kind === "Assign" || statement.kind === "AnnAssign" ? statement.value : undefined;
    if (value && obstacleToDropping(snapshot, value))
      edits.replace(statement, copy({ file: fileOf(value), start: outerSpan(value).start, end: outerSpan(value).end }));
    else {
      edits.remove(statement, { withComments: true });
      writer.removeIfUnused(tokensIn(statement));
    }
  }
  for (const alias of aliases) writer.remove(alias);
  for (const entry of entries) removeEntry(edits, entry);
  writer.flush();
  warnOfCallsByName(edits, references, symbol.name);
  return undefined;
}

function isOnlyFor(statement: Statement, target: Node | undefined): boolean {
  if (statement.kind === "Assign") return statement.targets.length === 1 && statement.targets[0] === target;
  return /^(FunctionDef|ClassDef|AnnAssign|TypeAlias)$/.test(statement.kind);
}

function obstacleInLookups(snapshot: Snapshot, { parts }: References): Refusal | undefined {
  for (const part of parts) {
    const isGlobal = part instanceof Variable && part.scope.kind === "module";
    const key = isGlobal && lookupThatMayFind(snapshot, fileOf(part.scope.node), part.name);
    if (key) return refuse(`${quote(key)} is worked out at run time, and may name \`${part.name}\`.`, key);
  }
  return undefined;
}

function obstacleInMembers(snapshot: Snapshot, { parts }: References): Refusal | undefined {
  for (const { cls, name, variable } of [...parts].filter(isMember)) {
    const at = variable?.bindings[0];
    const overridden = at && findMember(snapshot, cls, name, cls);
    if (overridden && !parts.has(overridden))
      return refuse(`\`${cls.name}\` would get the \`${name}\` of \`${overridden.cls.name}\` in its place.`, at.token);
    if (at && at.kind !== "function" && collectsAttributes(snapshot, cls))
      return refuse(`\`${cls.name}\` is built from its attributes, and \`${name}\` is one of them.`, at.token);
  }
  return undefined;
}

function obstacleInDefinition(snapshot: Snapshot, node: Node): Refusal | undefined {
  if (node.kind !== "FunctionDef" && node.kind !== "ClassDef") return undefined;
  const decorator = node.decorators.find(({ value }) => !PLAIN_DECORATORS.test(lastName(uncalled(value)) ?? ""));
  if (decorator) return refuse(`${quote(decorator)} may hand \`${node.name.id}\` to code that uses it.`, decorator);
  const watcher =
    node.kind === "ClassDef" &&
    classOf(snapshot, node)
      .mro.slice(1)
      .find(
        (base) => base.isProject && (ownMember(snapshot, base, "__init_subclass__") || base.node.keywords.length > 0),
      );
  return watcher ? refuse(`\`${watcher.name}\` may keep track of its subclasses.`, watcher.node.name) : undefined;
}
