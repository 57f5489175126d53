/** Warnings of libraries that are given a function, and may call it with a renamed parameter's keyword. */

import { quote } from "../../edits/refusal.ts";
import { constructorOf } from "../../semantics/calls/constructors.ts";
import { callSitesOf } from "../../semantics/calls/sites.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { methodKind } from "../../semantics/classes/members.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { rootName } from "../../semantics/loading/effects.ts";
import { moduleAt } from "../../semantics/modules/module.ts";
import { spelledName } from "../../semantics/modules/qualified-names.ts";
import { keywordParameter } from "../../semantics/references/keywords.ts";
import { lastName, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { owningClass, variableOf } from "../../semantics/scopes/variables.ts";
import type { Call, Expression, FunctionDef, Node } from "../../syntax/ast.ts";
import { expressionOf, uncalled } from "../../syntax/uses.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { checkpoint } from "../../workspace/task.ts";
import type { Renaming } from "./renaming.ts";

/** These make up no keywords, or only those that the search follows. */
const UNDERSTOOD = /^(pytest|pytest_asyncio|mock|typing_extensions)\./;

export function warnOfLibraryCalls(renaming: Renaming, fn: FunctionDef): void {
  const { edits, symbol } = renaming;
  const { snapshot } = edits;
  const [first] = fn.params.items;
  if (first?.name.id === symbol.name && owningClass(fn) && methodKind(snapshot, fn) !== "static") return;
  if (fn.name.id === "__init__") warnOfSubclass(renaming, fn);
  const warn = (callee: Expression, place: Node) =>
    edits.warn(`${quote(callee)} is given \`${fn.name.id}\`, and may call it with \`${symbol.name}=\`.`, place);
  for (const decorator of fn.decorators) {
    const callee = uncalled(decorator.value);
    const joinsAnother = /^(setter|register)$/.test(lastName(callee) ?? "");
    const owner = ownerOf(snapshot, callee);
    if (owner === "library" || (owner === "unknown" && !joinsAnother)) warn(callee, decorator);
  }
  const wantsKeywords = fn.params.items.some(
    ({ mode, name }) => mode === "double_star" || (mode === "keyword_only" && name.id === symbol.name),
  );
  for (const [use, { func }] of argumentsSpelled(snapshot, fn.name.id)) {
    if (!typeOf(snapshot, use).values.some((each) => each.kind === "function" && each.node === fn)) continue;
    const owner = ownerOf(snapshot, func);
    if (owner === "library" || (owner === "unknown" && wantsKeywords)) warn(func, use);
  }
}

/** The arguments that are `name` or `something.name`, each with its call. */
function argumentsSpelled(snapshot: Snapshot, name: string): [Expression, Call][] {
  const asArgument = new RegExp(`${name}\\s*[,)#]`);
  return snapshot.filesMentioning(name).flatMap((path) => {
    checkpoint();
    const file = snapshot.file(path);
    return (file && asArgument.test(file.text) ? tokensSpelled(file, name) : []).flatMap(
      (token): [Expression, Call][] => {
        const use = expressionOf(token);
        if (!use) return [];
        const call = use.parent.kind === "Keyword" ? use.parent.parent : use.parent;
        return call.kind === "Call" && call.func !== use ? [[use, call]] : [];
      },
    );
  });
}

/** Whose code a call of `callee` runs. The project's is searched, and the standard library's passes by position. */
function ownerOf(snapshot: Snapshot, callee: Expression): "known" | "library" | "unknown" {
  if (UNDERSTOOD.test(spelledName(snapshot, callee) ?? "")) return "known";
  const isInLibrary = (node: Node) => moduleAt(snapshot, fileOf(node).path).origin === "library";
  const { values } = typeOf(snapshot, callee);
  if (values.length > 0)
    return values.some((each) =>
      "cls" in each ? isInLibrary(each.cls.node) : each.kind === "function" && isInLibrary(each.node),
    )
      ? "library"
      : "known";
  const root = rootName(callee);
  return root && variableOf(root)?.bindings.some(({ kind }) => kind === "import") ? "library" : "unknown";
}

/** A library that is handed a subclass of its own class calls it as it would call that class. */
function warnOfSubclass({ edits, symbol }: Renaming, fn: FunctionDef): void {
  const { snapshot } = edits;
  const owner = owningClass(fn);
  const base = owner && classOf(snapshot, owner).mro.find(({ isProject }) => !isProject);
  const inherited = base && constructorOf(snapshot, base, "__init__")?.fn;
  if (!inherited || !keywordParameter(inherited, symbol.name)) return;
  const [use] = callSitesOf(snapshot, fn).handovers;
  if (use)
    edits.warn(`What is given ${quote(use)} may call it with \`${symbol.name}=\`, as it would \`${base.name}\`.`, use);
}
