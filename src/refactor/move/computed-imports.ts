/** Imports of a moving module that are made by a call: `__import__("a")`, or `import_module(f"a.{name}")`. */

import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import type { Call } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import { callOf } from "../uses.ts";
import type { ModuleMove } from "./module-users.ts";

function callsOf(snapshot: Snapshot, name: string, word: string): Call[] {
  return snapshot.filesMentioning(name).flatMap((path) => {
    const file = snapshot.file(path);
    return (file?.mentions(word) ? tokensSpelled(file, name) : []).flatMap((token) => callOf(token) ?? []);
  });
}

/** `isSpelledAlone`: some string in the project is just the module's own name, and may be what fills the gap. */
export function followComputedImports(move: ModuleMove, isSpelledAlone: boolean): Refusal | undefined {
  const { oldName, newName } = move;
  const { edits } = move.imports;
  const [top = oldName] = oldName.split(".");
  const outer = oldName.slice(0, oldName.lastIndexOf(".") + 1);
  for (const call of ["import_module", "__import__", "iter_modules", "walk_packages"].flatMap((name) =>
    callsOf(edits.snapshot, name, top),
  )) {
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
    else if (outer && (prefix === outer || textOf(name) === `${outer}__path__`)) {
      const message = `${quote(call)} may look for \`${move.module.name}\` in its old package.`;
      if (isSpelledAlone || prefix === "") return refuse(message, call);
      edits.warn(message, call);
    }
  }
  return undefined;
}
