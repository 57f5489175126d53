/** Keeps the paths that code builds from `__file__` leading to the same files, when the code moves. */
import { basename, dirname, join, relative, sep } from "node:path";
import { plain } from "../../edits/code.ts";
import type { Substitution } from "../../edits/copy.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { isRead, tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { Expression, NameToken } from "../../syntax/ast.ts";
import { textOf } from "../../workspace/source-file.ts";

/** An expression's value before the move, and what it would be afterwards with no repair. */
interface PathValue {
  readonly node: Expression;
  readonly was: string;
  readonly is: string;
  /** A `pathlib` object, not a string. */
  readonly isPath: boolean;
  readonly isFile: boolean;
  /** How the file spells `os.path.dirname`, where that made this folder. */
  readonly dirname?: string;
}

export interface FileMove {
  /** The old and the new value of `__file__`. */
  readonly from: string;
  readonly to: string;
  /** Where any file or folder is afterwards. */
  newPath(path: string): string;
}

/** Insertions that repair the uses of `__file__` among `tokens`, or why that can't be done. */
export function repairFilePaths(tokens: readonly NameToken[], move: FileMove): Substitution[] | Refusal {
  const repairs: Substitution[] = [];
  const pending = tokens.flatMap((node): PathValue | [] =>
    node.kind === "Name" && node.id === "__file__" && !variableOf(node)
      ? { node, was: move.from, is: move.to, isPath: false, isFile: true }
      : [],
  );
  const seen = new Set<Expression>();
  for (const value of pending) {
    if (seen.has(value.node)) continue;
    seen.add(value.node);
    const outcome = follow(value, move);
    if (outcome instanceof Refusal) return outcome;
    repairs.push(...outcome.repairs);
    pending.push(...outcome.next);
  }
  return repairs;
}

function follow(value: PathValue, move: FileMove): { repairs: Substitution[]; next: PathValue[] } | Refusal {
  const { node, was, is, isFile } = value;
  const { parent } = node;
  const wanted = move.newPath(was);
  const lost = () => refuse(`${quote(parent)} would lead to another file, and can't be repaired.`, node);
  if (!isFile && is !== wanted) {
    const repairs = redirect(value, wanted);
    return repairs ? { repairs, next: [] } : lost();
  }
  if (!isFile && wanted === was) return { repairs: [], next: [] };
  const step = stepFrom(value);
  if (step) return { repairs: [], next: [step] };
  const [target, ...others] = parent.kind === "Assign" ? parent.targets : [];
  const variable = target?.kind === "Name" && others.length === 0 ? variableOf(target) : undefined;
  if (variable?.bindings.length === 1)
    return {
      repairs: [],
      next: tokensOf(variable)
        .filter(isRead)
        .map((use) => ({ ...value, node: use })),
    };
  const callee =
    parent.kind === "Call" ? lastName(parent.func) : parent.kind === "Attribute" ? parent.attr.id : undefined;
  const folder = move.newPath(dirname(was));
  if (!isFile) return /\.\.|pardir/.test(textOf(parent)) ? lost() : { repairs: [], next: [] };
  if (/^(basename|name|stem)$/.test(callee ?? ""))
    return basename(was) === basename(is) ? { repairs: [], next: [] } : lost();
  if (callee === "with_name" && dirname(is) !== folder) {
    const way = [...partsOf(relative(dirname(is), folder)), basename(was)];
    return {
      repairs: [after(node, `.parent.joinpath(${way.map((part) => JSON.stringify(part)).join(", ")})`)],
      next: [],
    };
  }
  const isSameFile = wanted === is;
  const readsIt = /^(open|read_text|read_bytes|exists|isfile|is_file|getsize|getmtime|stat)$/.test(callee ?? "");
  const showsIt = callee === "print" || parent.kind === "FormattedValue";
  const isNeighbour = dirname(is) === folder && (callee === "with_name" || basename(was) === basename(is));
  const isFine =
    showsIt ||
    (readsIt && isSameFile) ||
    (isNeighbour && (callee === "with_name" || !/\.\.|pardir/.test(textOf(parent))));
  return isFine ? { repairs: [], next: [] } : lost();
}

/** The path that the code around the value makes of it next. */
function stepFrom(value: PathValue): PathValue | undefined {
  const { node } = value;
  const { parent } = node;
  const to = (next: Expression, parts: readonly string[], rest: Partial<PathValue> = {}): PathValue => ({
    ...value,
    node: next,
    was: join(value.was, ...parts),
    is: join(value.is, ...parts),
    isFile: value.isFile && parts.length === 0,
    ...rest,
  });
  const outer = parent.parent;
  const index = outer?.kind === "Subscript" && outer.slice.kind === "Constant" ? Number(outer.slice.value) : Number.NaN;
  if (parent.kind === "Call" && parent.args[0] === node && parent.keywords.length === 0) {
    const name = lastName(parent.func) ?? "";
    if (name === "dirname") return to(parent, [".."], { isPath: false, dirname: textOf(parent.func) });
    if (name === "split" && outer?.kind === "Subscript" && index === 0 && parent.func.kind === "Attribute")
      return to(outer, [".."], { isPath: false, dirname: `${textOf(parent.func.value)}.dirname` });
    if (/^(abspath|realpath|normpath|str|fspath)$/.test(name)) return to(parent, [], { isPath: false });
    if (/^(Pure)?Path$/.test(name) && parent.args.length === 1) return to(parent, [], { isPath: true });
  }
  if (parent.kind !== "Attribute" || !value.isPath) return undefined;
  if (parent.attr.id === "parent") return to(parent, [".."]);
  if (parent.attr.id === "parents" && outer?.kind === "Subscript" && index >= 0)
    return to(outer, Array<string>(index + 1).fill(".."));
  return /^(resolve|absolute)$/.test(parent.attr.id) && outer?.kind === "Call" ? to(outer, []) : undefined;
}

function partsOf(path: string): string[] {
  return path.split(sep).filter(Boolean);
}

function after({ end }: Expression, text: string): Substitution {
  return [{ start: end, end }, plain(text)];
}

/** Wraps a folder's expression so that it gives `wanted`. */
function redirect({ node, is, isPath, dirname: spelled }: PathValue, wanted: string): Substitution[] | undefined {
  const way = partsOf(relative(is, wanted));
  const ups = way.filter((part) => part === "..").length;
  const mark = node.parent.kind === "FormattedValue" ? "'" : '"';
  const downs = way.slice(ups).map((part) => mark + part + mark);
  if (way.some((part) => /["'\\]/.test(part))) return undefined;
  if (isPath) return [after(node, ".parent".repeat(ups) + (downs.length > 0 ? `.joinpath(${downs.join(", ")})` : ""))];
  if (!spelled) return undefined;
  let [lead, trail] = [`${spelled}(`.repeat(ups), ")".repeat(ups)];
  if (downs.length > 0 && spelled.includes("."))
    [lead, trail] = [`${spelled.replace(/dirname$/, "join")}(${lead}`, `${trail}, ${downs.join(", ")})`];
  else if (downs.length > 0) [lead, trail] = [`(${lead}`, `${trail} + ${mark}/${way.slice(ups).join("/")}${mark})`];
  return [[{ start: node.start, end: node.start }, plain(lead)], after(node, trail)];
}

const FINDS_FILES = /^(get_data|files|resource_\w+|read_text|read_binary|open_text|open_binary|import_module)$/;

/** For code that leaves the package `name`: `__package__` is spelled out, and `__name__` may not stand for the package. */
export function repairPackageNames(tokens: readonly NameToken[], name: string): Substitution[] | Refusal {
  const own = tokens.filter((token) => token.kind === "Name" && token.context === "load" && !variableOf(token));
  const lost = own.find(({ id, parent }) => {
    if (id === "__spec__") return lastName(parent) === "parent";
    if (id !== "__name__") return false;
    return parent.kind === "Call"
      ? FINDS_FILES.test(lastName(parent.func) ?? "")
      : /^r?(split|partition)$/.test(lastName(parent) ?? "");
  });
  if (lost) return refuse(`${quote(lost.parent)} would look in another package.`, lost);
  return own.filter(({ id }) => id === "__package__").map((token) => [token, plain(JSON.stringify(name))]);
}
