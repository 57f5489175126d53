/** Reads a place as it is typed: `PATH`, `PATH:LINE:COLUMN`, `PATH:LINE:COLUMN-LINE:COLUMN`, or a dotted name. */
import { resolve } from "node:path";
import { badParams, notFound } from "../protocol/errors.ts";
import type { Where } from "../protocol/shapes.ts";
import { placeOfDottedName } from "../session/dotted-names.ts";
import type { Project } from "../session/project.ts";
import { isIdentifier } from "../syntax/names.ts";
import { statOf } from "../workspace/disk.ts";
import { isWithin } from "../workspace/paths.ts";

const FORMS = "FILE:LINE:COLUMN, FILE:LINE:COLUMN-LINE:COLUMN, a path, or a dotted name";

/** From the current folder, or else from the root. */
function existingPath(project: Project, typed: string): string | undefined {
  const paths = [project.spell(resolve(typed)), project.spell(typed)].filter((path) => statOf(path));
  const inside = paths.find((path) => isWithin(project.root, path));
  if (inside !== undefined || paths[0] === undefined) return inside;
  throw notFound(`${typed} is outside the project at ${project.root}. Name its project with --root.`, paths[0]);
}

export function isDottedName(typed: string): boolean {
  return !/\.pyi?$/.test(typed) && typed.split(".").every(isIdentifier);
}

export function readPlace(project: Project, typed: string): Where {
  const whole = existingPath(project, typed);
  if (whole !== undefined) return { path: whole };
  const [, name = typed, ...numbers] = /^(.+?):(\d+):(\d+)(?:-(\d+):(\d+))?$/s.exec(typed) ?? [];
  const [line, column, endLine, endColumn] = numbers.map((each) => (each === undefined ? undefined : Number(each)));
  if (line !== undefined && column !== undefined) {
    const path = existingPath(project, name);
    if (path === undefined) throw notFound(`There is no file ${name}.`, resolve(name));
    const end = endLine === undefined || endColumn === undefined ? undefined : { line: endLine, column: endColumn };
    return { path, position: { line, column }, end };
  }
  if (typed === "" || typed.includes(":"))
    throw badParams("place", `\`${typed}\` is not a place. Give ${FORMS}.`, FORMS);
  if (!isDottedName(typed)) throw notFound(`There is no file ${typed}.`, resolve(typed));
  return placeOfDottedName(project.narrowSnapshot(), typed.split("."));
}
