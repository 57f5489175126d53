import { importEdits, locateChosen } from "../assist/autoimport/chosen.ts";
import { generate } from "../assist/autoimport/generate.ts";
import { findCandidates, type Query } from "../assist/autoimport/search.ts";
import type { autoimportMethods } from "../protocol/assist-autoimport.ts";
import { normalizeName } from "../syntax/names.ts";
import { bufferOf, nameCacheOf } from "./assist-state.ts";
import type { Context, Handlers } from "./handlers.ts";
import type { Project } from "./project.ts";

const DEFAULT_LIMIT = 1000;
/** How long a search that has an answer waits for installed packages, in milliseconds. One that has none waits for all. */
const PATIENCE = 400;

function projectOf(
  { root, path }: { root?: string; path?: string },
  { projects }: Context,
): { project: Project; path?: string } {
  return path === undefined ? { project: projects.at(root) } : projects.resolveAnywhere(path, root);
}

export const autoimportHandlers: Handlers<typeof autoimportMethods> = {
  async "autoimport/search"(params, context) {
    const { name, prefix, anywhere, projectOnly, limit = DEFAULT_LIMIT } = params;
    const { project, path } = projectOf(params, context);
    const snapshot = project.snapshot();
    const cache = project.state(nameCacheOf);
    const match = anywhere ? "part" : prefix ? "prefix" : "exact";
    const query: Query = {
      text: normalizeName(name),
      match,
      limit,
      importer: path && snapshot.canonical(path),
      projectOnly,
    };
    const search = () => findCandidates(snapshot, cache.store, query);
    const deadline = performance.now() + PATIENCE;
    const isEnough = () => cache.hasProject && (projectOnly || (performance.now() > deadline && search().length > 0));
    for (;;) {
      const { generation } = cache.store;
      cache.followProject(snapshot);
      if (!projectOnly) cache.followLibraries(snapshot);
      await cache.fillUntil(isEnough, context.request);
      const candidates = search();
      // Damage shows only when the cache is read, and leaves it empty.
      if (generation !== cache.store.generation) continue;
      return { candidates, isIncomplete: candidates.length === limit || !(projectOnly || cache.hasAll) };
    }
  },

  "autoimport/edit"(params, context) {
    const { snapshot, file } = bufferOf(params, context);
    return { edits: importEdits(snapshot, file, params) };
  },

  "autoimport/locate"(params, context) {
    const { project, path } = projectOf(params, context);
    return { locations: locateChosen(project.narrowSnapshot(), params, path) };
  },

  "autoimport/generate"(params, { projects, request }) {
    const project = projects.at(params.root);
    return generate(project.snapshot(), project.state(nameCacheOf), params, request);
  },
};
