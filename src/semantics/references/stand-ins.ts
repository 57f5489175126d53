/** The functions that run when a call names another: its wrappers, its other implementations, and what is patched over it. */
import type { Expression, FunctionDef, Lambda, Node } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { wrappersOfFunction } from "../calls/decorators.ts";
import { typeOf } from "../inference/type-of.ts";
import { memoized } from "../memo.ts";
import { definitionsOf } from "../modules/globals.ts";
import { lastName } from "../scopes/annotations.ts";
import { Variable } from "../scopes/scope.ts";
import { type Candidate, candidatesIn, resolveCandidate } from "./candidates.ts";
import { variableIn } from "./parts.ts";

type Callable = FunctionDef | Lambda;

/** What the place puts in for the name that it spells: by `=`, by `patch` and its kin, or by `register`. */
function replacementsAt({ token, string }: Candidate): Node[] {
  const use = token?.kind === "Identifier" ? token.parent : (token ?? string);
  const parent = use?.parent;
  if (use?.kind === "Attribute" && use.context === "store") return parent?.kind === "Assign" ? [parent.value] : [];
  if (parent?.kind === "Attribute" && parent.attr.id === "register") {
    const decorator = parent.parent.kind === "Call" ? parent.parent.parent : parent.parent;
    return decorator.kind === "Decorator" ? [decorator.parent] : [];
  }
  if (!string || parent?.kind !== "Call" || !/^(patch|object|setattr)$/.test(lastName(parent.func) ?? "")) return [];
  const named = parent.keywords.filter(({ name }) => /^(new|side_effect|wraps)$/.test(name?.id ?? ""));
  return [...parent.args.slice(parent.args.indexOf(string) + 1), ...named.map(({ value }) => value)];
}

function namesFunction(snapshot: Snapshot, candidate: Candidate, fn: FunctionDef): boolean {
  const variables = resolveCandidate(snapshot, candidate)?.parts.flatMap((part) => variableIn(part) ?? []) ?? [];
  return definitionsOf(snapshot, variables).some(
    (each) => each instanceof Variable && each.bindings.some(({ node }) => node === fn),
  );
}

function functionsIn(snapshot: Snapshot, node: Node): Callable[] {
  if (node.kind === "FunctionDef") return [node];
  if (node.kind === "ClassDef") return [];
  return typeOf(snapshot, node as Expression).values.flatMap((each) => (each.kind === "function" ? each.node : []));
}

function replacementsOf(snapshot: Snapshot, fn: FunctionDef): Callable[] {
  const name = fn.name.id;
  const pattern = new RegExp(`${name}(\\s*=[^=]|["']\\s*,|\\.register\\b)`, "u");
  return snapshot.filesMentioning(name).flatMap((path) => {
    const file = snapshot.file(path);
    if (!file || !pattern.test(file.text)) return [];
    return candidatesIn(file, [name], name).flatMap((candidate) => {
      const nodes = replacementsAt(candidate);
      const isIt = nodes.length > 0 && namesFunction(snapshot, candidate, fn);
      return isIt ? nodes.flatMap((node) => functionsIn(snapshot, node)) : [];
    });
  });
}

/** Only those of the project, and for a function of the project. */
export const standInsFor = memoized((snapshot, fn: Callable): Callable[] => {
  const isProject = (each: Callable) => snapshot.isProject(fileOf(each).path);
  if (fn.kind === "Lambda" || !isProject(fn)) return [];
  const replacements = isDunder(fn.name.id) ? [] : replacementsOf(snapshot, fn);
  const wrappers = wrappersOfFunction(snapshot, fn).flatMap((each) => (each.kind === "function" ? each.node : []));
  return [...wrappers, ...replacements].filter((each) => each !== fn && isProject(each));
});
