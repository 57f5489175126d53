/** The places in other files that take a name from a module. */
import type { Node } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { wordSpans } from "../../syntax/names.ts";
import { isWithin } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { memoized } from "../memo.ts";
import { dunderAllOf } from "../modules/dunder-all.ts";
import { definitionsOf, modulesNamedBy, starSources } from "../modules/globals.ts";
import { moduleAt, PyModule } from "../modules/module.ts";
import { entitiesAtPath } from "../modules/qualified-names.ts";
import { sourceOfImport } from "../modules/resolution.ts";
import { tokenAt } from "../scopes/annotations.ts";
import { scopeInside } from "../scopes/scope.ts";
import { variableOf } from "../scopes/variables.ts";

export function isPackageFile({ path }: SourceFile): boolean {
  return /[\\/]__init__\.pyi?$/.test(path);
}

/** The files that may name the module: those that mention its name, and for a package those that can say `from .`. */
export const filesNaming = memoized((snapshot, home: SourceFile): readonly string[] => {
  const { name, folders } = moduleAt(snapshot, home.path);
  const inside = folders.flatMap((folder) => snapshot.pythonFiles().filter((path) => isWithin(folder, path)));
  return [...new Set([...snapshot.filesMentioning(name), ...inside])];
});

/** The star imports of a module, in the project's files. */
export const starImportsOf = memoized((snapshot, home: SourceFile) =>
  filesNaming(snapshot, home).flatMap((path) => {
    const file = snapshot.file(path);
    const stars = file && /\bimport[\s\\]*\*/.test(file.text) ? scopeInside(file.module).starImports : [];
    return stars.filter((statement) => sourceOfImport(snapshot, statement)?.file === home);
  }),
);

/** `file` is `home`, or gets `name` from it through star imports. */
export function getsFrom(
  snapshot: Snapshot,
  file: SourceFile | undefined,
  name: string,
  home: SourceFile,
  depth = 0,
): boolean {
  if (!file || file === home || depth > 20) return file === home;
  return starSources(snapshot, file, name).some(({ statement }) =>
    getsFrom(snapshot, sourceOfImport(snapshot, statement)?.file, name, home, depth + 1),
  );
}

/** Each import, attribute, star-imported name and dotted string in another file that takes `name` from `home`. */
export function takersOf(snapshot: Snapshot, home: SourceFile, name: string): Node[] {
  const isStarred = starImportsOf(snapshot, home).length > 0;
  const naming = new Set(filesNaming(snapshot, home));
  return snapshot.filesMentioning(name).flatMap((path) => {
    const file = path !== home.path && (isStarred || naming.has(path)) ? snapshot.file(path) : undefined;
    if (!file) return [];
    return wordSpans(file.text, name).flatMap(({ start }) => {
      const node = tokenAt(file.module, start) ?? nodeAt(file.module, start);
      return (node.kind !== "Name" || isStarred) && takes(snapshot, node, home, name) ? node : [];
    });
  });
}

function takes(snapshot: Snapshot, node: Node, home: SourceFile, name: string): boolean {
  const { parent } = node;
  const file = fileOf(node);
  const gives = (module: unknown) => module instanceof PyModule && getsFrom(snapshot, module.file, name, home);
  if (node.kind === "Name")
    return (variableOf(node)?.scope.kind ?? "module") === "module" && getsFrom(snapshot, file, name, home);
  if (parent?.kind === "Alias")
    return (
      node !== parent.asname && parent.parent.kind === "ImportFrom" && gives(sourceOfImport(snapshot, parent.parent))
    );
  if (parent?.kind === "Attribute" && node === parent.attr) return modulesNamedBy(snapshot, parent.value).some(gives);
  if (node.kind !== "Constant" || !/^[\w.:]+$/.test(node.value)) return false;
  if (dunderAllOf(file)?.entries.includes(node)) return getsFrom(snapshot, file, name, home);
  const parts = node.value.split(/[.:]/);
  // The name may come twice, as in "shop.time.time".
  const owners = parts.flatMap((part, index) => (part === name && index > 0 ? [parts.slice(0, index)] : []));
  if (owners.length > 0)
    return owners.some((owner) => definitionsOf(snapshot, entitiesAtPath(snapshot, owner, file.path)).some(gives));
  const receiver = parent?.kind === "Call" && parent.args[1] === node ? parent.args[0] : undefined;
  return receiver !== undefined && modulesNamedBy(snapshot, receiver).some(gives);
}
