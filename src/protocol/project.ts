import * as z from "zod";
import { method, path } from "./method.ts";
import { empty, warning } from "./shapes.ts";

export const projectMethods = {
  "server/info": method(
    "Names the daemon and its version.",
    {},
    z.object({ name: z.string(), version: z.string(), protocolVersion: z.int() }),
  ),
  "project/open": method(
    "Opens a project, or makes an open one the default. Indexing goes on behind.",
    {
      root: path,
      prefs: z.record(z.string(), z.unknown()).nullish().describe("Preferences, over those of the config files."),
      ropeFolder: path.nullish().describe("The project folder's name, or null to write nothing."),
    },
    z.object({ root: z.string(), warnings: z.array(warning) }),
  ),
  "project/close": method("Closes a project, and ends its dialogs.", {}, empty),
  "project/files": method(
    "Lists every file that is not ignored.",
    { python: z.boolean().optional().describe("Only the Python files.") },
    z.object({ files: z.array(z.string()) }),
  ),
  "project/sync": method("Stores the caches now.", {}, empty),
  "project/find": method(
    "Finds the project root for a file or folder, without opening it. The home folder and / are never guessed.",
    { path: path.describe("Absolute.") },
    z.object({
      root: z.string().nullable(),
      hasRopeFolder: z.boolean().describe("Whether `root` has a project folder already."),
      isOpen: z.boolean(),
    }),
  ),
  "project/info": method(
    "Describes an open project.",
    { path: path.optional().describe("A file of the project.") },
    z.object({
      root: z.string(),
      ropeFolder: z.string().nullable(),
      configPath: z.string().nullable().describe("The file that the project's preferences come from."),
      sourceFolders: z.array(z.string()),
      python: z.string().nullable(),
      pythonVersion: z.string(),
      warnings: z.array(warning),
    }),
  ),
};
