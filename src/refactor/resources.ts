/** The `resources` option, which narrows the files that a command looks at. */

import { relative, resolve } from "node:path";
import { refuseIfBroken } from "../edits/refusal.ts";
import { Refusal } from "../protocol/errors.ts";
import type { Warning } from "../protocol/places.ts";
import { isWithin } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import { BadValue, type Field, lines, refined } from "./fields.ts";

interface Rule {
  readonly adds: boolean;
  readonly path: string;
}

export class Resources {
  constructor(readonly rules: readonly Rule[] = []) {}

  /** The user left files out, so the command may change behaviour, with a warning for each name left dangling. */
  get isNarrowed(): boolean {
    return this.rules.length > 0;
  }

  includes(snapshot: Snapshot, path: string): boolean {
    const last = this.rules.findLast((rule) => isWithin(resolve(snapshot.root, rule.path), path));
    return last?.adds ?? !this.rules.some(({ adds }) => adds);
  }

  /** The Python files among them that may have each of the words. */
  filesMentioningAll(snapshot: Snapshot, words: ReadonlySet<string>): string[] {
    const mentioning = [...words].map((word) => new Set(snapshot.filesMentioning(word)));
    return snapshot
      .pythonFiles()
      .filter((path) => mentioning.every((files) => files.has(path)) && this.includes(snapshot, path));
  }

  /** A refusal for a line that names nothing, which is most likely mistyped. */
  check(snapshot: Snapshot): Refusal | undefined {
    const missing = this.rules.find(({ path }) => !snapshot.kind(resolve(snapshot.root, path)));
    return missing && new Refusal(`\`resources\` names ${missing.path}, which does not exist.`);
  }
}

export const resources: Field<Resources> = refined(
  lines("Files to look at (+path or -path on each line)", ""),
  (text) => {
    const typed = text
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);
    const bad = typed.find((line) => !/^[+-]./.test(line));
    if (bad !== undefined) return new BadValue(`\`${bad}\` is neither +path nor -path.`);
    return new Resources(typed.map((line) => ({ adds: line.startsWith("+"), path: line.slice(1).trim() })));
  },
);

/**
 * What to do about files that mention a name and don't parse: refuse, or under `ignore_syntax_errors` pass over them
 * with a warning each.
 */
export function judgeBrokenFiles(snapshot: Snapshot, files: readonly SourceFile[]): Refusal | Warning[] {
  const refusals = files.flatMap((file) => refuseIfBroken(file, relative(snapshot.root, file.path)) ?? []);
  if (refusals[0] && !snapshot.prefs.ignore_syntax_errors) return refusals[0];
  return refusals.map(({ reason, location }) => ({ message: `${reason} It is left as it is.`, location }));
}
