/** One call that is being inlined. */

import type { ImportWriter } from "../../edits/imports/writer.ts";
import type { Refusal } from "../../protocol/errors.ts";
import type { Expression, Node, Statement } from "../../syntax/ast.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { LocalNames } from "../call-sites/local-names.ts";
import type { Callee } from "./callee.ts";
import { commentsIn } from "./comments.ts";
import type { Input, Site } from "./inputs.ts";

export interface Inlining {
  readonly imports: ImportWriter;
  readonly callee: Callee;
  readonly site: Site;
  /** The call with its `await` or `yield from`, or the read of a property. */
  readonly whole: Expression;
  readonly statement: Statement;
  readonly inputs: readonly Input[];
  readonly names: LocalNames;
}

/** A way to deal with one call. `claims` is the code that it rewrites, in which nothing else may change meanwhile. */
export interface Step {
  readonly claims: Node;
  /** It adds statements above the call's own, so it must be the only step in that statement. */
  readonly isExclusive: boolean;
  /** False if the call is still there afterwards, in a statement of simpler shape. */
  readonly finishes: boolean;
  take(): Refusal | undefined;
}

/** The comments between its arguments. */
export function callComments({ whole, inputs }: Inlining): string[] {
  const given = inputs.flatMap((input) => input.given);
  return commentsIn(fileOf(whole), whole, given);
}
