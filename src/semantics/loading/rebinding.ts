/** Whether a global gets a new value after its module has loaded, so that a copy made by `from … import` goes stale. */
import type { Node } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { wordSpans } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { memoized } from "../memo.ts";
import { entitiesAt, modulesNamedBy } from "../modules/globals.ts";
import { entitiesAtPath } from "../modules/qualified-names.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeOf, type Variable } from "../scopes/scope.ts";

const SETTERS = /^(patch|object|setattr|delattr)$/;

/** What may follow a name that is set through its module, or that ends the string given to a setter. */
const MAY_BE_SET = /["']|\s*(?:[-+*/|&^%@<>]*=(?!=)|,[^\n()]*=|:[^\n]*=)/y;

/** The places that set it: in a function with `global`, as `module.name = …`, or with `setattr` or `mock.patch`. */
export const rebindingsOf = memoized((snapshot, variable: Variable): readonly Node[] => {
  const found: Node[] = variable.bindings
    .map(({ token }) => token)
    .filter((token) => scopeOf(token) !== variable.scope);
  for (const path of snapshot.filesMentioning(variable.name)) {
    const file = snapshot.file(path);
    for (const { start, end } of file ? wordSpans(file.text, variable.name) : []) {
      MAY_BE_SET.lastIndex = end;
      if (!file || !/[."']/.test(file.text[start - 1] ?? "") || !MAY_BE_SET.test(file.text)) continue;
      const node = nodeAt(file.module, start);
      if (sets(snapshot, node, variable)) found.push(node);
    }
  }
  return found;
});

function sets(snapshot: Snapshot, node: Node, variable: Variable): boolean {
  const { parent } = node;
  if (parent?.kind === "Attribute") return parent.context !== "load" && entitiesAt(snapshot, parent).includes(variable);
  if (node.kind !== "Constant" || parent?.kind !== "Call" || !SETTERS.test(lastName(parent.func) ?? "")) return false;
  const [first] = parent.args;
  if (first === node) return entitiesAtPath(snapshot, node.value.split("."), fileOf(node).path).includes(variable);
  const home = fileOf(variable.scope.node);
  return first !== undefined && modulesNamedBy(snapshot, first).some(({ file }) => file === home);
}
