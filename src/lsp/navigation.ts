/** References, definitions, implementations, the type hierarchy and workspace symbols. */
import * as lsp from "vscode-languageserver";
import type { TypeNode } from "../protocol/assist.ts";
import { Refusal } from "../protocol/errors.ts";
import type { Location } from "../protocol/places.ts";
import type { Values } from "../protocol/shapes.ts";
import { checkValues, commandNamed, isRefactoring, prepare, search } from "../session/commands.ts";
import type { Request } from "../session/request.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { Editor, Site } from "./editor.ts";

export const navigationCapabilities: lsp.ServerCapabilities = {
  referencesProvider: { workDoneProgress: true },
  definitionProvider: true,
  implementationProvider: { workDoneProgress: true },
  typeHierarchyProvider: true,
  workspaceSymbolProvider: true,
};

const SYMBOLS_LISTED = 200;

const SYMBOL_KINDS = {
  class: lsp.SymbolKind.Class,
  function: lsp.SymbolKind.Function,
  variable: lsp.SymbolKind.Variable,
  module: lsp.SymbolKind.Module,
};

/** A cursor on nothing that can be searched for finds nothing, and is no failure. */
function found({ snapshot, where }: Site, name: string, values: Values): readonly Location[] {
  const command = commandNamed(name);
  if (isRefactoring(command) || prepare(snapshot, command, where) instanceof Refusal) return [];
  return search(snapshot, command, where, checkValues(command, values));
}

async function definitions(editor: Editor, site: Site, request: Request): Promise<readonly Location[]> {
  return (await editor.session.call("assist/definition", site.asked, request)).locations;
}

function hierarchyItem(editor: Editor, snapshot: Snapshot, { name, location }: TypeNode): lsp.TypeHierarchyItem {
  const { uri, range } = editor.location(snapshot, location);
  return { name, kind: lsp.SymbolKind.Class, uri, range, selectionRange: range };
}

function serveHierarchy(editor: Editor): void {
  const { typeHierarchy } = editor.connection.languages;
  const related = async (
    site: Site,
    request: Request,
    pick: (node: TypeNode) => readonly TypeNode[],
  ): Promise<lsp.TypeHierarchyItem[]> =>
    pick(await editor.session.call("hierarchy/types", site.asked, request)).map((node) =>
      hierarchyItem(editor, site.snapshot, node),
    );
  const siteOf = ({ uri, selectionRange }: lsp.TypeHierarchyItem): Site => editor.site(uri, selectionRange.start);
  typeHierarchy.onPrepare(
    editor.query(({ textDocument, position }, request) =>
      related(editor.site(textDocument.uri, position), request, (node) => [node]),
    ),
  );
  typeHierarchy.onSupertypes(editor.query(({ item }, request) => related(siteOf(item), request, ({ bases }) => bases)));
  typeHierarchy.onSubtypes(
    editor.query(({ item }, request) => related(siteOf(item), request, ({ subclasses }) => subclasses)),
  );
}

async function workspaceSymbols(editor: Editor, name: string, request: Request): Promise<lsp.SymbolInformation[]> {
  const symbols: lsp.SymbolInformation[] = [];
  for (const project of editor.session.projects.all) {
    const asked = { root: project.root, name, anywhere: true, projectOnly: true, limit: SYMBOLS_LISTED };
    const { candidates } = await editor.session.call("autoimport/search", asked, request);
    const snapshot = project.narrowSnapshot();
    for (const { name, kind, module, location } of candidates) {
      if (location)
        symbols.push({
          name,
          kind: SYMBOL_KINDS[kind],
          containerName: module,
          location: editor.location(snapshot, location),
        });
    }
  }
  return symbols;
}

export function serveNavigation(editor: Editor): void {
  const { connection } = editor;
  const located = ({ snapshot }: Site, locations: readonly Location[]): lsp.Location[] =>
    locations.map((location) => editor.location(snapshot, location));

  connection.onReferences(
    editor.handler(async ({ textDocument, position, context }, request) => {
      const site = editor.site(textDocument.uri, position);
      const all = found(site, "find_occurrences", { in_hierarchy: true });
      const left = context?.includeDeclaration === false ? await definitions(editor, site, request) : [];
      const isLeft = (at: Location): boolean =>
        left.some(({ path, line, column }) => path === at.path && line === at.line && column === at.column);
      return located(
        site,
        all.filter((at) => !isLeft(at)),
      );
    }),
  );
  connection.onImplementation(
    editor.handler(({ textDocument, position }) => {
      const site = editor.site(textDocument.uri, position);
      return located(site, found(site, "find_implementations", {}));
    }),
  );
  connection.onDefinition(
    editor.query(async ({ textDocument, position }, request) => {
      const site = editor.site(textDocument.uri, position);
      return located(site, await definitions(editor, site, request));
    }),
  );
  connection.onWorkspaceSymbol(editor.handler(({ query }, request) => workspaceSymbols(editor, query, request)));
  serveHierarchy(editor);
}
