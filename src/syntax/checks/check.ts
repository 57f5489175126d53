/** What CPython's compiler rejects in a tree that its parser accepts, and every rule that depends on names. */
import type { SyntaxProblem } from "../ast.ts";
import type { FlatParsed } from "../codec.ts";
import { nodeAt } from "../locate.ts";
import { MAX_ERRORS } from "../parser/limits.ts";
import { Kind, Mode, type Records, Role, Use } from "../records.ts";
import { enclosing, statementOf } from "../walk.ts";
import { Declarations } from "./declarations.ts";
import { checkDebugName, checkFuture, checkRepeats } from "./names.ts";
import { isComprehensionKind, Path } from "./path.ts";
import { checkMatch } from "./patterns.ts";
import { placeFault, returnsFromAsyncGenerator } from "./places.ts";
import { checkWalrus } from "./walrus.ts";

export type Report = (offset: number, message: string) => void;

function starFault(records: Records, star: number, parent: number): string | undefined {
  const kind = records.kind(parent);
  if (isComprehensionKind(kind)) return "iterable unpacking cannot be used in comprehension";
  const isElement =
    kind === Kind.Tuple || kind === Kind.List || kind === Kind.Set || kind === Kind.Call || kind === Kind.ClassDef;
  const isVariadic =
    (kind === Kind.Parameter && records.variant(parent) === Mode.star) ||
    (kind === Kind.TypeParam && records.variant(parent) === 1 && records.role(star) === Role.value);
  if ((isElement || isVariadic) && !records.isGrouped(star)) return undefined;
  if (records.variant(star) === Use.store) return "starred assignment target must be in a list or tuple";
  return "cannot use starred expression here";
}

/**
 * One pass over the records, which builds nodes only around the rare constructs that need them.
 * A fragment's statements may be meant for any place, so the rules of place are not held against it.
 */
export function checkTree(parsed: FlatParsed, isFragment: boolean): SyntaxProblem[] {
  const { records, text } = parsed;
  const errors: SyntaxProblem[] = [];
  const report: Report = (offset, message) => errors.push({ offset, message });
  const reportMinor: Report = (offset, message) => errors.push({ offset, message, isMinor: true });
  const nodeOf = (record: number) => nodeAt(parsed.module, records.start(record));
  const declarations = new Declarations(report);
  const path = new Path(records);

  for (let record = records.count - 1; record >= 0; record--) {
    const kind = records.kind(record);
    if (kind <= Kind.Constant) continue;
    path.enter(record);
    let fault: string | undefined;
    switch (kind) {
      case Kind.Starred:
        fault = starFault(records, record, path.at(1));
        break;
      case Kind.Call:
      case Kind.ClassDef:
      case Kind.FunctionDef:
      case Kind.TypeAlias:
      case Kind.Parameters:
      case Kind.MatchClass:
        checkRepeats(records, text, record, report);
        break;
      case Kind.Match: {
        const match = statementOf(nodeOf(record));
        if (match?.kind === "Match") checkMatch(match, report, reportMinor);
        break;
      }
      case Kind.NamedExpr:
        if (path.isInComprehension()) {
          const walrus = enclosing(nodeOf(record), "NamedExpr");
          if (walrus) checkWalrus(walrus, report);
        }
        fault = placeFault(path);
        break;
      case Kind.Global:
      case Kind.Nonlocal:
        if (!isFragment) declarations.check(nodeOf(record));
        break;
      case Kind.ImportFrom:
        if (isFragment) break;
        checkFuture(path, text, reportMinor);
        fault = placeFault(path);
        break;
      case Kind.Return:
        if (isFragment) break;
        if (returnsFromAsyncGenerator(path))
          reportMinor(records.start(record), "'return' with value in async generator");
        fault = placeFault(path);
        break;
      case Kind.Break:
      case Kind.Continue:
      case Kind.Yield:
      case Kind.YieldFrom:
      case Kind.Await:
        if (!isFragment) fault = placeFault(path);
        break;
      case Kind.For:
      case Kind.With:
      case Kind.ComprehensionFor:
        if (!isFragment && records.variant(record) === 1) fault = placeFault(path);
        break;
    }
    if (fault) report(records.start(record), fault);
  }
  checkDebugName(parsed, report);
  return errors.sort((a, b) => a.offset - b.offset).slice(0, MAX_ERRORS);
}
