/** New, empty files and folders. */
import { dirname, join, relative, resolve } from "node:path";
import { Refusal } from "../../protocol/errors.ts";
import { isRegularPackage, moduleIn } from "../../semantics/modules/module.ts";
import { findModule } from "../../semantics/modules/resolution.ts";
import type { Change, ChangeSet } from "../../workspace/change.ts";
import { isWithin } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { defineRefactoring, type Refactoring } from "../command.ts";
import { BadValue, refined, text } from "../fields.ts";
import { dottedName } from "../name-fields.ts";

export type NewKind = "module" | "package" | "file" | "directory";

/** Why nothing can be made at `path`. */
function obstacleAt(snapshot: Snapshot, path: string): Refusal | undefined {
  const name = relative(snapshot.root, path);
  let existing = path;
  while (!snapshot.kind(existing) && dirname(existing) !== existing) existing = dirname(existing);
  if (!isWithin(snapshot.root, path) || !isWithin(snapshot.root, snapshot.canonical(existing)))
    return new Refusal(`${name} is outside the project.`);
  if (existing === path) return new Refusal(`${name || "The root"} exists already.`);
  return snapshot.kind(existing) === "file"
    ? new Refusal(`${relative(snapshot.root, existing)} is a file, so nothing can be made in it.`)
    : undefined;
}

/** The changes that make a module or a package under `folder`, and any packages missing on the way. The last is its file. */
export function newModule(
  snapshot: Snapshot,
  folder: string,
  dotted: readonly string[],
  kind: "module" | "package",
): Change[] | Refusal {
  const stem = join(folder, ...dotted);
  const namesake = moduleIn(snapshot, [dirname(stem)], dotted.at(-1) ?? "");
  const obstacle = obstacleAt(snapshot, namesake?.sourcePath ?? (kind === "module" ? `${stem}.py` : stem));
  if (obstacle) return obstacle;
  const packages = dotted
    .slice(0, -1)
    .map((_, index) => join(folder, ...dotted.slice(0, index + 1)))
    .filter((path) => !snapshot.kind(path));
  const hidden = packages.find((path) => snapshot.kind(`${path}.py`));
  if (hidden) return new Refusal(`${relative(snapshot.root, hidden)}.py is a module, so nothing can be made in it.`);
  const paths = [
    ...packages.map((path) => join(path, "__init__.py")),
    kind === "module" ? `${stem}.py` : join(stem, "__init__.py"),
  ];
  return paths.map((path) => ({ kind: "createFile", path, text: "" }));
}

/** The folder that a user means by a path from the root or by a package's dotted name. */
export function folderNamed(snapshot: Snapshot, name: string): string {
  const path = resolve(snapshot.root, name);
  const found = snapshot.kind(path) ? undefined : findModule(snapshot, name.split("."));
  return (found?.origin === "project" && found.folders.find((folder) => isRegularPackage(snapshot, folder))) || path;
}

function create(snapshot: Snapshot, kind: NewKind, parent: string, name: string): ChangeSet | Refusal {
  const folder = folderNamed(snapshot, parent);
  const path = resolve(folder, name);
  const changes: Change[] | Refusal =
    kind === "module" || kind === "package"
      ? newModule(snapshot, folder, name.split("."), kind)
      : (obstacleAt(snapshot, path) ?? [
          kind === "file" ? { kind: "createFile", path, text: "" } : { kind: "createFolder", path },
        ]);
  if (changes instanceof Refusal) return changes;
  const made = changes.at(-1);
  const location = made?.kind === "createFile" ? { path: made.path, line: 1, column: 1 } : undefined;
  return { description: `Create ${kind} ${name}`, changes, warnings: [], ...(location && { location }) };
}

const printable = (typed: string) =>
  /\p{Cc}/u.test(typed) ? new BadValue("A path can't hold a control character.") : typed;

function declare(kind: NewKind, example: string): Refactoring {
  const prompt = `Name of the ${kind}`;
  return defineRefactoring({
    name: `create_${kind}`,
    title: `Create ${kind}`,
    summary: `Makes an empty ${kind}.`,
    example,
    needs: "nothing",
    questions: {
      name: kind === "module" || kind === "package" ? dottedName(prompt) : refined(text(prompt), printable),
    },
    options: { parent: refined(text("Folder to make it in", "."), printable) },
    prepare: () => ({}),
    plan: (snapshot, _, { name, parent }) => create(snapshot, kind, parent, name),
  });
}

export const createModule = declare("module", "shop.prices");
export const createPackage = declare("package", "shop.reports");
export const createFile = declare("file", "notes.txt --parent docs");
export const createDirectory = declare("directory", "docs");
