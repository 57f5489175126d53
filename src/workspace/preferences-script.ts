/** Reads rope's `config.py` without running it. */
import type { Location, Warning } from "../protocol/places.ts";
import type { Expression, FunctionDef, Statement } from "../syntax/ast.ts";
import { locate, type SourceFile } from "./source-file.ts";

export interface Setting {
  readonly name: string;
  readonly value: unknown;
  /** The value is one more item of a list. */
  readonly adds?: boolean;
  readonly location?: Location;
}

const NOT_LITERAL = Symbol("not a literal");

/** The file as it is first written, with all its settings still comments. Telling that needs no parser. */
const WITHOUT_CODE = /^def set_prefs\(prefs\):\n +"""[^"\\]*"""$/;

export function readScript(file: SourceFile, warnings: Warning[]): Setting[] {
  const code = file.text.split("\n").filter((line) => !/^\s*(#|$)/.test(line));
  if (WITHOUT_CODE.test(code.join("\n"))) return [];
  if (file.problem) {
    const message = `config.py was not read: ${file.problem.message}`;
    warnings.push({ message, location: file.location(file.problem.offset) });
    return [];
  }
  const skip = (statement: Statement): void => {
    if (doesNothing(statement)) return;
    const message = "config.py is read, never run, so this has no effect. Only literal values in `set_prefs` count.";
    warnings.push({ message, location: locate(statement) });
  };
  const setPrefs = file.module.body.findLast(
    (each): each is FunctionDef => each.kind === "FunctionDef" && each.name.id === "set_prefs",
  );
  for (const statement of file.module.body) if (statement !== setPrefs) skip(statement);
  const settings: Setting[] = [];
  for (const statement of setPrefs?.body ?? []) {
    const setting = settingOf(statement, setPrefs?.params.items[0]?.name.id);
    if (setting) settings.push(setting);
    else skip(statement);
  }
  return settings;
}

function doesNothing(statement: Statement): boolean {
  if (statement.kind === "FunctionDef") return statement.body.every(doesNothing);
  return statement.kind === "Pass" || (statement.kind === "Expr" && statement.value.kind === "Constant");
}

function settingOf(statement: Statement, prefs: string | undefined): Setting | undefined {
  const isPrefs = (node: Expression): boolean => node.kind === "Name" && node.id === prefs;
  const setting = (key: Expression, node: Expression, adds: boolean): Setting | undefined => {
    const [name, value] = [literal(key), literal(node)];
    return typeof name === "string" && value !== NOT_LITERAL
      ? { name, value, adds, location: locate(statement) }
      : undefined;
  };
  if (statement.kind === "Assign") {
    const [target, ...others] = statement.targets;
    if (others.length > 0 || target?.kind !== "Subscript" || !isPrefs(target.value)) return undefined;
    return setting(target.slice, statement.value, false);
  }
  if (statement.kind !== "Expr" || statement.value.kind !== "Call") return undefined;
  const { func, args, keywords } = statement.value;
  const [key, value, ...others] = args;
  if (func.kind !== "Attribute" || !isPrefs(func.value) || !["set", "add"].includes(func.attr.id)) return undefined;
  if (!key || !value || others.length > 0 || keywords.length > 0) return undefined;
  return setting(key, value, func.attr.id === "add");
}

function literal(node: Expression): unknown {
  switch (node.kind) {
    case "Constant":
      if (node.type === "str") return node.value;
      if (node.type === "bool") return node.value === "True";
      if (node.type === "int" || node.type === "float") return Number(node.value.replaceAll("_", ""));
      return node.type === "None" ? null : NOT_LITERAL;
    case "UnaryOp": {
      const operand = node.op === "-" && literal(node.operand);
      return typeof operand === "number" ? -operand : NOT_LITERAL;
    }
    case "List":
    case "Tuple":
    case "Set": {
      const items = node.elts.map(literal);
      return items.includes(NOT_LITERAL) ? NOT_LITERAL : items;
    }
    case "Dict": {
      const pairs = node.entries.map(({ key, value }) => [key && literal(key), literal(value)]);
      const isLiteral = pairs.every(([key, value]) => typeof key === "string" && value !== NOT_LITERAL);
      return isLiteral ? Object.fromEntries(pairs) : NOT_LITERAL;
    }
    default:
      return NOT_LITERAL;
  }
}
