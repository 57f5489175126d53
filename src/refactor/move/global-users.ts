/** Points the users of a moved global at its new module. Each keeps its style of import, its alias and its place. */

import { concat, nameFor } from "../../edits/code.ts";
import { siteAt } from "../../edits/imports/sites.ts";
import {
  fromOf,
  type ImportSpec,
  importOf,
  moduleImport,
  packageOf,
  specOf,
  usedName,
} from "../../edits/imports/spec.ts";
import { bindsPackage, closestImport, importsOf } from "../../edits/imports/unused.ts";
import { usesOf, variableBoundBy } from "../../edits/imports/usage.ts";
import { effectsIn, rootName } from "../../semantics/loading/effects.ts";
import { modulesLoadedBy } from "../../semantics/loading/steps.ts";
import { isReachableByDots } from "../../semantics/loading/submodules.ts";
import { isDeferred } from "../../semantics/loading/timing.ts";
import { getOrMake } from "../../semantics/memo.ts";
import { modulesNamedBy } from "../../semantics/modules/globals.ts";
import { moduleAt } from "../../semantics/modules/module.ts";
import { moduleName, sourceOfImport } from "../../semantics/modules/resolution.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Alias, Expression } from "../../syntax/ast.ts";
import { contains } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { type Definition, isInDefinition } from "./definition.ts";
import type { GlobalMove } from "./global-move.ts";
import { isChanged, isThroughLocal, newSource } from "./global-move.ts";
import { mustWait, usesThatCanWait } from "./late-imports.ts";
import { respellPath } from "./strings.ts";

export function redirectUsers(move: GlobalMove): void {
  const { imports, definition, references, takers } = move;
  const { snapshot } = imports.edits;
  const { file: old, variable } = definition;
  const isOld = (module: Expression | undefined) =>
    module && modulesNamedBy(snapshot, module).some(({ file }) => file === old);
  const receivers = new Map<Alias | undefined, Expression[]>();
  for (const node of takers.filter((each) => isChanged(move, fileOf(each)))) {
    const { parent } = node;
    const isLookedUp =
      node.kind === "Constant" &&
      references.occurrences.some((each) => each.file === fileOf(node) && contains(node, each));
    const receiver =
      parent?.kind === "Attribute"
        ? parent.value
        : isLookedUp && node.value === variable.name && parent?.kind === "Call"
          ? parent.args[0]
          : undefined;
    if (parent?.kind === "Alias") redirectAlias(move, parent);
    else if (receiver && isOld(receiver)) getOrMake(receivers, importBehind(move, receiver), () => []).push(receiver);
    else if (isLookedUp)
      respellPath(imports.edits, node, moduleName(snapshot, old.path), moduleName(snapshot, move.target.path));
  }
  for (const { token, file } of references.occurrences) {
    if (
      token?.parent.kind === "Attribute" &&
      token.kind === "Identifier" &&
      isChanged(move, file) &&
      isThroughLocal(move, token)
    )
      getOrMake(receivers, undefined, () => []).push(token.parent.value);
  }
  for (const [alias, group] of receivers) redirectReceivers(move, alias, group);
}

/** The import that keeps the old module loading in the place of `alias`, where its effects would be lost. */
function stillLoading(move: GlobalMove, alias: Alias): ImportSpec[] {
  const { snapshot } = move.imports.edits;
  const file = fileOf(alias);
  const old = moduleAt(snapshot, move.definition.file.path);
  if (importOf(alias).names.length > 1) return [];
  if (isDeferred(alias)) move.late.push({ file, was: old, is: move.target.path });
  return move.lessons.stillLoading.has(file) || (move.isLive && isSetWhileLoading(snapshot, move.definition))
    ? [move.imports.reserve([{ name: moduleName(snapshot, old) }], [siteAt(alias)])]
    : [];
}

/** The rest of the old module sets the variable again as it loads, so a copy of it must be taken after that. */
function isSetWhileLoading(snapshot: Snapshot, definition: Definition): boolean {
  const setters = definition.variable.bindings
    .map(({ token }) => token)
    .filter((token) => !isInDefinition(definition, token));
  const effects = definition.file.module.body.flatMap((statement) => effectsIn(snapshot, statement));
  return setters.some((token) => !isDeferred(token) || effects.some(({ node }) => node === token));
}

function redirectAlias(move: GlobalMove, alias: Alias): void {
  const { imports, definition, target } = move;
  const statement = importOf(alias);
  if (statement.kind !== "ImportFrom") return;
  if (fileOf(alias) === target) {
    const bound = variableBoundBy(alias);
    for (const use of alias.asname && bound ? usesOf(bound) : []) imports.edits.rename(use, definition.variable.name);
    imports.replace(alias, stillLoading(move, alias));
  } else if (sourceOfImport(imports.edits.snapshot, statement)?.file === definition.file) {
    const spec = { ...specOf(alias), from: newSource(move, statement) };
    const isLink = !move.isLive && mustWait(imports.edits.snapshot, fileOf(alias), spec, move.way, move.lessons);
    const uses = isLink ? usesThatCanWait(imports, alias, move.way) : undefined;
    imports.replace(alias, [...stillLoading(move, alias), ...(uses ? [] : [spec])]);
    for (const use of uses ?? []) imports.need([spec], siteAt(use));
  }
}

/** The import of the old module through which `receiver` names it. */
function importBehind({ imports, definition }: GlobalMove, receiver: Expression): Alias | undefined {
  const root = rootName(receiver);
  const variable = root && variableOf(root);
  const aliases = variable ? importsOf(variable) : [];
  const alias =
    root && aliases.every(bindsPackage) ? closestImport(aliases, root) : aliases.length === 1 ? aliases[0] : undefined;
  return alias && modulesLoadedBy(imports.edits.snapshot, alias).at(-1)?.file === definition.file ? alias : undefined;
}

/** The `old` of each `old.name` becomes the destination, which is imported beside the old module and in the same form. */
function redirectReceivers(move: GlobalMove, alias: Alias | undefined, receivers: readonly Expression[]): void {
  const { imports, target, way, definition } = move;
  const { edits } = imports;
  const module = moduleAt(edits.snapshot, target.path);
  const name = moduleName(edits.snapshot, module);
  const style = edits.snapshot.prefs["imports.preferred_import_style"];
  let beside: string | undefined;
  for (const receiver of receivers) {
    const file = fileOf(receiver);
    const root = rootName(receiver);
    const { parent } = receiver;
    if (root && !move.lessons.stillLoading.has(file)) imports.removeIfUnused([root]);
    const isHidden = !isReachableByDots(edits.snapshot, name.split("."), file.path);
    const present = file === target ? undefined : imports.nameInForce(module, siteAt(receiver));
    if (
      parent.kind === "Attribute" &&
      (file === target ||
        isHidden ||
        (!present &&
          (!alias || way.defers || way.style || (style === "from-global" && importOf(alias).parent.kind === "Module"))))
    ) {
      const isLive = move.isLive || parent.context !== "load";
      const isOwn = file === target && parent.context === "load";
      const code =
        isLive && !isOwn && file === target
          ? concat(imports.reference(module, receiver), ".", nameFor(parent.attr))
          : imports.referenceNew(target, nameFor(parent.attr), receiver, { style: way.style, isLive });
      edits.replace(parent, code);
    } else if (present || !alias) edits.replace(receiver, present ?? imports.reference(module, receiver));
    else {
      if (!beside) {
        const statement = importOf(alias);
        const within = fromOf(statement)?.startsWith(".") ? packageOf(edits.snapshot, file.path) : [];
        const forms: [ImportSpec, ImportSpec] = [{ name }, moduleImport(name, undefined, within)];
        const spec = imports.reserve(
          statement.kind === "Import" && style === "normal-import" ? forms : [forms[1], forms[0]],
          [siteAt(alias), ...receivers.map((each) => siteAt(each))],
        );
        imports.addBeside(statement, spec);
        if (isDeferred(alias))
          move.late.push({ file, was: moduleAt(edits.snapshot, definition.file.path), is: target.path });
        beside = usedName(spec);
      }
      edits.replace(receiver, beside);
    }
  }
}
