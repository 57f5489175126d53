/** The undefined name at the cursor, and where it would have to be defined. */

import { type Place, quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import type { PyClass } from "../../semantics/classes/class.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { importedBy } from "../../semantics/modules/globals.ts";
import type { PyModule } from "../../semantics/modules/module.ts";
import { sourceOfImport } from "../../semantics/modules/resolution.ts";
import { definingNode, isProjectPart, LooseAttribute } from "../../semantics/references/parts.ts";
import { resolveToken } from "../../semantics/references/symbol.ts";
import { tokenAt } from "../../semantics/scopes/annotations.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Alias, Call, NameToken } from "../../syntax/ast.ts";
import { callOf, expressionOf } from "../../syntax/uses.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";

export type Home =
  | { readonly kind: "here" }
  | { readonly kind: "module"; readonly module: PyModule }
  | { readonly kind: "class"; readonly cls: PyClass; readonly onInstance: boolean };

export interface Missing {
  readonly name: string;
  readonly token: NameToken;
  /** The call in which it is called. */
  readonly call: Call | undefined;
  readonly home: Home;
}

/** The `from` import that asks a module for this name in vain. */
function failingImport(snapshot: Snapshot, token: NameToken): Alias | undefined {
  const [only, ...others] =
    token.parent.kind === "Alias" ? [token.parent] : (variableOf(token)?.bindings.map(({ node }) => node) ?? []);
  const isFrom = only?.kind === "Alias" && others.length === 0 && only.parent.kind === "ImportFrom";
  return isFrom && importedBy(snapshot, only).length === 0 ? only : undefined;
}

export function missingAt(snapshot: Snapshot, cursor: Place): Missing | Refusal {
  const token = tokenAt(cursor.file.module, cursor.start);
  if (!token) return refuse("There is no name at the cursor.", cursor);
  const found = { name: token.id, token, call: callOf(expressionOf(token)) };
  const alias = failingImport(snapshot, token);
  if (alias?.parent.kind === "ImportFrom") {
    const module = sourceOfImport(snapshot, alias.parent);
    if (module?.origin !== "project")
      return refuse(`\`${token.id}\` is imported from a module that is not part of the project.`, alias);
    return { ...found, name: alias.name[0]?.id ?? token.id, home: { kind: "module", module } };
  }
  const use = expressionOf(token);
  const [defined] = resolveToken(snapshot, token).parts.filter((part) => !(part instanceof LooseAttribute));
  if (defined)
    return refuse(
      `\`${token.id}\` is defined already.`,
      (isProjectPart(snapshot, defined) && definingNode(defined)) || token,
    );
  if (!use) return refuse(`\`${token.id}\` is neither a variable nor an attribute here.`, token);
  if (use.kind !== "Attribute") return { ...found, home: { kind: "here" } };
  for (const value of typeOf(snapshot, use.value).values) {
    if (value.kind === "module" && value.module.origin === "project")
      return { ...found, home: { kind: "module", module: value.module } };
    if ((value.kind === "instance" || value.kind === "class") && value.cls.isProject) {
      return { ...found, home: { kind: "class", cls: value.cls, onInstance: value.kind === "instance" } };
    }
  }
  return refuse(`${quote(use.value)} is not known to be a module, a class or an object of the project.`, use.value);
}
