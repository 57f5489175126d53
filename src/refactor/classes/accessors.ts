import { block, type Code, plain } from "../../edits/code.ts";
import type { Member } from "../../semantics/classes/members.ts";
import type { Expression } from "../../syntax/ast.ts";
import { textOf } from "../../workspace/source-file.ts";

/** The two methods that read and set the attribute `stored`. */
export function accessors(field: Member, stored: string, getter: string, setter: string): [Code, Code] {
  const declarations = [
    ...(field.variable?.bindings.map(({ node }) => node) ?? []),
    ...field.assignments.map(({ parent }) => parent),
  ];
  const annotation: Expression | undefined = declarations.find((node) => node.kind === "AnnAssign")?.annotation;
  // An annotation in a method is never evaluated, and one in a header is, so only builtin types are safe to repeat.
  const type =
    annotation && /^((int|float|str|bytes|bool|list|dict|set|tuple)\b|[[\], ])+$/.test(textOf(annotation))
      ? textOf(annotation)
      : undefined;
  return [
    block(`def ${getter}(self)${type ? ` -> ${type}` : ""}:`, plain(`return self.${stored}`)),
    block(`def ${setter}(self, value${type ? `: ${type}) -> None` : ")"}:`, plain(`self.${stored} = value`)),
  ];
}
