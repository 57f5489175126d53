import type { Place } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { isMember, isParameter } from "../../semantics/references/parts.ts";
import type { PySymbol } from "../../semantics/references/symbol.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { defineRefactoring } from "../command.ts";
import { yesNo } from "../fields.ts";
import { dottedName, pythonName } from "../name-fields.ts";
import { moduleSymbolAt, symbolAtCursor, unsure } from "../occurrences.ts";
import { Resources, resources } from "../resources.ts";
import { obstacleAtStart } from "./obstacles.ts";
import { planRename } from "./plan.ts";

const docs = yesNo("Rename it in comments and strings too", false);
const inHierarchy = yesNo("Rename it in base classes and subclasses too", true);

function renamable(snapshot: Snapshot, cursor: Place): PySymbol | Refusal {
  const symbol = symbolAtCursor(snapshot, cursor);
  return symbol instanceof Refusal ? symbol : (obstacleAtStart(snapshot, symbol) ?? symbol);
}

export const rename = defineRefactoring({
  name: "rename",
  title: "Rename",
  summary: "Renames a variable, parameter, attribute, function, class, module or package everywhere.",
  example: "shop/cart.py:3:5 subtotal",
  needs: "position",
  questions: { new_name: dottedName("New name") },
  options: { docs, in_hierarchy: inHierarchy, unsure, resources },
  prepare: renamable,
  suggest: ({ name }) => ({ new_name: name }),
  hidden: ({ parts }) => (parts.some((part) => isMember(part) || isParameter(part)) ? [] : ["in_hierarchy"]),
  plan: planRename,
});

export const renameInFile = defineRefactoring({
  name: "rename_in_file",
  title: "Rename in this file",
  summary: "Renames a name within one file. An import of it gets an `as`.",
  example: "shop/cart.py:3:5 subtotal",
  needs: "position",
  questions: { new_name: dottedName("New name") },
  options: { docs, in_hierarchy: inHierarchy, unsure },
  prepare(snapshot, cursor) {
    const symbol = symbolAtCursor(snapshot, cursor);
    if (symbol instanceof Refusal) return symbol;
    return obstacleAtStart(snapshot, symbol, cursor.file) ?? { symbol, file: cursor.file };
  },
  suggest: ({ symbol }) => ({ new_name: symbol.name }),
  plan: (snapshot, { symbol, file }, values) =>
    planRename(snapshot, symbol, {
      ...values,
      resources: new Resources([{ adds: true, path: file.path }]),
      onlyIn: file,
    }),
});

export const renameCurrentModule = defineRefactoring({
  name: "rename_current_module",
  title: "Rename this module",
  summary: "Renames a module or a package, and every import of it.",
  example: "shop/cart.py basket",
  needs: "path",
  questions: { new_name: pythonName("New name") },
  options: { docs, unsure, resources },
  prepare(snapshot, { path }) {
    const symbol = moduleSymbolAt(snapshot, path);
    return symbol instanceof Refusal ? symbol : (obstacleAtStart(snapshot, symbol) ?? symbol);
  },
  suggest: ({ name }) => ({ new_name: name }),
  plan: (snapshot, symbol, values) => planRename(snapshot, symbol, { ...values, in_hierarchy: true }),
});
