import { isTable } from "./preferences.ts";

/** The source folders that the `[tool]` table of a `pyproject.toml` names, relative to the root. */
export function declaredSourceFolders(tools: unknown): string[] {
  const poetryPackages = valuesAt(tools, "poetry", "packages");
  return [
    ...valuesAt(tools, "setuptools", "package-dir", ""),
    ...valuesAt(tools, "setuptools", "packages", "find", "where"),
    ...poetryPackages.flatMap((entry) => valuesAt(entry, "from")),
    ...valuesAt(tools, "pdm", "build", "package-dir"),
    ...valuesAt(tools, "hatch", "build", "sources"),
    ...valuesAt(tools, "hatch", "build", "targets", "wheel", "sources"),
    ...valuesAt(tools, "maturin", "python-source"),
    ...valuesAt(tools, "uv", "build-backend", "module-root"),
    ...valuesAt(tools, "pytest", "ini_options", "pythonpath"),
    ...valuesAt(tools, "pytest", "pythonpath"),
  ].filter((value) => typeof value === "string");
}

/** The items of the list at these keys, or the one value there. */
function valuesAt(table: unknown, ...keys: string[]): unknown[] {
  const value = keys.reduce((inner, key) => (isTable(inner) ? inner[key] : undefined), table);
  return value === undefined ? [] : [value].flat();
}
