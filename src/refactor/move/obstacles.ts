/** What ties code to the module that it stands in, or keeps it out of another. */

import { relative } from "node:path";
import type { Substitution } from "../../edits/copy.ts";
import { packageOf } from "../../edits/imports/spec.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { loadEffectOf } from "../../semantics/loading/effects.ts";
import { loadOrder } from "../../semantics/loading/order.ts";
import { rebindingsOf } from "../../semantics/loading/rebinding.ts";
import { filesNaming, takersOf } from "../../semantics/loading/takers.ts";
import { runsAtLoad } from "../../semantics/loading/timing.ts";
import { builtinNamed, definitionsOf, importedBy } from "../../semantics/modules/globals.ts";
import { moduleAt } from "../../semantics/modules/module.ts";
import type { References } from "../../semantics/references/search.ts";
import { hasLazyAnnotations, isInAnnotation } from "../../semantics/scopes/annotations.ts";
import { scopeInside, scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import { tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { NameToken } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { type Definition, isInDefinition } from "./definition.ts";
import { repairFilePaths, repairPackageNames } from "./file-paths.ts";
import { isProgram } from "./load-effects.ts";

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
    refuseIfBuiltinIsPatched(snapshot, tokens, from) ??
    repairFilePaths(tokens, { from: from.path, to: to.path, newPath: (path) => path });
  const names = was === is ? [] : repairPackageNames(tokens, was ?? "");
  return paths instanceof Refusal ? paths : names instanceof Refusal ? names : [...paths, ...names];
}

export function refuseIfTaken(
  snapshot: Snapshot,
  { variable }: Definition,
  target: SourceFile,
  isLive: boolean,
): Refusal | undefined {
  const bindings = scopeInside(target.module).variables.get(variable.name)?.bindings ?? [];
  const rival = bindings.find(
    ({ node }) => node.kind !== "Alias" || !definitionsOf(snapshot, importedBy(snapshot, node)).includes(variable),
  );
  const name = relative(snapshot.root, target.path);
  if (rival) return refuse(`${name} has a \`${variable.name}\` of its own.`, rival.token);
  const copied = isLive ? bindings[0] : undefined;
  return (
    copied &&
    refuse(`${name} holds a copy of \`${variable.name}\`, which would start to follow its changes.`, copied.token)
  );
}

/** Under `from __future__ import annotations` they are strings, which code that reads them would see. */
export function refuseIfAnnotationsTurnLazy(
  snapshot: Snapshot,
  { file, tokens, variable }: Definition,
  target: SourceFile,
): Refusal | undefined {
  const annotation =
    hasLazyAnnotations(target.module) && !hasLazyAnnotations(file.module) && tokens.find(isInAnnotation);
  const isRead = () =>
    snapshot.filesMentioning("__annotations__").some((path) => snapshot.file(path)?.mentions(variable.name));
  if (!annotation || !isRead()) return undefined;
  return refuse(
    `${relative(snapshot.root, target.path)} keeps annotations as strings, and the project reads \`__annotations__\`.`,
    annotation,
  );
}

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

/** A global that the definition reads as it runs, and that its old module sets again further down. */
export function refuseIfInputChanges(definition: Definition): Refusal | undefined {
  const { variable: moved } = definition;
  for (const token of definition.tokens) {
    const variable =
      token.kind === "Name" && token.context === "load" && runsAtLoad(token) ? variableOf(token) : undefined;
    if (!variable || variable === moved || variable.scope.kind !== "module") continue;
    const setter = variable.bindings.find(
      (binding) =>
        binding.token.start > token.start &&
        scopeOf(binding.token) === variable.scope &&
        (binding.kind !== "import" || variable.bindings.some(({ kind }) => kind !== "import")),
    );
    const place = setter?.token;
    if (place)
      return refuse(
        `\`${moved.name}\` is made from ${quote(token)} as it is before this change, but would see it afterwards.`,
        place,
      );
  }
  return undefined;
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
