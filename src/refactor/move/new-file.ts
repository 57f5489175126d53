import type { Substitution } from "../../edits/copy.ts";
import { packageOf } from "../../edits/imports/spec.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { isSurelySet } from "../../semantics/loading/presence.ts";
import { filesNaming, takersOf } from "../../semantics/loading/takers.ts";
import { isMainBlock, topStatementOf } from "../../semantics/loading/timing.ts";
import { builtinNamed } from "../../semantics/modules/globals.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { NameToken } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { repairFilePaths, repairPackageNames } from "./file-paths.ts";

/** What code must have changed, besides its imports, to do the same in another file. */
export function repairsForNewFile(
  snapshot: Snapshot,
  tokens: readonly NameToken[],
  from: SourceFile,
  to: SourceFile,
): Substitution[] | Refusal {
  if (from === to) return [];
  const [was, is] = [from, to].map(({ path }) => packageOf(snapshot, path).join("."));
  const paths =
    refuseIfSelfAware(tokens) ??
    refuseIfMainBlockSets(tokens) ??
    refuseIfBuiltinIsPatched(snapshot, tokens, from) ??
    repairFilePaths(tokens, { from: from.path, to: to.path, newPath: (path) => path });
  const names = was === is ? [] : repairPackageNames(tokens, was ?? "");
  return paths instanceof Refusal ? paths : names instanceof Refusal ? names : [...paths, ...names];
}

/** Code that asks for the module that it stands in, and would get another one. */
function refuseIfSelfAware(tokens: readonly NameToken[]): Refusal | undefined {
  const token = tokens.find((each) => {
    const { parent } = each;
    if (each.kind !== "Name" || variableOf(each)) return false;
    if (each.id === "__name__")
      return parent.kind === "Subscript" || (parent.kind === "Compare" && /__main__/.test(quote(parent)));
    if (/^(eval|exec)$/.test(each.id))
      return parent.kind === "Call" && parent.args.length === 1 && parent.func === each;
    return /^(globals|__doc__|__spec__|__loader__|__path__)$/.test(each.id);
  });
  return (
    token &&
    refuse(
      `${quote(token.parent.kind === "Call" || token.parent.kind === "Subscript" ? token.parent : token)} depends on the module that it stands in.`,
      token,
    )
  );
}

/** `mock.patch("shop.open")` gives one module a global that hides the builtin there. */
function refuseIfBuiltinIsPatched(
  snapshot: Snapshot,
  tokens: readonly NameToken[],
  home: SourceFile,
): Refusal | undefined {
  const builtins = tokens.filter(
    (token) => token.kind === "Name" && !variableOf(token) && builtinNamed(snapshot, token.id),
  );
  const patchers = filesNaming(snapshot, home)
    .flatMap((path) => snapshot.file(path)?.text ?? [])
    .filter((text) => /patch|setattr/.test(text));
  for (const name of new Set(builtins.map(({ id }) => id))) {
    const quoted = new RegExp(`[."']${name}["']`);
    const patch =
      patchers.some((text) => quoted.test(text)) &&
      takersOf(snapshot, home, name).find(({ kind }) => kind === "Constant");
    if (patch)
      return refuse(
        `${quote(patch)} replaces \`${name}\` in the old module only, and would no longer reach this code.`,
        patch,
      );
  }
  return undefined;
}

/** An import of a script does not run its main block, and so shows nothing of what that sets. */
function refuseIfMainBlockSets(tokens: readonly NameToken[]): Refusal | undefined {
  for (const variable of new Set(tokens.flatMap((token) => variableOf(token) ?? []))) {
    const setter = (variable.scope.kind === "module" ? variable.bindings : []).find(
      ({ token, kind }) =>
        isMainBlock(topStatementOf(token)) && !tokens.includes(token) && !(kind === "import" && isSurelySet(variable)),
    );
    if (setter)
      return refuse(
        `The code needs the \`${variable.name}\` that is set here, which no import of this file would show.`,
        setter.token,
      );
  }
  return undefined;
}
