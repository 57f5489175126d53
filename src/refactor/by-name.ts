/** Methods that may be found by their name, in ways that no search can follow. */

import type { EditBuilder } from "../edits/builder.ts";
import type { Place } from "../edits/refusal.ts";
import { classOf } from "../semantics/classes/class.ts";
import { moduleAt } from "../semantics/modules/module.ts";
import { definingNode, isMember } from "../semantics/references/parts.ts";
import type { References } from "../semantics/references/search.ts";
import { nodeAt } from "../syntax/locate.ts";
import { enclosing } from "../syntax/walk.ts";
import { fileOf, type SourceFile } from "../workspace/source-file.ts";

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
    const find = (file: SourceFile | undefined): Place[] => {
      const start = file?.text.search(pattern) ?? -1;
      return file && start >= 0 ? [{ file, start, end: start }] : [];
    };
    const above = method.cls.mro.flatMap(({ node }) =>
      find(snapshot.file(moduleAt(snapshot, fileOf(node).path).sourcePath ?? fileOf(node).path)),
    );
    const below = snapshot
      .filesMentioning(prefix)
      .flatMap((path) => find(snapshot.file(path)))
      .filter(({ file, start }) => {
        const owner = enclosing(nodeAt(file.module, start), "ClassDef");
        return owner && classOf(snapshot, owner).mro.includes(method.cls);
      });
    const [place] = [...above, ...below];
    if (!place) continue;
    edits.warn(
      `Names that start with \`${prefix}\` are built from strings, so \`${name}\` may be found that way.`,
      snapshot.isProject(place.file.path) ? place : at,
    );
    return;
  }
}
