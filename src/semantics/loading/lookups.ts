/** Code that looks a module's globals up by a name that is worked out at run time, which no search can follow. */
import type { Call, Expression } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile, textOf } from "../../workspace/source-file.ts";
import { memoized, perObject } from "../memo.ts";
import { modulesNamedBy } from "../modules/globals.ts";
import { lastName, tokensSpelled } from "../scopes/annotations.ts";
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
  builtinCalls(file, ["eval", "exec", "globals"]).flatMap((call) => {
    const { parent, args, func } = call;
    if (args[0]) return args.length === 1 ? [args[0]] : [];
    if (parent.kind === "Subscript") return parent.context === "load" ? [parent.slice] : [];
    if (parent.kind === "For" || parent.kind === "ComprehensionFor") return [call];
    if (parent.kind !== "Attribute") return [func];
    if (parent.attr.id === "get") return parent.parent.kind === "Call" ? parent.parent.args.slice(0, 1) : [];
    return /^(items|keys|values)$/.test(parent.attr.id) ? [call] : parent.attr.id === "update" ? [] : [func];
  }),
);

/** These go through all that a module has. */
const LISTERS = ["dir", "vars", "getmembers"];

/** The keys of `globals()[key]`, `eval(key)` and `getattr(module, key)`, and the calls that list the module's names. */
const computedLookupsOf = memoized((snapshot, home: SourceFile): Expression[] => {
  const own = keysLookedUpIn(home).filter((key) => key.kind !== "Constant" && textOf(key) !== "globals");
  const tokens = [...new Set([home.path, ...filesNaming(snapshot, home)])].flatMap((path) => {
    const file = snapshot.file(path);
    return file ? ["getattr", ...LISTERS].flatMap((name) => tokensSpelled(file, name)) : [];
  });
  const outside = tokens.flatMap((token) => {
    const call = token.kind === "Name" ? token.parent : token.parent.parent;
    if (call?.kind !== "Call" || lastName(call.func) !== token.id) return [];
    const [module] = call.args;
    const key = token.id === "getattr" ? call.args[1] : call;
    if (!module || !key || key.kind === "Constant") return [];
    const isSelf = fileOf(call) === home && textOf(module).endsWith("modules[__name__]");
    return isSelf || modulesNamedBy(snapshot, module).some(({ file }) => file === home) ? key : [];
  });
  return [...own, ...outside];
});

/** One of those lookups that may come to `name`. A key such as `"do_" + verb` must start as the name does. */
export function lookupThatMayFind(snapshot: Snapshot, home: SourceFile, name: string): Expression | undefined {
  return computedLookupsOf(snapshot, home).find((key) => name.startsWith(/^f?["'](\w*)/.exec(textOf(key))?.[1] ?? ""));
}
