/** Finds a pattern in the project. */
import { Refusal } from "../../protocol/errors.ts";
import {
  findExpressions,
  findStatements,
  type Match,
  type MatchOptions,
  matchNode,
  type Run,
} from "../../semantics/matching/match.ts";
import { tokensIn } from "../../semantics/scopes/annotations.ts";
import type { Expression, Node } from "../../syntax/ast.ts";
import { isExpression, walk } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { withProgress } from "../../workspace/task.ts";
import type { Resources } from "../resources.ts";
import { type Check, compileChecks } from "./checks.ts";
import type { Snippet } from "./snippet.ts";

export interface Query {
  readonly pattern: Snippet;
  readonly args: readonly Check[];
  readonly resources: Resources;
}

export class PatternSearch {
  private constructor(
    readonly snapshot: Snapshot,
    readonly query: Query,
    readonly options: MatchOptions<string>,
  ) {}

  static prepare(snapshot: Snapshot, query: Query): PatternSearch | Refusal {
    const { pattern, args } = query;
    const names = new Set(pattern.wildcards.values());
    const stray = args.find(({ wildcard }) => !names.has(wildcard));
    if (stray) return new Refusal(stray.explain(`The pattern has no wildcard \`${stray.wildcard}\``));
    const accepts = query.resources.check(snapshot) ?? compileChecks(snapshot, args);
    return accepts instanceof Refusal
      ? accepts
      : new PatternSearch(snapshot, query, { wildcard: (token) => pattern.wildcards.get(token), accepts });
  }

  /** The files that can match: those that mention every plain name of the pattern. */
  *files(): Generator<SourceFile> {
    const { snapshot } = this;
    const { pattern, args, resources } = this.query;
    const plain = tokensIn(pattern.file.module).filter(
      (token) => !pattern.wildcards.has(token) && !token.id.startsWith("W_"),
    );
    const words = new Set([
      ...plain.map(({ id }) => id),
      ...args.filter(({ kind }) => kind === "exact").map(({ wildcard }) => wildcard),
    ]);
    for (const path of withProgress("Matching", resources.filesMentioningAll(snapshot, words))) {
      const file = snapshot.file(path);
      if (file && (!file.problem || [...words].every((word) => file.mentions(word)))) yield file;
    }
  }

  /** Every match, also those inside others. */
  all(file: SourceFile): Node[] {
    const { expression } = this.query.pattern;
    if (expression) return findExpressions(expression, file.module, this.options).map(({ found }) => found);
    return this.runs(file).map(({ found }) => found[0]);
  }

  runs(file: SourceFile): Match<string, Run>[] {
    return findStatements(this.query.pattern.statements, file.module, this.options);
  }

  /** The matches at or under `root` that lie in no other. `except` is never one. */
  outermost(root: Node, except?: Node): Match<string, Expression>[] {
    const { expression } = this.query.pattern;
    const matches: Match<string, Expression>[] = [];
    walk(root, (node) => {
      const match =
        expression && node !== except && isExpression(node) ? matchNode(expression, node, this.options) : undefined;
      if (match) matches.push(match);
      return !match;
    });
    return matches;
  }
}
