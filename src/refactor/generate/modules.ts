/** Makes a module or a package for the undefined name at the cursor. */

import { join } from "node:path";
import { EditBuilder } from "../../edits/builder.ts";
import { specOf } from "../../edits/imports/spec.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { type Place, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { entitiesInImport } from "../../semantics/modules/globals.ts";
import { isRegularPackage } from "../../semantics/modules/module.ts";
import { findRelative, moduleName } from "../../semantics/modules/resolution.ts";
import { tokenAt } from "../../semantics/scopes/annotations.ts";
import type { Alias, NameToken } from "../../syntax/ast.ts";
import { expressionOf } from "../../syntax/uses.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { defineRefactoring, type Refactoring } from "../command.ts";
import { text } from "../fields.ts";
import { folderNamed, newModule } from "./create.ts";
import { missingAt } from "./missing.ts";

interface Wanted {
  readonly name: string;
  readonly token: NameToken;
  /** The package that the code expects it in. */
  readonly folder: string | undefined;
}

/** A part of an import's dotted name that can't be found, though those before it can. */
function inImportPath(snapshot: Snapshot, token: NameToken): Wanted | Refusal | undefined {
  const { parent } = token;
  const parts: readonly NameToken[] =
    parent.kind === "ImportFrom"
      ? parent.module
      : parent.kind === "Alias" && parent.parent.kind === "Import"
        ? parent.name
        : [];
  if (!parts.includes(token)) return undefined;
  if (entitiesInImport(snapshot, token).length > 0) return refuse(`The module \`${token.id}\` exists already.`, token);
  const level = parent.kind === "ImportFrom" ? parent.level : 0;
  const above = parts.slice(0, parts.indexOf(token)).map(({ id }) => id);
  if (level === 0 && above.length === 0) return { name: token.id, token, folder: undefined };
  const owner = findRelative(snapshot, level, above, fileOf(token).path);
  const folder = owner?.origin === "project" ? owner.folders[0] : undefined;
  return folder
    ? { name: token.id, token, folder }
    : refuse(`What comes before \`${token.id}\` is not a package of the project.`, token);
}

function wantedAt(snapshot: Snapshot, cursor: Place): Wanted | Refusal {
  const atCursor = tokenAt(cursor.file.module, cursor.start);
  const imported = atCursor && inImportPath(snapshot, atCursor);
  if (imported) return imported;
  const missing = missingAt(snapshot, cursor);
  if (missing instanceof Refusal) return missing;
  const { name, token, home } = missing;
  if (home.kind === "here") return { name, token, folder: undefined };
  const folder = home.kind === "module" ? home.module.folders[0] : undefined;
  return folder ? { name, token, folder } : refuse("Only a package can hold a module.", token);
}

/** An `import pkg` that `import pkg.new` can take the place of. */
function importOfPackage(token: NameToken, dotted: string): Alias | undefined {
  const aliases = fileOf(token).module.body.flatMap((each) => (each.kind === "Import" ? each.names : []));
  return aliases.find((alias) => !alias.asname && dotted.startsWith(`${specOf(alias).name}.`));
}

function declare(kind: "module" | "package"): Refactoring {
  return defineRefactoring({
    name: `generate_${kind}`,
    title: `Generate ${kind}`,
    summary: `Makes an empty ${kind} for the undefined name at the cursor, and imports it.`,
    example: "shop/cart.py:12:9",
    needs: "position",
    questions: {},
    options: { destination: text("Package to hold it (empty for the first source folder)", "") },
    prepare: wantedAt,
    hidden: ({ folder }) => (folder ? ["destination"] : []),
    plan(snapshot, wanted, { destination }) {
      const { name, token } = wanted;
      const folder =
        wanted.folder ??
        (destination ? folderNamed(snapshot, destination) : (snapshot.sourceFolders[0] ?? snapshot.root));
      if (snapshot.kind(folder) !== "folder") return new Refusal(`The project has no package \`${destination}\`.`);
      const changes = newModule(snapshot, folder, [name], kind);
      if (changes instanceof Refusal) return changes;
      const edits = new EditBuilder(snapshot);
      for (const { path } of changes) edits.createFile(path, "");
      const writer = new ImportWriter(edits);
      const isInPackage = wanted.folder !== undefined || isRegularPackage(snapshot, folder);
      const dotted = isInPackage ? `${moduleName(snapshot, folder)}.${name}` : name;
      const use = enclosing(token, "Import", "ImportFrom") ? undefined : expressionOf(token);
      const outer = use?.kind === "Attribute" ? importOfPackage(token, dotted) : undefined;
      if (outer) writer.replace(outer, [{ name: dotted }]);
      else if (use?.kind === "Attribute" || (use && !isInPackage)) writer.add(fileOf(token), `import ${dotted}`, use);
      else if (use && !wanted.folder)
        writer.add(fileOf(token), `from ${moduleName(snapshot, folder)} import ${name}`, use);
      writer.flush();
      const result = edits.finish(`Generate ${kind} ${dotted}`, { mayChangeBehaviour: true });
      return result instanceof Refusal
        ? result
        : { ...result, location: { path: changes.at(-1)?.path ?? join(folder, name), line: 1, column: 1 } };
    },
  });
}

export const generateModule = declare("module");
export const generatePackage = declare("package");
