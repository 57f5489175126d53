import { isDeepStrictEqual } from "node:util";
import type { DialogField, DialogView } from "../protocol/dialog.ts";
import { Refusal, stale, unlessRefused } from "../protocol/errors.ts";
import type { Found, Outcome, Preview, Values, Where } from "../protocol/shapes.ts";
import type { Command, Refactoring } from "../refactor/command.ts";
import type { Fields } from "../refactor/fields.ts";
import type { ChangeSet } from "../workspace/change.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { checkValues, initialValues, isRefactoring, plan, prepare, search, type Typed } from "./commands.ts";
import { shownPath } from "./places.ts";
import type { Project } from "./project.ts";
import type { Request } from "./request.ts";

interface Previewed {
  readonly changeSet: ChangeSet;
  /** Of each file that it touches, as it was. */
  readonly hashes: ReadonlyMap<string, string | undefined>;
  readonly snapshot: WeakRef<Snapshot>;
}

/** One command at one place, with its values so far. It holds no snapshot: each step finds the place in a fresh one. */
export class Dialog {
  private readonly hash: string | undefined;
  private readonly prompts: Typed;
  private readonly hidden: readonly PropertyKey[];
  private typed: Typed;
  private previewed: Previewed | undefined;

  /** Throws if the command can't start there. The path must be absolute. */
  constructor(
    readonly id: number,
    readonly project: Project,
    private readonly command: Command,
    private readonly where: Where,
  ) {
    const snapshot = project.narrowSnapshot();
    const target = unlessRefused(prepare(snapshot, command, where));
    this.hash = this.hashOfOwnFile(snapshot);
    this.typed = initialValues(command, target);
    this.prompts = command.prompts?.(target) ?? {};
    this.hidden = command.hidden?.(target) ?? [];
  }

  view(): DialogView {
    const { command } = this;
    return {
      dialogId: this.id,
      title: command.title,
      questions: this.describe(command.questions),
      options: this.describe(command.options).filter(({ name }) => !this.hidden.includes(name)),
      actions: isRefactoring(command) ? ["perform", "preview", "cancel"] : ["search", "cancel"],
    };
  }

  set(values: Values): void {
    const typed = { ...this.typed, ...checkValues(this.command, values) };
    if (!isDeepStrictEqual(typed, this.typed)) this.previewed = undefined;
    this.typed = typed;
  }

  preview(): Preview {
    const { command } = this;
    if (!isRefactoring(command)) throw new Refusal("A search changes nothing, so it has no preview.").toError();
    const snapshot = this.freshSnapshot();
    const changeSet = plan(snapshot, command, this.where, this.typed);
    const preview = this.project.preview(snapshot, changeSet);
    const hashes = new Map(changeSet.changes.map(({ path }) => [path, snapshot.file(path)?.hash]));
    this.previewed = { changeSet, hashes, snapshot: new WeakRef(snapshot) };
    return preview;
  }

  perform(request: Request): Outcome | Found {
    const { command } = this;
    const snapshot = this.freshSnapshot();
    if (isRefactoring(command)) return this.project.perform(snapshot, this.agreedChanges(snapshot, command), request);
    return { locations: search(snapshot, command, this.where, this.typed) };
  }

  /** After a preview, exactly what it showed. Any file may bear on that, so after any edit it is planned again. */
  private agreedChanges(snapshot: Snapshot, command: Refactoring): ChangeSet {
    const { previewed } = this;
    if (!previewed) return plan(snapshot, command, this.where, this.typed);
    if (previewed.snapshot.deref() === snapshot) return previewed.changeSet;
    const changedSince = (path: string): Error =>
      stale(`${shownPath(snapshot.root, path)} has changed since the preview. Preview again.`, path);
    for (const [path, hash] of previewed.hashes) if (snapshot.file(path)?.hash !== hash) throw changedSince(path);
    const now = plan(snapshot, command, this.where, this.typed);
    const shown = previewed.changeSet.changes;
    const different =
      now.changes.find(({ path }) => !previewed.hashes.has(path)) ??
      shown.find((change, index) => !isDeepStrictEqual(change, now.changes[index])) ??
      now.changes[shown.length];
    if (different) throw changedSince(different.path);
    return now;
  }

  private freshSnapshot(): Snapshot {
    const snapshot = this.project.snapshot();
    const { path } = this.where;
    if (path !== undefined && this.hashOfOwnFile(snapshot) !== this.hash) {
      throw stale(`${shownPath(snapshot.root, path)} has changed since the dialog began. Start again.`, path);
    }
    return snapshot;
  }

  private hashOfOwnFile(snapshot: Snapshot): string | undefined {
    const { path } = this.where;
    return path === undefined || this.command.needs === "nothing" ? undefined : snapshot.file(path)?.hash;
  }

  private describe(fields: Fields): DialogField[] {
    return Object.entries(fields).map(([name, { prompt, kind, choices }]) => ({
      name,
      prompt: this.prompts[name] ?? prompt,
      kind,
      value: this.typed[name],
      choices,
    }));
  }
}
