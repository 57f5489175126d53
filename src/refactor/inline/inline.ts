import { owningClass } from "../../semantics/scopes/variables.ts";
import { defineRefactoring } from "../command.ts";
import { yesNo } from "../fields.ts";
import { resources } from "../resources.ts";
import { inlineDefault } from "./default.ts";
import { inlineFunction } from "./function.ts";
import { targetAtCursor } from "./target.ts";
import { inlineValue } from "./value.ts";
export const inline = defineRefactoring({
  name: "inline",
  title: "Inline",
  summary: "Puts a variable's value, a function's body or a parameter's default where it is used.",
  example: "shop/cart.py:3:5 --remove no",
  needs: "position",
  questions: {},
  options: {
    remove: yesNo("Remove the definition", true),
    only_current: yesNo("Inline only the use at the cursor", false),
    docs: yesNo("Write the value in comments and strings too", false),
    in_hierarchy: yesNo("Take base classes and subclasses into account", true),
    resources,
  },
  prepare: targetAtCursor,
  hidden({ definition }) {
    if (definition.kind === "Parameter") return ["remove", "only_current", "docs"];
    if (definition.kind !== "FunctionDef") return ["in_hierarchy"];
    return owningClass(definition) ? ["docs"] : ["docs", "in_hierarchy"];
  },
  plan(snapshot, { symbol, definition }, values) {
    if (definition.kind === "Parameter") return inlineDefault(snapshot, definition, values);
    if (definition.kind === "FunctionDef") return inlineFunction(snapshot, symbol, definition, values);
    return inlineValue(snapshot, symbol, definition, values);
  },
});
