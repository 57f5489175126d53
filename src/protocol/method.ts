/** How a method is declared, and how its params are checked. `schema/` is generated from these declarations. */
import * as z from "zod";
import { badParams } from "./errors.ts";

export interface Method<Params extends z.ZodType = z.ZodType, Result extends z.ZodType = z.ZodType> {
  readonly summary: string;
  readonly params: Params;
  readonly result: Result;
}

export type Methods = Readonly<Record<string, Method>>;

type Frozen<T> = T extends object ? { readonly [Key in keyof T]: Frozen<T[Key]> } : T;

export type Of<Schema extends z.ZodType> = Frozen<z.output<Schema>>;

const withoutNul = (text: string): boolean => !text.includes("\0");

export const path = z.string().min(1).refine(withoutNul, "A path can't hold a NUL character");

const common = {
  root: path.optional().describe("An open project. The default is the one opened last."),
  progressToken: z.union([z.string(), z.number()]).optional().describe("Asks for $/progress notifications."),
};

type Shape = Record<string, z.ZodType>;

/** Every method also takes `root` and `progressToken`. */
export function method<Own extends Shape, Result extends z.ZodType>(
  summary: string,
  params: Own,
  result: Result,
): Method<z.ZodObject<z.util.Extend<typeof common, z.util.Writeable<Own>>, z.core.$strict>, Result> {
  return { summary, params: z.strictObject(common).extend(params), result };
}

/** Where null is a value. Anywhere else it means "left out", since Emacs has one word for both. */
const KEEPS_NULL = new Set(["ropeFolder", "prefs"]);
const DEEPEST_PARAM = 8;

function withoutNulls(value: unknown, depth: number): unknown {
  if (typeof value !== "object" || value === null || depth > DEEPEST_PARAM) return value;
  if (Array.isArray(value)) return value.map((item) => withoutNulls(item, depth + 1));
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => {
      if (depth === 0 && KEEPS_NULL.has(key)) return [[key, item]];
      return item === null ? [] : [[key, withoutNulls(item, depth + 1)]];
    }),
  );
}

/** Throws `badParams`, naming the first field that is wrong. */
export function readParams<Params extends z.ZodType>(schema: Params, given: unknown): z.output<Params> {
  const isEmpty = given === undefined || given === null || (Array.isArray(given) && given.length === 0);
  const read = schema.safeParse(isEmpty ? {} : withoutNulls(given, 0));
  if (read.success) return read.data;
  const [issue] = read.error.issues;
  if (issue?.code === "unrecognized_keys") {
    const field = [...issue.path, issue.keys[0]].join(".");
    const isTop = issue.path.length === 0 && schema instanceof z.ZodObject;
    throw badParams(field, `There is no parameter \`${field}\`.`, isTop ? Object.keys(schema.shape) : issue.message);
  }
  const field = issue?.path.join(".") || "params";
  const allowed = issue?.message.replace(/^Invalid input: /, "") ?? "an object";
  throw badParams(field, `\`${field}\` is wrong: ${allowed}.`, allowed);
}
