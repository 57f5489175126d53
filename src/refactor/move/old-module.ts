import { concat, nameFor } from "../../edits/code.ts";
import { entriesNamed, removeEntry } from "../../edits/dunder-all.ts";
import { leadingImports } from "../../edits/imports/placement.ts";
import { importText, sourceIn } from "../../edits/imports/spec.ts";
import { isSurelySet } from "../../semantics/loading/presence.ts";
import { moduleName, sourceOfImport } from "../../semantics/modules/resolution.ts";
import { tokensOf } from "../../semantics/scopes/variables.ts";
import type { Global, NameToken } from "../../syntax/ast.ts";
import { isInDefinition } from "./definition.ts";
import type { GlobalMove } from "./global-move.ts";

/** Rewrites the old module's own uses. With `offers`, it imports the name even if it has none. */
export function redirectOldModule(move: GlobalMove, offers: boolean): void {
  const { imports, definition, target, way, isLive } = move;
  const { edits } = imports;
  const { variable, file, statements } = definition;
  const uses = tokensOf(variable).filter((token) => !isInDefinition(definition, token));
  imports.removeIfUnused(uses);
  for (const entry of offers ? [] : entriesNamed(file, variable.name)) removeEntry(edits, entry);
  const name = moduleName(edits.snapshot, target.path);
  const spec = { from: sourceIn(edits.snapshot, file, name), name: variable.name };
  if (!isLive && (offers || (way.importsInPlace && uses.length > 0 && isSurelySet(variable)))) {
    if (way.importsInPlace) edits.insertBefore(statements[0], concat(importText(spec)));
    else imports.add(file, importText(spec));
    return;
  }
  const takesNames = leadingImports(file).some(
    (each) =>
      each.kind === "ImportFrom" &&
      each.names[0]?.name.length === 1 &&
      sourceOfImport(edits.snapshot, each)?.file === target,
  );
  const style = way.style ?? (takesNames ? "from-global" : undefined);
  for (const token of uses) {
    if (token.parent.kind === "Global") dropFromGlobal(move, token.parent, token);
    else if (token.kind === "Name")
      edits.replace(
        token,
        imports.referenceNew(target, nameFor(token), token, { style, isLive: isLive || !isSurelySet(variable) }),
      );
  }
}

function dropFromGlobal({ imports: { edits } }: GlobalMove, statement: Global, token: NameToken): void {
  const others = statement.names.filter((each) => each !== token);
  if (others.length === 0) edits.remove(statement);
  else edits.replace(statement, `global ${others.map(({ id }) => id).join(", ")}`);
}
