import { resolve } from "node:path";
import type { projectMethods } from "../protocol/project.ts";
import { PROTOCOL_VERSION, VERSION } from "../protocol/version.ts";
import type { Handlers } from "./handlers.ts";
import { guessRoot, hasRopeFolder } from "./roots.ts";

export const projectHandlers: Handlers<typeof projectMethods> = {
  "server/info": () => ({ name: "ropewalk", version: VERSION, protocolVersion: PROTOCOL_VERSION }),

  "project/open"({ root, prefs, ropeFolder }, { projects }) {
    const project = projects.open(root, { prefs: prefs ?? {}, ropeFolder });
    project.recovered();
    return { root: project.root, warnings: project.warnings };
  },

  async "project/close"({ root }, { projects }) {
    await projects.close(projects.at(root));
    return {};
  },

  "project/files"({ root, python }, { projects }) {
    const snapshot = projects.at(root).snapshot();
    return { files: python ? snapshot.pythonFiles() : snapshot.files() };
  },

  "project/sync"({ root }, { projects }) {
    projects.at(root).sync();
    return {};
  },

  "project/find"({ path }, { projects }) {
    const open = projects.holding(path)?.project;
    const root = open?.root ?? guessRoot(resolve(path)) ?? null;
    return { root, hasRopeFolder: root !== null && hasRopeFolder(root), isOpen: open !== undefined };
  },

  "project/info"({ root, path }, { projects }) {
    const project = path === undefined ? projects.at(root) : projects.resolve(path, root).project;
    const { sourceFolders, environment } = project.narrowSnapshot();
    return {
      root: project.root,
      ropeFolder: project.workspace.ropeFolder ?? null,
      configPath: project.workspace.configuration.path ?? null,
      sourceFolders,
      python: environment.python ?? null,
      pythonVersion: environment.version.join("."),
      warnings: [...project.warnings, ...environment.problems.map((message) => ({ message }))],
    };
  },
};
