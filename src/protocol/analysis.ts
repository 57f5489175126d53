import * as z from "zod";
import { method, type Of, path } from "./method.ts";
import { empty, location } from "./shapes.ts";

const argument = z.string().refine((each) => !each.includes("\0"), "An argument can't hold a NUL character");

const ran = z.object({
  exitCode: z.int().describe("For a program that a signal ended, 128 and its number."),
  stdout: z.string(),
  stderr: z.string(),
});
export type Ran = Of<typeof ran>;

const tested = z.object({
  passed: z.int(),
  failed: z.int(),
  skipped: z.int().describe("Expected failures count here."),
  failures: z.array(z.object({ name: z.string(), message: z.string(), location })),
  output: z.string().describe("What the runner and the tests printed."),
});
export type Tested = Of<typeof tested>;

export const analysisMethods = {
  "analysis/module": method("Learns from a module's calls, without running it.", { path }, empty),
  "analysis/project": method("Learns from the calls of every module, without running any.", {}, empty),
  "analysis/run": method(
    "Runs a module in the project's Python. With `perform_doa`, the types seen are stored.",
    { path, args: z.array(argument).optional() },
    ran,
  ),
  "tests/run": method(
    "Runs the tests of a module, a folder or the project. With `perform_doa`, the types seen are stored.",
    {
      path: path.optional(),
      runner: z.enum(["pytest", "unittest"]).optional().describe("The default is pytest if it is installed."),
    },
    tested,
  ),
};
