import * as z from "zod";
import { text } from "./assist.ts";
import { method, type Of, path } from "./method.ts";
import { found, location, position, warning } from "./shapes.ts";

const kind = z.enum(["class", "function", "variable", "module"]);

const candidate = z.object({
  name: z.string(),
  module: z.string().describe("For a top-level module or an alias, the module itself."),
  kind,
  origin: z.enum(["project", "standard", "library"]),
  statement: z.string().describe("The import that it needs."),
  location: location.optional().describe("The standard library's names have none here: see autoimport/locate."),
});
export type Candidate = Of<typeof candidate>;

const chosen = {
  name: z.string(),
  module: z.string(),
  kind: kind.optional().describe("The candidate's. It tells `import time` from `from time import time`."),
};
const chosenObject = z.object(chosen);
export type Chosen = Of<typeof chosenObject>;

const edit = z.object({ position, end: position, text: z.string() });
export type BufferEdit = Of<typeof edit>;

const generated = z.object({ modules: z.int(), names: z.int(), warnings: z.array(warning) });
export type Generated = Of<typeof generated>;

export const autoimportMethods = {
  "autoimport/search": method(
    "Lists the modules that a name can be imported from, best first.",
    {
      name: z.string(),
      prefix: z.boolean().optional().describe("Also find the names that start with `name`."),
      anywhere: z.boolean().optional().describe("Also find the names that hold `name`, in either case."),
      projectOnly: z.boolean().optional().describe("Only what the project defines."),
      limit: z.int().min(1).max(1_000_000).optional().describe("The default is 1000."),
      path: path.optional().describe("The file that would import it."),
    },
    z.object({
      candidates: z.array(candidate),
      isIncomplete: z.boolean().describe("The limit was reached, or installed packages are still being indexed."),
    }),
  ),
  "autoimport/edit": method(
    "Gives the edits that add an import, and none if it is there. Nothing is written.",
    { path, text, ...chosen },
    z.object({ edits: z.array(edit) }),
  ),
  "autoimport/locate": method("Finds where a candidate is defined.", { path: path.optional(), ...chosen }, found),
  "autoimport/generate": method(
    "Indexes the whole project and the given modules now, and counts them.",
    {
      modules: z.array(z.string()).optional().describe("Dotted names. `pkg.*` takes the submodules too."),
      underlineds: z.boolean().optional().describe("Whether names with a leading underscore are found from now on."),
    },
    generated,
  ),
};
