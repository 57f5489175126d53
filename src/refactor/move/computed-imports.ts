/** Imports of a moving module that are made by a call: `__import__("a")`, or `import_module(f"a.{name}")`. */

import { packageOf } from "../../edits/imports/spec.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { isPackageFile } from "../../semantics/loading/takers.ts";
import { modulesNamedBy } from "../../semantics/modules/globals.ts";
import { moduleAt } from "../../semantics/modules/module.ts";
import { moduleName } from "../../semantics/modules/resolution.ts";
import { lastName, tokensIn, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import type { Call } from "../../syntax/ast.ts";
import { callOf, expressionOf } from "../../syntax/uses.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import type { ModuleMove } from "./module-users.ts";

function callsOf(snapshot: Snapshot, names: readonly string[]): Call[] {
  return names.flatMap((name) =>
    snapshot.filesMentioning(name).flatMap((path) => {
      const file = snapshot.file(path);
      return (file ? tokensSpelled(file, name) : []).flatMap((token) => callOf(expressionOf(token)) ?? []);
    }),
  );
}

/** `isSpelledAlone`: some string in the project is just the module's own name, and may be what fills the gap. */
export function followComputedImports(move: ModuleMove, isSpelledAlone: boolean): Refusal | undefined {
  const { oldName, newName } = move;
  const { edits } = move.imports;
  const [top = oldName] = oldName.split(".");
  const outer = oldName.slice(0, oldName.lastIndexOf(".") + 1);
  for (const call of callsOf(edits.snapshot, ["import_module", "__import__"])) {
    const [name] = call.args;
    if (!name) continue;
    const [, opening = "", prefix = ""] = /^([a-zA-Z]*["'])([\p{L}\p{N}_.]*)/u.exec(textOf(name)) ?? [];
    const isInside = `${prefix}.`.startsWith(`${oldName}.`) && (name.kind === "Constant" || prefix !== oldName);
    const givesTop = textOf(call.func).endsWith("__import__") && call.args.length < 4 && call.keywords.length === 0;
    if (isInside && givesTop && call.parent.kind !== "Expr") {
      if (prefix !== top || name.kind !== "Constant")
        return refuse(`${quote(call)} gives the top package, which would be another one.`, call);
      edits.insert(fileOf(call), (call.args.at(-1) ?? name).end, ', fromlist=["__name__"]');
    }
    const start = name.start + opening.length;
    if (name.kind === "Constant") continue;
    if (isInside) edits.replace({ file: fileOf(name), start, end: start + oldName.length }, newName);
    else if (outer && (prefix === outer || `${packageStartedIn(edits.snapshot, call)}.` === outer)) {
      const message = `${quote(call)} may look for \`${move.module.name}\` in its old package.`;
      if (isSpelledAlone) return refuse(message, call);
      edits.warn(message, call);
    }
  }
  return refuseIfListed(move);
}

/** For `import_module(f".{name}", __name__)` and its like, the package that is not spelled out in the name. */
function packageStartedIn(snapshot: Snapshot, call: Call): string | undefined {
  const file = fileOf(call);
  const words = tokensIn(call).map(({ id }) => id);
  if (words.includes("__package__") || (words.includes("__name__") && isPackageFile(file)))
    return packageOf(snapshot, file.path).join(".");
  const given = call.args[1] ?? call.keywords.find(({ name }) => name?.id === "package")?.value;
  return given?.kind === "Constant" ? given.value : undefined;
}

/** A call of `pkgutil` that lists the module now and would not, or the other way round. */
function refuseIfListed({ imports, module, oldName, newName }: ModuleMove): Refusal | undefined {
  const { snapshot } = imports.edits;
  for (const call of callsOf(snapshot, ["iter_modules", "walk_packages"])) {
    const path = call.args[0] ?? call.keywords.find(({ name }) => name?.id === "path")?.value;
    if (!path || lastName(path) !== "__path__") continue;
    const owners =
      path.kind === "Attribute" ? modulesNamedBy(snapshot, path.value) : [moduleAt(snapshot, fileOf(path).path)];
    const lists = (name: string) =>
      owners.some((owner) => {
        const prefix = `${moduleName(snapshot, owner)}.`;
        return (
          name.startsWith(prefix) && (lastName(call.func) === "walk_packages" || !name.includes(".", prefix.length))
        );
      });
    if (lists(oldName) !== lists(newName))
      return refuse(`${quote(call)} would ${lists(oldName) ? "no longer" : "now"} find \`${module.name}\`.`, call);
  }
  return undefined;
}
