/** The preferences, with rope's names, their defaults, and what each accepts. */

export type ImportStyle = "normal-import" | "from-module" | "from-global";

interface Definition<Value> {
  readonly default: Value;
  readonly about: string;
  /** What it accepts, to finish "… must be". */
  readonly allowed: string;
  /** Undefined for a value that is not allowed. */
  readonly read: (value: unknown) => Value | undefined;
}

function flag(value: boolean, about: string): Definition<boolean> {
  const read = (given: unknown) => (typeof given === "boolean" || given === 0 || given === 1 ? !!given : undefined);
  return { default: value, about, allowed: "true or false", read };
}

function count(value: number, [least, most]: [number, number], about: string): Definition<number> {
  const read = (given: unknown) =>
    typeof given === "number" && Number.isInteger(given) && given >= least && given <= most ? given : undefined;
  return { default: value, about, allowed: `a whole number from ${least} to ${most}`, read };
}

function isText(value: unknown): value is string {
  return typeof value === "string" && !value.includes("\0");
}

function texts(value: readonly string[], about: string): Definition<readonly string[]> {
  const read = (given: unknown) => (Array.isArray(given) && given.every(isText) ? given : undefined);
  return { default: value, about, allowed: "a list of strings", read };
}

export function isTable(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

const importStyle: Definition<ImportStyle> = {
  default: "normal-import",
  about:
    "A new import is `import a.b` (normal-import), `from a import b` (from-module) or `from a.b import f` (from-global).",
  allowed: "`normal-import`, `from-module` or `from-global`",
  read: (given) => (["normal-import", "from-module", "from-global"] as const).find((style) => style === given),
};

const aliases: Definition<readonly (readonly [alias: string, module: string])[]> = {
  default: [
    ["np", "numpy"],
    ["pd", "pandas"],
    ["plt", "matplotlib.pyplot"],
    ["sns", "seaborn"],
    ["tf", "tensorflow"],
    ["sk", "sklearn"],
    ["sm", "statsmodels"],
  ],
  about: "Aliases that auto-import proposes, each with its module.",
  allowed: "a list of pairs of an alias and a module",
  read: (given) =>
    Array.isArray(given) && given.every((pair) => Array.isArray(pair) && pair.length === 2 && pair.every(isText))
      ? given
      : undefined,
};

const templates: Definition<Readonly<Record<string, string>>> = {
  default: {},
  about: "Names that completion proposes, each with the text to insert.",
  allowed: "a table of names and their texts",
  read: (given) =>
    isTable(given) && Object.values(given).every(isText) ? (given as Record<string, string>) : undefined,
};

const python: Definition<string> = {
  default: "",
  about: "The project's interpreter or virtual environment. If empty, it is looked for.",
  allowed: "a string",
  read: (given) => (isText(given) ? given : undefined),
};

const IGNORED = "*.pyc *~ .ropeproject .hg .svn _svn .git .tox .venv venv .mypy_cache .pytest_cache".split(" ");

export const DEFINITIONS = {
  ignored_resources: texts(IGNORED, "Files and folders to leave out. `*` and `?` stop at `/`, and `//` spans folders."),
  python_files: texts(["*.py"], "What counts as Python."),
  source_folders: texts([], "More source folders, relative to the root."),
  python_path: texts([], "More places to find modules."),
  python,
  max_history_items: count(32, [0, 1_000_000], "The length of the undo list."),
  save_history: flag(true, "Whether the undo list outlives a restart."),
  save_objectdb: flag(true, "Whether learned types outlive a restart."),
  automatic_soa: flag(true, "Whether saving a file relearns its calls."),
  soa_followed_calls: count(0, [0, 1000], "How deep calls are followed then."),
  perform_doa: flag(true, "Whether running a module or tests records the types seen."),
  validate_objectdb: flag(true, "Whether learned types are dropped when their code changes."),
  indent_size: count(4, [1, 32], "The indent of new code, where the file shows none."),
  ignore_syntax_errors: flag(false, "Whether a module that does not parse is passed over with a warning."),
  ignore_bad_imports: flag(false, "Whether an unresolved import binds no name."),
  split_imports: flag(false, "Whether organized imports get one statement for each name."),
  pull_imports_to_top: flag(true, "Whether organized imports move to the top of the module."),
  sort_imports_alphabetically: flag(false, "Whether imports are sorted by module, mixing `import` and `from`."),
  "imports.preferred_import_style": importStyle,
  prefer_module_from_imports: flag(false, "The older way to ask for the import style from-module."),
  "autoimport.aliases": aliases,
  templates,
} as const;

export type PreferenceName = keyof typeof DEFINITIONS;

/** `imports.preferred_import_style` already takes `prefer_module_from_imports` into account. */
export type Preferences = { readonly [Name in PreferenceName]: (typeof DEFINITIONS)[Name]["default"] };

export const PREFERENCE_NAMES = Object.keys(DEFINITIONS) as readonly PreferenceName[];

export const DEFAULT_PREFERENCES = Object.fromEntries(
  PREFERENCE_NAMES.map((name) => [name, DEFINITIONS[name].default]),
) as Preferences;

/** rope's preferences that have no effect here. */
export const INERT_NAMES: ReadonlySet<string> = new Set([
  "compress_history",
  "compress_objectdb",
  "extension_modules",
  "import_dynload_stdmods",
  "type_hinting_factory",
  "py_version",
  "dependencies",
  "callbacks",
  "project_opened",
  "autoimport.underlined",
  "autoimport.memory",
  "autoimport.parallel",
]);

export function isPreferenceName(name: string): name is PreferenceName {
  return Object.hasOwn(DEFINITIONS, name);
}
