/** Gathers the preferences from the user's file, the project's, and those given on opening. */
import { isUtf8 } from "node:buffer";
import { homedir } from "node:os";
import { basename, isAbsolute, join } from "node:path";
import { parse as parseToml, TomlError } from "smol-toml";
import { ErrorCode, ProtocolError } from "../protocol/errors.ts";
import type { Location, Warning } from "../protocol/places.ts";
import type { SyntaxProblem } from "../syntax/ast.ts";
import { decode, fromText } from "../syntax/encoding.ts";
import { LineMap } from "../syntax/lines.ts";
import { declaredSourceFolders } from "./declared-layout.ts";
import { Evidence } from "./evidence.ts";
import {
  DEFAULT_PREFERENCES,
  DEFINITIONS,
  INERT_NAMES,
  isPreferenceName,
  isTable,
  PREFERENCE_NAMES,
  type PreferenceName,
  type Preferences,
} from "./preferences.ts";
import { readScript, type Setting } from "./preferences-script.ts";
import { SourceFile, type TreeSource } from "./source-file.ts";

export interface Configuration {
  readonly prefs: Preferences;
  /** For each preference that is not at its default: the path of the file that set it, or `project/open`. */
  readonly origins: Readonly<Partial<Record<PreferenceName, string>>>;
  /** The project's file that preferences come from, which may not exist yet. */
  readonly path: string;
  /** The source folders that the build and test tools are told of in `pyproject.toml`, relative to the root. */
  readonly declaredFolders: readonly string[];
  readonly warnings: readonly Warning[];
  readonly evidence: Evidence;
}

type Table = Readonly<Record<string, unknown>>;

const GROUPS = ["imports", "autoimport"];

/** Throws if a name or a value is not allowed. */
export function checkOverrides(overrides: Table): void {
  for (const { name, value } of flatten(overrides)) {
    const problem = problemWith(name, value);
    if (problem === undefined) continue;
    const allowed = isPreferenceName(name) ? DEFINITIONS[name].allowed : PREFERENCE_NAMES;
    throw new ProtocolError(ErrorCode.badParams, problem, { field: `prefs.${name}`, allowed });
  }
}

export function readConfiguration(
  root: string,
  ropeFolder: string | undefined,
  overrides: Table,
  trees: TreeSource,
): Configuration {
  const evidence = new Evidence();
  const warnings: Warning[] = [];
  const values: Record<string, unknown> = { ...DEFAULT_PREFERENCES };
  const origins: Partial<Record<PreferenceName, string>> = {};
  const apply = (settings: readonly Setting[], origin: string): void => {
    for (const { name, value, adds, location } of settings) {
      const known = isPreferenceName(name) ? values[name] : undefined;
      const whole = adds && Array.isArray(known) ? [...known, value] : value;
      const problem =
        adds && known !== undefined && !Array.isArray(known) ? `\`${name}\` is no list.` : problemWith(name, whole);
      if (problem !== undefined) {
        warnings.push({ message: `${problem} This setting is passed over.`, location });
      } else if (isPreferenceName(name) && !meansDefault(name, whole)) {
        values[name] = DEFINITIONS[name].read(whole);
        origins[name] = origin;
      }
    }
  };

  const userFile = join(userConfigFolder(), "pytool.toml");
  apply(readToml(userFile, evidence, warnings).settings ?? [], userFile);

  const pyprojectFile = join(root, "pyproject.toml");
  const pyproject = readToml(pyprojectFile, evidence, warnings);
  const path = pyproject.settings || ropeFolder === undefined ? pyprojectFile : join(ropeFolder, "config.py");
  if (path === pyprojectFile) {
    apply(pyproject.settings ?? [], path);
  } else {
    const bytes = readOrWarn(path, evidence, warnings);
    if (bytes) apply(readScript(SourceFile.fromBytes(path, bytes, trees), warnings), path);
  }
  apply(flatten(overrides), "project/open");

  if (values.prefer_module_from_imports && origins["imports.preferred_import_style"] === undefined) {
    values["imports.preferred_import_style"] = "from-module";
    origins["imports.preferred_import_style"] = origins.prefer_module_from_imports;
  }
  const declaredFolders = declaredSourceFolders(pyproject.tools);
  return { prefs: values as Preferences, origins, path, declaredFolders, warnings, evidence };
}

function userConfigFolder(): string {
  const folder = process.env.XDG_CONFIG_HOME;
  return folder && isAbsolute(folder) ? folder : join(homedir(), ".config");
}

/** rope spells "no import style chosen" as `default`. */
function meansDefault(name: PreferenceName, value: unknown): boolean {
  return name === "imports.preferred_import_style" && value === "default";
}

function problemWith(name: string, value: unknown): string | undefined {
  if (!isPreferenceName(name)) return INERT_NAMES.has(name) ? undefined : `There is no preference \`${name}\`.`;
  if (meansDefault(name, value) || DEFINITIONS[name].read(value) !== undefined) return undefined;
  return `The preference \`${name}\` must be ${DEFINITIONS[name].allowed}.`;
}

function flatten(table: Table): Setting[] {
  return Object.entries(table).flatMap(([name, value]) =>
    GROUPS.includes(name) && isTable(value)
      ? Object.entries(value).map(([inner, each]) => ({ name: `${name}.${inner}`, value: each }))
      : [{ name, value }],
  );
}

function readOrWarn(path: string, evidence: Evidence, warnings: Warning[]): Buffer | undefined {
  const bytes = evidence.bytes(path);
  if (!bytes && evidence.kind(path) === "file") {
    const message = "This file can't be opened, or is over 16 MB, so no preferences were read from it.";
    warnings.push({ message, location: { path, line: 1, column: 1 } });
  }
  return bytes;
}

/** `settings` is undefined if there is no `[tool.rope]`. */
function readToml(path: string, evidence: Evidence, warnings: Warning[]): { tools: Table; settings?: Setting[] } {
  const bytes = readOrWarn(path, evidence, warnings);
  if (!bytes) return { tools: {} };
  const { text, problem } = decodeToml(bytes);
  const lines = new LineMap(text);
  const at = (line: number, column = 1): Location => ({ path, line, column, text: lines.lineText(line) });
  const fail = (why: string, location: Location): { tools: Table } => {
    warnings.push({ message: `${basename(path)} was not read: ${why}`, location });
    return { tools: {} };
  };
  if (problem) return fail(problem.message, at(lines.lineOf(problem.offset)));
  let tools: unknown;
  try {
    tools = parseToml(text, { integersAsBigInt: "asNeeded" }).tool;
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    return fail(`${error.message.split("\n")[0]}.`, at(error.line, error.column));
  }
  if (!isTable(tools)) return { tools: {} };
  if (tools.rope === undefined) return { tools };
  const tableStart = Math.max(0, text.indexOf("tool.rope"));
  if (!isTable(tools.rope)) return fail("`tool.rope` must be a table.", at(lines.lineOf(tableStart)));
  const settings = flatten(tools.rope).map((setting) => {
    const offset = text.indexOf(setting.name.split(".").at(-1) ?? "", tableStart);
    return { ...setting, location: at(lines.lineOf(offset < 0 ? tableStart : offset)) };
  });
  return { tools, settings };
}

/** TOML is UTF-8, whatever a comment says. UTF-16 and UTF-32 mark themselves, so they are read too. */
function decodeToml(bytes: Buffer): { text: string; problem?: SyntaxProblem } {
  const wide = decode(bytes);
  const text = /^utf_(16|32)/.test(wide.format.codec) ? wide.text : fromText(bytes.toString("utf8")).text;
  const offset = isUtf8(bytes) ? -1 : text.indexOf("\ufffd");
  if (offset < 0) return { text };
  return { text, problem: { offset, message: "it has bytes that are not valid UTF-8. Save it as UTF-8." } };
}
