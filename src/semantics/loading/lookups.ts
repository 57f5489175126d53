/** Code that looks a module's globals up by a name that is worked out at run time, which no search can follow. */
import type { Call, Expression } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { type SourceFile, textOf } from "../../workspace/source-file.ts";
import { memoized, perObject } from "../memo.ts";
import { modulesNamedBy } from "../modules/globals.ts";
import { tokensSpelled } from "../scopes/annotations.ts";
import { variableOf } from "../scopes/variables.ts";
import { filesNaming } from "./takers.ts";

function builtinCalls(file: SourceFile, names: readonly string[]): Call[] {
  return names
    .flatMap((name) => tokensSpelled(file, name))
    .flatMap((token) =>
      token.parent.kind === "Call" && token.parent.func === token && !variableOf(token) ? token.parent : [],
    );
}

/** What the file gives to `eval`, `exec` or `globals()` to look up. A `globals` that is handed on stands for itself. */
export const keysLookedUpIn = perObject((file: SourceFile): Expression[] =>
  builtinCalls(file, ["eval", "exec", "globals"]).flatMap(({ parent, args, func }) => {
    if (args[0]) return args.length === 1 ? [args[0]] : [];
    if (parent.kind === "Subscript") return parent.context === "load" ? [parent.slice] : [];
    if (parent.kind !== "Attribute" || parent.attr.id !== "get")
      return parent.kind === "Attribute" && parent.attr.id === "update" ? [] : [func];
    return parent.parent.kind === "Call" ? parent.parent.args.slice(0, 1) : [];
  }),
);

/** A `globals()[key]` or an `eval(text)` in `home`, or a `getattr(module, key)` of it anywhere. */
const computedLookupsOf = memoized((snapshot, home: SourceFile): Expression[] => {
  const own = keysLookedUpIn(home).filter((key) => key.kind !== "Constant" && textOf(key) !== "globals");
  const outside = [...new Set([home.path, ...filesNaming(snapshot, home)])].flatMap((path) => {
    const file = snapshot.file(path);
    return (file?.mentions("getattr") ? builtinCalls(file, ["getattr"]) : []).flatMap(({ args: [module, key] }) => {
      if (!module || !key || key.kind === "Constant") return [];
      const isSelf = file === home && textOf(module).endsWith("modules[__name__]");
      return isSelf || modulesNamedBy(snapshot, module).some((each) => each.file === home) ? key : [];
    });
  });
  return [...own, ...outside];
});

/** One of those lookups that may come to `name`. A key such as `"do_" + verb` must start as the name does. */
export function lookupThatMayFind(snapshot: Snapshot, home: SourceFile, name: string): Expression | undefined {
  return computedLookupsOf(snapshot, home).find((key) => name.startsWith(/^f?["'](\w*)/.exec(textOf(key))?.[1] ?? ""));
}
