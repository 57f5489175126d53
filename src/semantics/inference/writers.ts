/** What the rest of the project puts in an attribute: subclasses that override it, and code that assigns from outside. */
import type { Attribute, Call, ClassDef } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { classOf } from "../classes/class.ts";
import { classReceivedAs, mayBeTarget, ownMember } from "../classes/members.ts";
import { getOrMake, perObject } from "../memo.ts";
import { lastName, tokenAt } from "../scopes/annotations.ts";
import { bindingAt } from "../scopes/bindings.ts";
import { scopeOf, type Variable } from "../scopes/scope.ts";
import { type Holder, ownType } from "./attributes.ts";
import type { Context } from "./context.ts";
import { infer } from "./expressions.ts";
import { filesToSearch } from "./search.ts";
import { unionOver } from "./solver.ts";
import { NEVER, opened, type Type, UNKNOWN, union, type Value } from "./values.ts";
import { assignedType } from "./variables.ts";

interface Writers {
  /** The classes that define the name, in their bodies or through `self`. */
  readonly classes: Set<ClassDef>;
  /** The other targets `x.name`, and the calls `setattr(x, "name", …)`. */
  readonly stores: (Attribute | Call)[];
}

/** Judged by its line alone, the word may be defined or assigned here. */
function mayBeWritten(text: string, start: number, end: number): boolean {
  // A call, an index or a further attribute is the commonest case, and only a definition can be followed by one.
  if (/[(.[]/.test(text[end] ?? "") && !/(def|class)\s+$/.test(text.slice(Math.max(0, start - 12), start)))
    return false;
  const before = text.slice(Math.max(text.lastIndexOf("\n", start) + 1, start - 200), start);
  const after = text.slice(end, end + 200).replace(/\n.*/s, "");
  if (/\b(def|class)\s+$/.test(before) || /setattr(__)?\(.*["']$/.test(before)) return true;
  if (!before.endsWith(".")) return /^\s+(\w+\s*[=,]\s*)*$/.test(before) && /^(\s*,\s*\w+)*\s*(=(?!=)|:)/.test(after);
  return mayBeTarget(text, end);
}

const offsetTables = perObject((_file: SourceFile) => new Map<string, number[]>());

function possibleWrites(file: SourceFile, name: string): number[] {
  return getOrMake(offsetTables(file), name, () =>
    file.wordSpans(name).flatMap(({ start, end }) => (mayBeWritten(file.text, start, end) ? start : [])),
  );
}

function writersOf(context: Context, name: string, home: SourceFile): Writers & { isComplete: boolean } {
  const spelled = name.replace(/^_[^_].*?(?=__.*[^_]$)/, "");
  const { files, isComplete } = filesToSearch(
    context,
    spelled,
    home,
    (file) => possibleWrites(file, spelled).length > 0,
  );
  const found: Writers = { classes: new Set(), stores: [] };
  for (const file of files) {
    for (const offset of possibleWrites(file, spelled)) {
      const token = tokenAt(file.module, offset);
      const parent = (token ?? nodeAt(file.module, offset)).parent;
      if (!token) {
        if (parent?.kind === "Call" && /^(setattr|__setattr__)$/.test(lastName(parent.func) ?? ""))
          found.stores.push(parent);
      } else if (token.kind === "Identifier" && parent?.kind === "Attribute") {
        const owner = parent.context === "store" && classReceivedAs(parent.value);
        if (owner) found.classes.add(owner);
        else if (parent.context === "store") found.stores.push(parent);
      } else if (bindingAt(token)) {
        const { node } = scopeOf(token);
        if (node.kind === "ClassDef") found.classes.add(node);
      }
    }
  }
  return { ...found, isComplete };
}

/** What `stores` put in the objects that pass the test. A store into an unknown object may be one of them. */
function storedIn(
  context: Context,
  stores: Writers["stores"],
  isTarget: (value: Value) => boolean,
  mindsUnknown: boolean,
): Type {
  const { root } = context;
  return unionOver(stores, (store) => {
    const [object, value] = store.kind === "Call" ? [store.args[0], store.args[2]] : [store.value];
    const { values, isOpen } = object ? infer(root, object) : UNKNOWN;
    if (!values.some(isTarget)) return isOpen && mindsUnknown ? UNKNOWN : NEVER;
    return store.kind === "Attribute" ? assignedType(root, store) : value ? infer(root, value) : UNKNOWN;
  });
}

/** Its methods set attributes whose names they compute. */
const setsAnyAttribute = perObject((node: ClassDef) =>
  /setattr(__)?\(\s*self\s*,\s*[^\s"']|\bself\.__dict__\s*(\.update\(|=[^=]|\[.*\]\s*=[^=])/.test(
    fileOf(node).text.slice(node.start, node.end),
  ),
);

/** What the attribute may be beyond what the classes in the holder's own method order give it. */
export function writtenElsewhere(context: Context, holder: Holder, name: string, isMethod: boolean): Type {
  const { snapshot } = context;
  const { cls, isExact } = holder;
  const { classes, stores, isComplete } = writersOf(context, name, fileOf(cls.madeBy ?? cls.node));
  const below = [...(isExact ? [] : classes)]
    .map((node) => classOf(snapshot, node))
    .filter((each) => each !== cls && each.isSubclassOf(cls));
  const overridden = unionOver(below, (subclass) => {
    const member = ownMember(snapshot, subclass, name);
    return member ? ownType(context, { kind: holder.kind, cls: subclass, isExact: false }, member) : NEVER;
  });
  const isRelated = (value: Value) =>
    (value.kind === "instance" || value.kind === "class") &&
    (value.cls === cls ||
      (!isExact && value.cls.isSubclassOf(cls)) ||
      ((!value.isExact || value.kind === "class") && cls.isSubclassOf(value.cls)));
  const stored = storedIn(context, stores, isRelated, !isMethod);
  const isDynamic = !isMethod && cls.mro.some((each) => !each.isStandard && setsAnyAttribute(each.node));
  return opened(union([overridden, stored]), isDynamic || (!isComplete && !(isMethod && isExact)));
}

/** What `module.name = …` puts in a global. */
export function storedInModule(context: Context, { name, scope }: Variable): Type {
  const file = fileOf(scope.node);
  const { stores, isComplete } = writersOf(context, name, file);
  return opened(
    storedIn(context, stores, (value) => value.kind === "module" && value.module.file === file, false),
    !isComplete,
  );
}
