/** What the project shows about the attributes of one name, whatever object they are on. */
import type { Expression, FunctionDef, NameToken } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { classOf } from "../classes/class.ts";
import { typeOf } from "../inference/type-of.ts";
import { memoized } from "../memo.ts";
import { tokensSpelled } from "../scopes/annotations.ts";
import { bindingAt } from "../scopes/bindings.ts";
import { scopeOf } from "../scopes/scope.ts";
import { owningClass } from "../scopes/variables.ts";

/** A name in more files than this is judged by their text alone. */
const MOST_FILES = 60;

/** Found through the text, so that a file which only uses the name is not parsed. */
export const methodsNamed = memoized((snapshot, name: string): readonly FunctionDef[] =>
  snapshot.filesMentioning(name).flatMap((path) => {
    const file = path.endsWith(".pyi") ? undefined : snapshot.file(path);
    return [...(file?.text.matchAll(new RegExp(`\\bdef\\s+${name}\\s*[([]`, "g")) ?? [])].flatMap(({ index }) => {
      const node = file && nodeAt(file.module, index);
      return node?.kind === "FunctionDef" && owningClass(node) ? node : [];
    });
  }),
);

/** The project's methods of this name that `receiver` is known to have, or that a subclass may put in their place. */
export function methodsOn(snapshot: Snapshot, receiver: Expression, name: string): FunctionDef[] {
  const instances = typeOf(snapshot, receiver).values.flatMap((value) => {
    const own = value.kind === "super" ? value.receiver : value;
    return (own.kind === "instance" || own.kind === "class") && own.cls.isProject ? own : [];
  });
  if (instances.length === 0) return [];
  return methodsNamed(snapshot, name).filter((method) => {
    const owner = owningClass(method);
    const home = owner && classOf(snapshot, owner);
    return instances.some(
      ({ cls, isExact }) => home && (cls.mro.includes(home) || (!isExact && home.mro.includes(cls))),
    );
  });
}

export function isConstructor(node: FunctionDef | undefined): boolean {
  return node !== undefined && /^__(init|new|post_init)__$/.test(node.name.id);
}

function roleOf(token: NameToken): "defines" | "assigns" | undefined {
  const { parent } = token;
  if (token.kind === "Identifier" && parent.kind === "Attribute") {
    if (parent.context === "load") return undefined;
    const method = enclosing(parent, "FunctionDef");
    const isOwn = parent.value.kind === "Name" && parent.value.id === method?.params.items[0]?.name.id;
    return isOwn && isConstructor(method) ? "defines" : "assigns";
  }
  return bindingAt(token) && scopeOf(token).kind === "class" ? "defines" : undefined;
}

/**
 * `fixed` if only class bodies and constructors set it, `assigned` if other code may, and `foreign` if the project
 * never does.
 */
export const attributeHabit = memoized((snapshot, name: string): "fixed" | "assigned" | "foreign" => {
  const paths = snapshot.filesMentioning(name);
  if (paths.length > MOST_FILES) {
    const store = new RegExp(`\\.${name}\\s*[-+*/|&^%@]*=(?!=)`);
    return paths.some((path) => store.test(snapshot.file(path)?.text ?? "")) ? "assigned" : "foreign";
  }
  let isDefined = false;
  for (const file of paths.flatMap((path) => snapshot.file(path) ?? [])) {
    const roles = tokensSpelled(file, name).map(roleOf);
    const isDynamic = /\b(setattr|delattr|__dict__|vars)\b/.test(file.text);
    if (roles.includes("assigns") || (isDynamic && new RegExp(`["']${name}["']`).test(file.text))) return "assigned";
    if (roles.includes("defines") && /\bsetattr\(self\b|__dict__\.update/.test(file.text)) return "assigned";
    isDefined ||= roles.includes("defines");
  }
  return isDefined ? "fixed" : "foreign";
});
