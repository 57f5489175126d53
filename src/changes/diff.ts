/** A change set as a patch that `git apply` takes. */
import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import type { Change } from "../workspace/change.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { checkpoint } from "../workspace/task.ts";
import { asFailure } from "./errors.ts";
import { hunksOfRevisions, hunksOfWhole, rawText } from "./hunks.ts";
import { isPlainPath } from "./paths.ts";
import { Plan } from "./plan.ts";
import { requireRemovable } from "./record.ts";
import type { Item } from "./tree.ts";

/** Refuses a change that perform would refuse for its paths. Each file appears once, however many changes touch it. */
export function diffOf(snapshot: Snapshot, changes: readonly Change[]): string {
  try {
    const plan = new Plan(snapshot, changes);
    requireRemovable(plan);
    const removed = plan.actions.flatMap((action) => (action.kind === "remove" ? action.members : []));
    const kept = touchedItems(plan);
    const notes = [
      ...removed.flatMap(({ item }) => (item.kind === "folder" && item.origin ? note("remove", item.origin.path) : [])),
      ...kept.flatMap(([path, item]) => folderNotes(path, item)),
    ];
    const patches = kept.map(([path, item], done) => {
      checkpoint({ task: "Preview", path: plan.tree.absolute(path), done, total: kept.length });
      return item.kind === "file" || item.kind === "link" ? patchOf(plan, path, item) : "";
    });
    return [...notes, ...removed.map(({ item }) => removalOf(plan, item)), ...patches].join("");
  } catch (error) {
    throw asFailure(error, snapshot.root);
  }
}

/** All that is there afterwards and may differ, by its new path. */
function touchedItems(plan: Plan): (readonly [string, Item])[] {
  const moved = new Set(plan.actions.flatMap((action) => (action.kind === "move" ? [action.item] : [])));
  const below = [...plan.tree.seen()].flatMap(([path, item]) => (moved.has(item) ? plan.members(path) : []));
  const edited = [...plan.tree.seen()].filter(([, item]) => !item.origin || plan.texts.has(item));
  const items = [...new Map([...below, ...edited])].filter(([path]) => isPlainPath(path));
  return items.sort(([one], [other]) => (one < other ? -1 : 1));
}

/** A patch can't speak of folders, but git passes over lines before the first file. */
function folderNotes(path: string, { kind, origin }: Item): string[] {
  if (kind !== "folder" || origin?.path === path) return [];
  return origin ? [`# move folder ${quoted(origin.path)} to ${quoted(path)}\n`] : note("create", path);
}

function note(verb: string, path: string): string[] {
  return [`# ${verb} folder ${quoted(path)}\n`];
}

function patchOf(plan: Plan, path: string, item: Item): string {
  const from = item.origin?.path;
  const file = plan.texts.get(item);
  if (from === undefined) {
    return section(undefined, path, "new file mode 100644\n", hunksOfWhole("", file ? rawText(file) : ""));
  }
  const hunks = hunksOfRevisions(plan.revisions.get(item) ?? []);
  if (from === path) return hunks && section(from, path, "", hunks);
  return section(from, path, `rename from ${quoted(from)}\nrename to ${quoted(path)}\n`, hunks);
}

function removalOf(plan: Plan, { kind, origin }: Item): string {
  if (!origin || kind === "folder") return "";
  const absolute = plan.tree.absolute(origin.path);
  const bytes = kind === "link" ? readlinkSync(absolute, "buffer") : readFileSync(absolute);
  const mode = kind === "link" ? "120000" : origin.stats.mode & 0o100 ? "100755" : "100644";
  const header = `deleted file mode ${mode}\n`;
  if (isUtf8(bytes) && !bytes.includes(0)) return section(origin.path, undefined, header, hunksOfWhole(`${bytes}`, ""));
  // Git removes a file whose bytes the patch does not show if the patch gives their full object name.
  const name = createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
  const binary = `index ${name}..${"0".repeat(40)}\nBinary files ${quoted(`a/${origin.path}`)} and /dev/null differ\n`;
  return section(origin.path, undefined, header + binary, "");
}

function section(from: string | undefined, to: string | undefined, headers: string, hunks: string): string {
  const title = `diff --git ${quoted(`a/${from ?? to}`)} ${quoted(`b/${to ?? from}`)}\n${headers}`;
  return hunks === "" ? title : `${title}--- ${label("a", from)}\n+++ ${label("b", to)}\n${hunks}`;
}

/** A tab ends a name that has spaces. */
function label(side: string, path: string | undefined): string {
  return path === undefined ? "/dev/null" : quoted(`${side}/${path}`) + (path.includes(" ") ? "\t" : "");
}

function quoted(path: string): string {
  const escaped = path.replace(/["\\]|[^ -~\u0080-\uffff]/g, (each) =>
    each === '"' || each === "\\" ? `\\${each}` : `\\${each.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  return escaped === path ? path : `"${escaped}"`;
}
