/** What a running program reports. It shares its process with the user's code, so nothing is taken on trust. */
import * as z from "zod";

/** As `Description` in python/ropewalk_runtime/describe.py. */
export type Description = readonly [
  kind: "instance" | "class" | "function" | "method" | "module",
  module: string,
  file: string,
  name: string,
  contents: readonly (readonly Description[])[],
];

const description: z.ZodType<Description> = z.tuple([
  z.enum(["instance", "class", "function", "method", "module"]),
  z.string(),
  z.string(),
  z.string(),
  z.array(z.array(z.lazy(() => description))),
]);

const runEvent = z.discriminatedUnion("event", [
  z.object({
    event: z.literal("call"),
    path: z.string(),
    line: z.int(),
    name: z.string(),
    arguments: z.array(z.tuple([z.string(), description])),
    result: description.optional(),
    yields: description.optional(),
  }),
  z.object({ event: z.literal("collected"), total: z.int() }),
  z.object({
    event: z.literal("test"),
    name: z.string(),
    outcome: z.enum(["passed", "failed", "skipped"]),
    message: z.string().optional(),
    path: z.string().nullish(),
    /** The traceback, outermost first. */
    places: z.array(z.tuple([z.string(), z.int().nullable()])).optional(),
  }),
  z.object({ event: z.literal("finished") }),
]);

export type RunEvent = z.output<typeof runEvent>;
export type EventOf<Name extends RunEvent["event"]> = Extract<RunEvent, { event: Name }>;

/** Undefined for a line that is none, as when two forked processes wrote at once. */
export function readEvent(line: string): RunEvent | undefined {
  try {
    return runEvent.safeParse(JSON.parse(line)).data;
  } catch {
    return undefined;
  }
}
