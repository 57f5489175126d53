/** Whether a global gets a new value after its module has loaded, so that a copy made by `from … import` goes stale. */

import type { Constant, Node } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { wordSpans } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { mayBeTarget } from "../classes/members.ts";
import { memoized } from "../memo.ts";
import { entitiesAt, modulesNamedBy } from "../modules/globals.ts";
import { moduleAt, PyModule } from "../modules/module.ts";
import { entitiesAtPath } from "../modules/qualified-names.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeOf, type Variable } from "../scopes/scope.ts";

const SETTERS = /^(patch|setattr|delattr)$/;
const READERS = /^(getattr|hasattr)$/;

/** The places that set it: in a function with `global`, as `module.name = …`, or with `setattr` or `mock.patch`. */
export const rebindingsOf = memoized((snapshot, variable: Variable): readonly Node[] => {
  const found: Node[] = variable.bindings
    .map(({ token }) => token)
    .filter((token) => scopeOf(token) !== variable.scope);
  for (const path of snapshot.filesMentioning(variable.name)) {
    const file = snapshot.file(path);
    for (const { start, end } of file ? wordSpans(file.text, variable.name) : []) {
      if (!file || !mayBeSet(file, start, end)) continue;
      const node = nodeAt(file.module, start);
      if (sets(snapshot, node, variable)) found.push(node);
    }
  }
  return found;
});

/** Judged by the text alone: it is an attribute that may be a target, the end of a string, or a keyword of `patch.multiple`. */
function mayBeSet(file: SourceFile, start: number, end: number): boolean {
  const [before = "", after = ""] = [file.text[start - 1], file.text[end]];
  if (/["']/.test(after)) return /[."']/.test(before);
  return before === "." ? mayBeTarget(file.text, end) : after === "=" && file.mentions("multiple");
}

function sets(snapshot: Snapshot, node: Node, variable: Variable): boolean {
  const { parent } = node;
  if (parent?.kind === "Attribute") return parent.context !== "load" && entitiesAt(snapshot, parent).includes(variable);
  const argument = parent?.kind === "Keyword" || parent?.kind === "BinOp" ? parent : node;
  const call = argument.parent;
  if (call?.kind !== "Call" || !call.args[0]) return false;
  const callee = lastName(call.func) ?? "";
  const [first] = call.args;
  const home = fileOf(variable.scope.node);
  const atPath = ({ value }: Constant) => entitiesAtPath(snapshot, value.split("."), fileOf(node).path);
  if (first === argument) {
    if (!SETTERS.test(callee)) return false;
    // Of a path that is put together, as in f"{MODULE}.name", only the end can be told.
    return first.kind === "Constant"
      ? atPath(first).includes(variable)
      : fileOf(node).mentions(moduleAt(snapshot, home.path).name);
  }
  // Any call that is given a module and one of its names may set that, as `patch.object` and `swap_attr` do.
  const isName =
    node.kind === "Constant" ? node.value === variable.name : node.kind === "Identifier" && callee === "multiple";
  const modules = first.kind === "Constant" ? atPath(first) : modulesNamedBy(snapshot, first);
  return isName && !READERS.test(callee) && modules.some((each) => each instanceof PyModule && each.file === home);
}
