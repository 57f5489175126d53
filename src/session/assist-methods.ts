import { findCandidates } from "../assist/autoimport/search.ts";
import { calltipAt } from "../assist/calltip.ts";
import { complete, type Importable } from "../assist/completion/complete.ts";
import type { Cursor } from "../assist/cursor.ts";
import { definitionLocations } from "../assist/definition.ts";
import { docAt } from "../assist/doc.ts";
import { typeHierarchyAt } from "../assist/hierarchy.ts";
import type { assistMethods } from "../protocol/assist.ts";
import { unlessRefused } from "../protocol/errors.ts";
import type { Position } from "../protocol/places.ts";
import { type BufferParams, bufferOf, nameCacheOf } from "./assist-state.ts";
import type { Context, Handlers } from "./handlers.ts";
import type { Project } from "./project.ts";

const MOST_IMPORTS = 60;
/** Looking at more files than this would be felt at each key. A larger project's names are refreshed a moment later. */
const SWEPT_WHILE_TYPING = 2000;

/** A position past the end of its line, or of the file, is taken for that end: editors put cursors there. */
function cursorOf(
  params: BufferParams & { readonly position: Position },
  context: Context,
): Cursor & { project: Project } {
  const buffer = bufferOf(params, context);
  const { lines, text } = buffer.file;
  const { position } = params;
  const offset = position.line > lines.count ? text.length : (lines.offset(position) ?? lines.lineEnd(position.line));
  return { ...buffer, offset };
}

function importable(project: Project, { snapshot, file }: Cursor): Importable {
  return (text) => {
    const cache = project.state(nameCacheOf);
    if (cache.projectSize <= SWEPT_WHILE_TYPING) cache.followProject(project.snapshot());
    else cache.followProjectSoon(() => project.snapshot());
    cache.followLibraries(snapshot);
    const query = { text, match: "prefix", limit: MOST_IMPORTS, importer: file.path, bestOnly: true } as const;
    const candidates = findCandidates(snapshot, cache.store, query);
    return { candidates, isIncomplete: candidates.length === MOST_IMPORTS || !cache.hasAll };
  };
}

export const assistHandlers: Handlers<typeof assistMethods> = {
  "assist/complete"(params, context) {
    const cursor = cursorOf(params, context);
    return complete(cursor, params.autoimport === false ? undefined : importable(cursor.project, cursor));
  },

  "assist/definition": (params, context) => ({ locations: definitionLocations(cursorOf(params, context)) }),

  "assist/doc": (params, context) => ({ text: docAt(cursorOf(params, context)) ?? null }),

  "assist/calltip": (params, context) => calltipAt(cursorOf(params, context)),

  "hierarchy/types": (params, context) => unlessRefused(typeHierarchyAt(cursorOf(params, context))),
};
