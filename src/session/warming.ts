/**
 * What a daemon does with a large project once it is indexed. V8 runs code slowly until it has run it a few times, and
 * the first questions also resolve the project's imports and classes. So a few are asked now, and their answers dropped.
 */
import { complete } from "../assist/completion/complete.ts";
import { diffOf } from "../changes/diff.ts";
import { ProtocolError } from "../protocol/errors.ts";
import { dunderAllOf } from "../semantics/modules/dunder-all.ts";
import { scopeInside } from "../semantics/scopes/scope.ts";
import type { FunctionDef, Statement } from "../syntax/ast.ts";
import type { Warming } from "../workspace/preloader.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { fileOf } from "../workspace/source-file.ts";
import { planNamed } from "./commands.ts";

/** A name in fewer files exercises too little, and one in more takes too long. */
const FEWEST_FILES = 4;
const MOST_FILES = 40;

export function warmingOf(snapshotNow: () => Snapshot): Warming {
  return {
    prepare(file) {
      file.mentions("__all__");
      scopeInside(file.module).lookup("__all__");
      dunderAllOf(file);
    },
    rehearse(path) {
      const snapshot = snapshotNow();
      const body = snapshot.file(path)?.module.body ?? [];
      const members = body.flatMap((each) => (each.kind === "ClassDef" ? each.body : []));
      const [fn, method] = [body, members].map((block) => usedElsewhere(snapshot, block));
      if (fn) previewRename(snapshot, fn);
      if (method) previewRename(snapshot, method);
      if (method) completeAtEnd(snapshot, method);
    },
  };
}

function usedElsewhere(snapshot: Snapshot, block: readonly Statement[]): FunctionDef | undefined {
  return block
    .filter((each) => each.kind === "FunctionDef")
    .find(({ name }) => {
      const { length } = name.id.startsWith("_") ? [] : snapshot.filesMentioning(name.id);
      return FEWEST_FILES <= length && length <= MOST_FILES;
    });
}

function previewRename(snapshot: Snapshot, { name }: FunctionDef): void {
  const { path, lines } = fileOf(name);
  const where = { path, position: lines.position(name.start) };
  try {
    diffOf(snapshot, planNamed(snapshot, "rename", where, { new_name: `${name.id}_again` }).changes);
  } catch (error) {
    if (!(error instanceof ProtocolError)) throw error;
  }
}

function completeAtEnd(saved: Snapshot, method: FunctionDef): void {
  const { path, text } = fileOf(method);
  const { start } = method.body.at(-1) ?? method;
  const typed = `${method.params.items[0]?.name.id ?? "self"}.`;
  const indent = text.slice(text.lastIndexOf("\n", start) + 1, start);
  const snapshot = saved.withBuffer(path, `${text.slice(0, start)}${typed}\n${indent}${text.slice(start)}`);
  const file = snapshot.file(path);
  if (file) complete({ snapshot, file, offset: start + typed.length });
}
