/** Whether a module that has been imported is sure to have one of its globals, so that `from … import` can't fail. */
import type { Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { contains } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { perObject } from "../memo.ts";
import { givesValue } from "../scopes/bindings.ts";
import type { Variable } from "../scopes/scope.ts";
import { isMainBlock, isTypeCheckingBlock } from "./timing.ts";

export const isSurelySet = perObject(({ bindings, scope }: Variable): boolean => {
  const setters = bindings.filter(givesValue).map(({ token }) => token);
  // A branch that raises leaves no module to import from.
  const settles = (block: readonly Statement[]): boolean => block.some((each) => each.kind === "Raise" || sets(each));
  const sets = (statement: Statement): boolean => {
    if (!setters.some((token) => contains(outerSpan(statement), token))) return false;
    switch (statement.kind) {
      case "If":
        return (
          settles(statement.orelse) &&
          (isTypeCheckingBlock(statement) || isMainBlock(statement) || settles(statement.body))
        );
      case "Try":
        return (
          settles(statement.finalbody) ||
          (settles([...statement.body, ...statement.orelse]) && statement.handlers.every(({ body }) => settles(body)))
        );
      case "FunctionDef":
      case "ClassDef":
        return setters.includes(statement.name);
      default:
        return !/^(For|While|With|Match)$/.test(statement.kind);
    }
  };
  return bindings.at(-1)?.kind !== "del" && fileOf(scope.node).module.body.some(sets);
});
