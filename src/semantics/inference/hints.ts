/** Finds the types that docstrings and `# type:` comments give. */
import type { Attribute, ClassDef, FunctionDef, NameToken, Node, Parameter } from "../../syntax/ast.ts";
import { commentAt } from "../../syntax/locate.ts";
import { docstringOf } from "../../syntax/strings.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { membersInOrder } from "../classes/members.ts";
import { getOrMake, memoized, perObject } from "../memo.ts";
import { wholeTarget } from "../scopes/bindings.ts";
import { owningClass, storedName } from "../scopes/variables.ts";
import { readHint, readHints } from "./hint-types.ts";
import { isInStub } from "./stubs.ts";
import { NEVER, type Type } from "./values.ts";

const TYPE_COMMENT = /#\s*type:(?!\s*ignore\b)\s*([^#\n]*)/;
const hasTypeComments = perObject((file: SourceFile) => TYPE_COMMENT.test(file.text));

/** The type in the comment that ends the line of `offset`. */
function commentAfter(node: Node, offset: number): string | undefined {
  const file = fileOf(node);
  if (!hasTypeComments(file)) return undefined;
  const end = file.lines.lineEnd(file.lines.lineOf(offset));
  const match = TYPE_COMMENT.exec(file.text.slice(offset, end));
  return match && commentAt(file.parsed, offset + match.index + 1) ? match[1] : undefined;
}

export function commentedTarget(snapshot: Snapshot, target: NameToken | Attribute): Type | undefined {
  if (target.kind === "Identifier") return undefined;
  const whole = wholeTarget(target);
  const { parent } = whole;
  const offsets =
    parent.kind === "Assign"
      ? [parent.end, parent.start]
      : parent.kind === "For"
        ? [parent.iter.end]
        : parent.kind === "WithItem"
          ? [parent.end]
          : [];
  const text = offsets.map((offset) => commentAfter(parent, offset)).find(Boolean);
  if (!text) return undefined;
  const index = whole.kind === "Tuple" ? whole.elts.indexOf(target) : -1;
  const type =
    whole === target ? readHint(snapshot, text, parent) : readHints(snapshot, text.replace(/^\(/, ""), parent)[index];
  return type?.values.length ? type : undefined;
}

/** The two sides of `# type: (A, B) -> C`, after the header or on the line below it. */
function signatureComment(fn: FunctionDef): RegExpExecArray | null {
  const file = fileOf(fn);
  if (!hasTypeComments(file)) return null;
  return /^\s*#\s*type:\s*\((.*)\)\s*->\s*([^#\n]+)/.exec(file.text.slice(fn.headerEnd, fn.headerEnd + 1000));
}

export function commentedParameter(snapshot: Snapshot, fn: FunctionDef, parameter: Parameter): Type | undefined {
  const own = commentAfter(fn, parameter.end);
  const { items } = fn.params;
  const next = items[items.indexOf(parameter) + 1];
  const endsLine = fileOf(fn)
    .text.slice(parameter.end, next?.start ?? fn.params.end)
    .includes("#");
  if (own && endsLine) return readHint(snapshot, own, fn);
  const types = readHints(snapshot, signatureComment(fn)?.[1] ?? "", fn);
  // A method's comment may leave out `self`.
  return types[items.indexOf(parameter) - (items.length - types.length)];
}

export function commentedResult(snapshot: Snapshot, fn: FunctionDef): Type | undefined {
  const text = signatureComment(fn)?.[2];
  return text === undefined ? undefined : readHint(snapshot, text, fn);
}

const RESULT = "->";
const NAME = "\\\\?\\*{0,2}([\\p{L}_][\\p{L}\\p{N}_]*)";
const TYPE_FIELD = new RegExp(`^\\s*[:@](?:var)?type\\s+${NAME}\\s*:\\s*(.+)`, "u");
const PARAM_FIELD = new RegExp(`^\\s*[:@](?:param|parameter|arg|[ic]?var)\\s+([^:\\n]+?)\\s+${NAME}\\s*:`, "u");
const GOOGLE_FIELD = new RegExp(`^\\s*${NAME}\\s*\\((.+?)\\)\\s*:`, "u");

/** The text of each type in a docstring, by the name that it is for. */
const hintsIn = perObject((owner: FunctionDef | ClassDef): ReadonlyMap<string, string> => {
  const hints = new Map<string, string>();
  const add = (name: string | undefined, text: string | undefined) =>
    name && text && getOrMake(hints, name, () => text);
  const lines = (docstringOf(owner)?.value ?? "").split("\n");
  let section = "";
  let indent = 0;
  for (const [index, line] of lines.entries()) {
    const [words, next] = [line.trim(), lines[index + 1] ?? ""];
    if (/^\s*-{3,}\s*$/.test(next)) [section, indent] = [words, next.search(/\S/)];
    else if (/^[A-Z][\w ]*:$/.test(words)) section = words;
    else if (/^[:@]/.test(words)) {
      const [typed, inline] = [TYPE_FIELD.exec(line), PARAM_FIELD.exec(line)];
      add(typed?.[1] ?? inline?.[2], typed?.[2] ?? inline?.[1]);
      add(RESULT, /^[:@]rtype\s*:\s*(.+)/.exec(words)?.[1]);
    } else if (/^(Args|Arguments|Attributes):$/.test(section)) {
      const field = GOOGLE_FIELD.exec(line);
      add(field?.[1], field?.[2]);
    } else if (section === "Returns:") add(RESULT, /^([\w.[\], |]+):/.exec(words)?.[1]);
    else if (line.search(/\S/) === indent && !words.startsWith("-")) {
      const [names = "", text] = words.split(/\s*:\s+/, 2);
      if (section === "Returns") add(RESULT, text ?? names);
      else if (/^((Other )?Parameters|Attributes)$/.test(section))
        for (const name of names.split(/[\s,*]+/)) add(name, text);
    }
  }
  return hints;
});

function hintAmong(snapshot: Snapshot, owners: readonly (FunctionDef | ClassDef)[], name: string): Type {
  for (const owner of owners) {
    const text = isInStub(owner) ? undefined : hintsIn(owner).get(name);
    if (text) return { values: readHint(snapshot, text, owner).values, isOpen: false };
  }
  return NEVER;
}

/** A function, the methods that it overrides, and for a constructor its class. */
const documenters = memoized((snapshot, fn: FunctionDef): (FunctionDef | ClassDef)[] => {
  const owner = owningClass(fn);
  if (!owner) return [fn];
  const cls = classOf(snapshot, owner);
  const overridden = [...membersInOrder(snapshot, cls, storedName(fn.name), cls)].flatMap(({ variable }) =>
    (variable?.bindings ?? []).flatMap(({ node }) => (node.kind === "FunctionDef" ? node : [])),
  );
  return [fn, ...(fn.name.id === "__init__" ? [owner] : []), ...overridden];
});

/** The values that a docstring adds to those of a parameter. */
export function hintedParameter(snapshot: Snapshot, fn: FunctionDef, name: string): Type {
  return hintAmong(snapshot, documenters(snapshot, fn), name);
}

export function hintedResult(snapshot: Snapshot, fn: FunctionDef): Type {
  return hintAmong(snapshot, documenters(snapshot, fn), RESULT);
}

export function hintedAttribute(snapshot: Snapshot, cls: PyClass, name: string): Type {
  return hintAmong(
    snapshot,
    cls.mro.map(({ node }) => node),
    name,
  );
}
