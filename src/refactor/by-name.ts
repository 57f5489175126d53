/** Methods that may be found by their name, in ways that no search can follow. */

import type { EditBuilder } from "../edits/builder.ts";
import { subclassesOf } from "../semantics/classes/hierarchy.ts";
import { moduleAt } from "../semantics/modules/module.ts";
import { definingNode, isMember } from "../semantics/references/parts.ts";
import type { References } from "../semantics/references/search.ts";
import { fileOf } from "../workspace/source-file.ts";

/** Python and its library call these on any object that has them: `print(file=…)`, `dict(…)`, `closing(…)`. */
const DUCK_TYPED =
  /^(read|readline|readlines|readinto|write|writelines|flush|close|aclose|seek|tell|fileno|isatty|keys|items|send|throw|acquire|release|find_spec|create_module|exec_module)$/;

export function warnOfCallsByName(edits: EditBuilder, references: References, name: string): void {
  const { snapshot } = edits;
  const members = [...references.parts].filter(isMember);
  const method = members.find(({ variable }) => variable?.bindings.some(({ kind }) => kind === "function"));
  const at = method && definingNode(method);
  if (!method || !at) return;
  if (DUCK_TYPED.test(name)) edits.warn(`A library that is given this object may call \`${name}\` by that name.`, at);
  if (method.cls.hasUnknownBase)
    edits.warn(`A base of \`${method.cls.name}\` can't be found, so \`${name}\` may override something in it.`, at);
  if (name.startsWith("test")) edits.warn(`Test runners find \`${name}\` by how its name starts.`, at);

  // As in `getattr(self, "visit_" + kind)`, in the class, above it or below it.
  const prefixes = [...name.matchAll(/_(?=[^_])/g)]
    .map(({ index }) => name.slice(0, index + 1))
    .filter((each) => /[^_]/.test(each));
  for (const prefix of prefixes) {
    const pattern = new RegExp(`["']${prefix}(["']|%s|\\{)`);
    const below = snapshot.filesMentioning(prefix).length > 0 ? subclassesOf(snapshot, method.cls) : [];
    for (const cls of [...method.cls.mro, ...below].filter((each) => each.name !== "object")) {
      const source = moduleAt(snapshot, fileOf(cls.node).path).sourcePath;
      const file = cls.isProject ? fileOf(cls.node) : source ? snapshot.file(source) : undefined;
      const start = file?.text.search(pattern) ?? -1;
      if (!file || start < 0) continue;
      edits.warn(
        `Names that start with \`${prefix}\` are built from strings, so \`${name}\` may be found that way.`,
        cls.isProject ? { file, start, end: start } : at,
      );
      return;
    }
  }
}
