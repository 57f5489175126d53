/** The verifier's check that no script comes to be imported. It would run for its importer, or a second time for itself. */

import { relative } from "node:path";
import { outsideEffectsIn } from "../../semantics/loading/effects.ts";
import { importersOf } from "../../semantics/loading/programs.ts";
import { modulesLoadedBy } from "../../semantics/loading/steps.ts";
import { isUnderTypeChecking } from "../../semantics/loading/timing.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { quote, refuse } from "../refusal.ts";
import type { Draft } from "./draft.ts";
import type { Conflict } from "./verify.ts";

export function scriptConflicts({ before, after, rewrites }: Draft): Conflict[] {
  const loaded = [...rewrites].flatMap(([path, { written }]) => {
    const file = after.isPython(path) ? after.file(path) : undefined;
    const keywords = written.flatMap((span) => file?.wordSpans("import", span) ?? []);
    const statements = keywords.flatMap(({ start }) => (file ? nodeAt(file.module, start) : []));
    const aliases = statements.flatMap((node) =>
      node.kind === "Import" || node.kind === "ImportFrom" ? node.names : [],
    );
    return aliases.filter((alias) => !isUnderTypeChecking(alias)).flatMap((alias) => modulesLoadedBy(after, alias));
  });
  return [...new Set(loaded)].flatMap(({ origin, sourcePath, isPackage }): Conflict[] => {
    const file = origin === "project" && !isPackage && sourcePath ? before.file(sourcePath) : undefined;
    if (!file || importersOf(before, file).length > 0) return [];
    const output = file.module.body
      .flatMap((each) => outsideEffectsIn(before, each))
      .find(({ kind }) => kind === "output");
    if (!output) return [];
    const reason = `Nothing imports ${relative(before.root, file.path)} now, and importing it would run ${quote(output.node)}.`;
    return [{ kind: "cycle", refusal: refuse(reason, output.node) }];
  });
}
