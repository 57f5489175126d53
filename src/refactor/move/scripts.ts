/** Moves that would make a script import itself. */
import { relative } from "node:path";
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { loadEffectOf } from "../../semantics/loading/effects.ts";
import { loadOrder } from "../../semantics/loading/order.ts";
import { isProgram } from "../../semantics/loading/programs.ts";
import { rebindingsOf } from "../../semantics/loading/rebinding.ts";
import { moduleAt } from "../../semantics/modules/module.ts";
import type { References } from "../../semantics/references/search.ts";
import type { Variable } from "../../semantics/scopes/scope.ts";
import { tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { type Definition, isInDefinition } from "./definition.ts";

/** A script runs as `__main__`, so an import of it runs it again, and makes a second copy of all that it defines. */
export function refuseIfScriptIsNeeded(snapshot: Snapshot, definition: Definition): Refusal | undefined {
  const { file, variable } = definition;
  if (tokensOf(variable).every((token) => isInDefinition(definition, token))) return undefined;
  const acts = loadEffectOf(snapshot, moduleAt(snapshot, file.path)) !== undefined;
  const isHarmless = ({ node }: Variable["bindings"][number]) =>
    node.kind === "Alias" ||
    (!acts && (node.kind === "FunctionDef" || (node.kind === "Assign" && node.value.kind === "Constant")));
  const needed = definition.tokens.find((token) => {
    const other = variableOf(token);
    return (
      other &&
      other !== variable &&
      other.scope === variable.scope &&
      !(other.bindings.every(isHarmless) && rebindingsOf(snapshot, other).length === 0)
    );
  });
  if (!needed || !isProgram(snapshot, file)) return undefined;
  return refuse(
    `\`${variable.name}\` needs ${quote(needed)}, and importing that would run the script ${relative(snapshot.root, file.path)} a second time. Move ${quote(needed)} first.`,
    needed,
  );
}

/** The same holds for a script that is the destination, if other modules would have to import it. */
export function refuseIfScriptIsTarget(
  snapshot: Snapshot,
  definition: Definition,
  target: SourceFile,
  { occurrences }: References,
): Refusal | undefined {
  const script = moduleAt(snapshot, target.path);
  const isHarmless =
    definition.statements.every(({ kind }) => kind === "FunctionDef") && !loadEffectOf(snapshot, script);
  if (isHarmless || !isProgram(snapshot, target)) return undefined;
  const loaded = new Set(loadOrder(snapshot, script).modules.map(({ file }) => file));
  const user = occurrences.find(
    ({ file, token }) => file !== target && loaded.has(file) && token && !isInDefinition(definition, token),
  );
  if (!user) return undefined;
  return refuse(
    `This use would import the script ${relative(snapshot.root, target.path)}, and so run it a second time.`,
    user,
  );
}
