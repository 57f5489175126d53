import type { Ignore } from "ignore";
import type { Listing } from "./listing.ts";
import { relativePath } from "./paths.ts";
import type { Preferences } from "./preferences.ts";

/** Left out whatever the preferences say: nothing in them is the project's own source. */
const ALWAYS_IGNORED = new Set([
  ".git",
  ".hg",
  ".svn",
  "_svn",
  "_darcs",
  ".ropeproject",
  "node_modules",
  "__pycache__",
]);

/** Whether a folder is a virtual or conda environment. */
export function isEnvironment(listing: Listing): boolean {
  return listing.typeOf("pyvenv.cfg") === "file" || listing.typeOf("conda-meta") === "folder";
}

/** The rules in force in one folder. They judge its entries, given that the folder itself is not ignored. */
export class IgnoreRules {
  private readonly nested = new Map<string, { readonly gitignore: string; readonly rules: IgnoreRules }>();

  private constructor(
    private readonly project: ProjectRules,
    private readonly git: Ignore | undefined,
  ) {}

  static of(root: string, ropeFolder: string | undefined, prefs: Preferences): IgnoreRules {
    const ignored = patternsToRegExp(prefs.ignored_resources);
    const python = patternsToRegExp([...prefs.python_files, "*.pyi"]);
    return new IgnoreRules({ root, ropeFolder, ignored, python }, undefined);
  }

  /** These rules with those of the `.gitignore` in `folder`. The same text gives the same object. */
  within(folder: string, gitignore: string | undefined): IgnoreRules {
    if (!gitignore) return this;
    const known = this.nested.get(folder);
    if (known?.gitignore === gitignore) return known.rules;
    const ignore: typeof import("ignore") = require("ignore");
    const git = ignore({ ignorecase: false, allowRelativePaths: true });
    if (this.git) git.add(this.git);
    const prefix = relativePath(this.project.root, folder);
    for (const line of gitignore.split("\n")) {
      if (line.trim() === "" || line.startsWith("#")) continue;
      const pattern = prefix === "" ? line : patternFromRoot(prefix, line);
      if (isUsable(() => ignore().add(pattern).ignores("name"))) git.add(pattern);
    }
    const rules = new IgnoreRules(this.project, git);
    this.nested.set(folder, { gitignore, rules });
    return rules;
  }

  ignores(path: string, isFolder: boolean): boolean {
    const { root, ropeFolder, ignored } = this.project;
    const relative = relativePath(root, path);
    if (path === ropeFolder || ALWAYS_IGNORED.has(relative.slice(relative.lastIndexOf("/") + 1))) return true;
    return ignored.test(relative) || (this.git?.ignores(isFolder ? `${relative}/` : relative) ?? false);
  }

  isPython(path: string): boolean {
    return this.project.python.test(relativePath(this.project.root, path));
  }
}

interface ProjectRules {
  readonly root: string;
  readonly ropeFolder: string | undefined;
  readonly ignored: RegExp;
  readonly python: RegExp;
}

/** Git passes over a malformed pattern, such as `[z-a]`, where the library may throw. */
function isUsable(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}

/** A line of the `.gitignore` in the folder `prefix`, as it would be written in the root's. */
function patternFromRoot(prefix: string, line: string): string {
  const negation = line.startsWith("!") ? "!" : "";
  const pattern = line.slice(negation.length);
  const isAnchored = pattern.trimEnd().slice(0, -1).includes("/");
  const folder = prefix.replace(/[\\*?[\]]/g, "\\$&");
  return `${negation}/${folder}/${isAnchored ? pattern.replace(/^\//, "") : `**/${pattern}`}`;
}

/** rope's patterns. Each matches at any depth, with all below it. `*` and `?` stop at `/`, and `//` spans folders. */
function patternsToRegExp(patterns: readonly string[]): RegExp {
  const translate = (token: string): string => {
    if (token.startsWith("//")) return "/(?:.*/)?";
    if (token.startsWith("*")) return "[^/]*";
    return token === "?" ? "[^/]" : `\\${token}`;
  };
  const sources = patterns
    .map((pattern) => pattern.replace(/^\.?\/+|\/+$/g, ""))
    .filter((pattern) => pattern !== "")
    .map((pattern) => pattern.replace(/\/{2,}|\*+|[?\\^$.+()[\]{}|]/g, translate));
  return sources.length === 0 ? /(?!)/ : new RegExp(`(?:^|/)(?:${sources.join("|")})(?:/|$)`, "s");
}
