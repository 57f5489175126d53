/** Gives each top-level import statement its names: one each, or all those from one module. */
import { plain } from "../../edits/code.ts";
import { groupOf } from "../../edits/imports/groups.ts";
import { fromOf, type ImportStatement, importText, isImport, specOf } from "../../edits/imports/spec.ts";
import { commentAfter, directiveAfter } from "../../edits/imports/statement-changes.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { lineStart, startWithComments } from "../../edits/layout.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { type Pass, withWriter } from "./passes.ts";

export const mergeImports: Pass = (snapshot, file) =>
  withWriter(snapshot, (imports) => {
    let first: ImportStatement | undefined;
    for (const statement of file.module.body) {
      if (!isImport(statement)) first = undefined;
      else if (statement.names.length > 1 && mustSplit(imports, statement)) split(imports, statement);
      else if (first && !snapshot.prefs.split_imports && canJoin(first, statement)) {
        for (const alias of statement.names) {
          imports.remove(alias);
          imports.addBeside(first, specOf(alias));
        }
        continue;
      }
      first = isImport(statement) ? statement : undefined;
    }
  });

function mustSplit({ edits: { snapshot } }: ImportWriter, statement: ImportStatement): boolean {
  return (
    snapshot.prefs.split_imports ||
    new Set(statement.names.map((alias) => groupOf(snapshot, fileOf(alias), specOf(alias)))).size > 1
  );
}

function split({ edits }: ImportWriter, statement: ImportStatement): void {
  const { text, parsed } = fileOf(statement);
  const inner = parsed.comments.filter(({ start }) => statement.start < start && start < statement.end);
  const lines = statement.names.flatMap((alias, index) => {
    const next = statement.names[index + 1];
    const own = inner.filter(({ start }) => (index === 0 || start > alias.start) && (!next || start < next.start));
    const directive = next ? directiveAfter(statement) : "";
    return importText(specOf(alias)) + directive + own.map(({ start, end }) => `  ${text.slice(start, end)}`).join("");
  });
  edits.replace(statement, plain(lines.join("\n")));
}

/** A statement with a comment keeps its own line, so that the comment still speaks of the same names. */
function canJoin(first: ImportStatement, next: ImportStatement): boolean {
  const { text } = fileOf(first);
  const isPlain = (each: ImportStatement) => each.names[0]?.name.length !== 0 && !commentAfter(each);
  const hasComments =
    startWithComments(next) < lineStart(text, next.start) || text.slice(next.start, next.end).includes("#");
  return (
    first.kind === "ImportFrom" && fromOf(first) === fromOf(next) && isPlain(first) && isPlain(next) && !hasComments
  );
}
