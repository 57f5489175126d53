/**
 * What history and the journal store. Each step is one act on the disk or on version control, and has an exact inverse.
 * Paths are relative to the root, with `/`, and pass through no link. Contents are named by their hash.
 */
import * as z from "zod";
import { damage } from "../store/state-format.ts";
import { isPlainPath } from "./paths.ts";

/** A path as version control knows it. `detail` is what its adapter needs to bring back the same state. */
export interface Tracked {
  readonly path: string;
  readonly detail?: string;
}

export type FileStep =
  | { readonly kind: "write"; readonly path: string; readonly before: string; readonly after: string }
  /** With no mode, the umask decides. */
  | { readonly kind: "create" | "delete"; readonly path: string; readonly hash: string; readonly mode?: number }
  | { readonly kind: "mkdir" | "rmdir"; readonly path: string; readonly mode?: number }
  | { readonly kind: "link" | "unlink"; readonly path: string; readonly target: string }
  | { readonly kind: "move"; readonly path: string; readonly to: string };

/** `untrack` notes in `entries` which of the paths were tracked, and its inverse brings back just those. */
export interface TrackingStep {
  readonly kind: "track" | "untrack";
  readonly paths: readonly string[];
  readonly entries?: readonly Tracked[];
}

export type Step = FileStep | TrackingStep;

/** The bytes for each hash in some steps. */
export type Contents = ReadonlyMap<string, Buffer>;

export function isTracking(step: Step): step is TrackingStep {
  return step.kind === "track" || step.kind === "untrack";
}

export function invert(step: Step): Step {
  switch (step.kind) {
    case "write":
      return { ...step, before: step.after, after: step.before };
    case "move":
      return { ...step, path: step.to, to: step.path };
    case "create":
    case "delete":
      return { ...step, kind: step.kind === "create" ? "delete" : "create" };
    case "mkdir":
    case "rmdir":
      return { ...step, kind: step.kind === "mkdir" ? "rmdir" : "mkdir" };
    case "link":
    case "unlink":
      return { ...step, kind: step.kind === "link" ? "unlink" : "link" };
    case "track":
    case "untrack":
      return { ...step, kind: step.kind === "track" ? "untrack" : "track" };
  }
}

export function invertAll(steps: readonly Step[]): Step[] {
  return steps.map(invert).reverse();
}

export function pathsOf(step: Step): readonly string[] {
  if (isTracking(step)) return step.paths;
  return step.kind === "move" ? [step.path, step.to] : [step.path];
}

export function hashesOf(step: Step): readonly string[] {
  if (step.kind === "write") return [step.before, step.after];
  return step.kind === "create" || step.kind === "delete" ? [step.hash] : [];
}

export function bytesIn(contents: Contents, hash: string): Buffer {
  const bytes = contents.get(hash);
  if (!bytes) throw new Error(`No contents were loaded for the hash ${hash}.`);
  return bytes;
}

const path = z.string().refine(isPlainPath);
const hash = z.string();
const mode = z.int().optional();

/** Stored steps may be damaged, or may have come with a copy of the project, so their paths are checked too. */
const storedSteps: z.ZodType<Step[]> = z.array(
  z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("write"), path, before: hash, after: hash }),
    z.object({ kind: z.enum(["create", "delete"]), path, hash, mode }),
    z.object({ kind: z.enum(["mkdir", "rmdir"]), path, mode }),
    z.object({ kind: z.enum(["link", "unlink"]), path, target: z.string() }),
    z.object({ kind: z.literal("move"), path, to: path }),
    z.object({
      kind: z.enum(["track", "untrack"]),
      paths: z.array(path),
      entries: z.array(z.object({ path, detail: z.string().optional() })).optional(),
    }),
  ]),
);

export function parseSteps(json: string): Step[] {
  try {
    return storedSteps.parse(JSON.parse(json));
  } catch (error) {
    throw damage(error instanceof SyntaxError ? "a list of steps is not JSON" : "it has a step that can't be taken");
  }
}
