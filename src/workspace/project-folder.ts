import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DEFINITIONS, isTable, PREFERENCE_NAMES } from "./preferences.ts";

const GITIGNORE = "# The cache and the history belong to this copy of the project.\n*\n!config.py\n";

/** Makes what is missing of the rope folder, and changes nothing that is there. Gives the reason, if it can't. */
export function makeProjectFolder(folder: string): string | undefined {
  try {
    mkdirSync(folder, { recursive: true });
    writeIfMissing(join(folder, ".gitignore"), () => GITIGNORE);
    writeIfMissing(join(folder, "config.py"), defaultScript);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

function writeIfMissing(path: string, text: () => string): void {
  try {
    writeFileSync(path, text(), { flag: "wx" });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
}

function defaultScript(): string {
  const settings = PREFERENCE_NAMES.map((name) => {
    const { about, default: value } = DEFINITIONS[name];
    return `\n    # ${about}\n    # prefs["${name}"] = ${pythonLiteral(value)}\n`;
  });
  return `# This file is read, never run. A [tool.rope] table in pyproject.toml takes its place.


def set_prefs(prefs):
    """Each preference is shown with its default. Values must be literals."""
${settings.join("")}`;
}

function pythonLiteral(value: unknown): string {
  if (typeof value === "boolean") return value ? "True" : "False";
  if (Array.isArray(value)) return `[${value.map(pythonLiteral).join(", ")}]`;
  return isTable(value) ? "{}" : JSON.stringify(value);
}
