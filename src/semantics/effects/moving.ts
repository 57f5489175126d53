/**
 * Whether an expression can be evaluated at another time. Extracting a variable and inlining one ask the same thing
 * from two sides: is evaluating it once, at a point, the same as evaluating it at each of some later uses?
 */
import type { Expression, Node, Statement } from "../../syntax/ast.ts";
import { ancestors, children, contains, enclosing, isExpression, moduleOf, statementOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { frameAround } from "../flow/graph.ts";
import type { Binding } from "../scopes/bindings.ts";
import type { Variable } from "../scopes/scope.ts";
import { variableOf, variableTokensIn } from "../scopes/variables.ts";
import { effectsOf } from "./collect.ts";
import { type Effects, Risk } from "./effects.ts";
import { newObjectIn } from "./freshness.ts";
import { isOnlyLookedAt, rootsOf } from "./holders.ts";
import { accessDisturbedBy, disturbs, isRebindable, outlivesFrame, writeReadBy } from "./interference.ts";
import { isChangedInPlace } from "./mutation.ts";
import { type Barrier, protectionBy, type Route } from "./order.ts";
import { coverAllPaths, type Point, routeFrom } from "./routes.ts";

export interface Obstacle {
  readonly kind:
    | Barrier["kind"]
    /** `node` may change its value. */
    | "changed"
    /** It and `node` would swap, and the order shows. */
    | "reordered"
    /** Its part `node` has an effect, which would happen another number of times. */
    | "effect"
    /** It may raise, and would no longer run. */
    | "raises"
    /** Its part `node` makes a mutable object, and there would be another number of those. */
    | "identity"
    /** It reads `node`, a variable of a comprehension, lambda or function that it would leave. */
    | "bound";
  readonly node: Node;
}

/** An exception here may be handled in the same frame, where the program evidently expects it. */
function isWatched(node: Node): boolean {
  const frame = frameAround(node);
  return [...ancestors(node)].some((each) => contains(frame, each) && protectionBy(each)[0]?.kind === "caught");
}

/** Why `moved` can't change places with `other`. `mayRaise` is false where an equal piece has already run. */
function clash(snapshot: Snapshot, moved: Effects, other: Node, mayRaise: boolean): Obstacle | undefined {
  const crossed = effectsOf(snapshot, other);
  const change = writeReadBy(snapshot, crossed, { ...moved, writes: [] });
  if (change) return { kind: "changed", node: change.node };
  const disturbed = accessDisturbedBy(snapshot, moved, crossed);
  if (disturbed) return { kind: "reordered", node: disturbed.node };
  if (!mayRaise) return undefined;
  const watched = isWatched(other);
  const cutsShort = (raiser: Effects, rest: Effects) => {
    if (raiser.risk < (watched ? Risk.possible : Risk.likely)) return false;
    const hidesFault =
      (watched || raiser.risk === Risk.deliberate) && rest.risk >= (watched ? Risk.likely : Risk.possible);
    return hidesFault || rest.writes.some((write) => watched || outlivesFrame(write));
  };
  return cutsShort(moved, crossed) || cutsShort(crossed, moved) ? { kind: "reordered", node: other } : undefined;
}

/** Why two pieces of code that run one after the other, such as two arguments, can't run the other way round. */
export function obstacleToSwapping(snapshot: Snapshot, moved: Node, other: Node): Obstacle | undefined {
  return clash(snapshot, effectsOf(snapshot, moved), other, true);
}

/** Why the expression can't simply be left out. */
export function obstacleToDropping(snapshot: Snapshot, expression: Expression): Obstacle | undefined {
  const { writes, risk } = effectsOf(snapshot, expression);
  if (writes[0]) return { kind: "effect", node: writes[0].node };
  return risk >= (isWatched(expression) ? Risk.possible : Risk.likely)
    ? { kind: "raises", node: expression }
    : undefined;
}

/** It is asked whether it is the very same object as some other, which is not `None`, `True` or `False`. */
function isComparedByIdentity({ parent }: Node): boolean {
  return (
    parent?.kind === "Compare" &&
    parent.ops.some((op) => op.startsWith("is")) &&
    [parent.left, ...parent.comparators].every(({ kind }) => kind !== "Constant")
  );
}

/** Why evaluating it once is not as good as evaluating it at each of `uses`, or again and again at one. */
export function obstacleToRepeating(
  snapshot: Snapshot,
  expression: Expression,
  uses: readonly Node[] = [],
): Obstacle | undefined {
  const [write] = effectsOf(snapshot, expression).writes;
  if (write) return { kind: "effect", node: write.node };
  if (/^(Tuple|BinOp|JoinedStr)$/.test(expression.kind) && uses.some(isComparedByIdentity))
    return { kind: "identity", node: expression };
  const doubted = newObjectIn(snapshot, expression, true);
  if (!doubted) return undefined;
  const made = newObjectIn(snapshot, expression);
  if (!made) {
    const isChanged = uses.some((use) => isExpression(use) && isChangedInPlace(snapshot, use));
    return isChanged ? { kind: "identity", node: doubted } : undefined;
  }
  const parts = made.kind === "Dict" ? made.entries.map(({ value }) => value) : children(made).filter(isExpression);
  const isFlat =
    made.kind !== "GeneratorExp" && made.kind !== "Call" && !parts.some((part) => newObjectIn(snapshot, part));
  const isHarmless =
    made === expression && isFlat && uses.length > 0 && uses.every((use) => isExpression(use) && isOnlyLookedAt(use));
  return isHarmless ? undefined : { kind: "identity", node: made };
}

function mayRunAfter({ token }: Binding, variable: Variable, { side, statement }: Point): boolean {
  if (moduleOf(token) !== moduleOf(statement)) return false;
  const isLater = token.start >= (side === "before" ? statement.start : statement.end);
  if (frameAround(token) !== frameAround(statement)) return isLater && variable.bindings.length > 1;
  return (
    isLater ||
    [...ancestors(statement)].some((loop) => (loop.kind === "For" || loop.kind === "While") && contains(loop, token))
  );
}

/** What may change its value at any time after the point. */
function laterChange(snapshot: Snapshot, effects: Effects, point: Point, barrier: Barrier): Obstacle | undefined {
  for (const read of effects.reads) {
    if (read.kind === "variable") {
      const binding = read.variable.bindings.find((each) => mayRunAfter(each, read.variable, point));
      if (binding) return { kind: "changed", node: binding.token };
    }
    if (disturbs(snapshot, { kind: "anything", roots: [], node: barrier.node }, read)) return barrier;
  }
  return undefined;
}

/** The same as `clash` over a route, without inferring types for code that can't matter. */
function clashOnRoute(snapshot: Snapshot, effects: Effects, route: Route, mayRaise: boolean): Obstacle | undefined {
  const variables = effects.reads.flatMap((read) => (read.kind === "variable" ? read.variable : []));
  const isSimple =
    effects.writes.length === 0 &&
    (!mayRaise || effects.risk <= Risk.typed) &&
    variables.length === effects.reads.length &&
    variables.every((variable) => variable.bindings.length === 1 && !isRebindable(snapshot, variable));
  for (const node of route.before) {
    if (isSimple && !variables.some(({ bindings }) => bindings.some(({ token }) => contains(node, token)))) continue;
    const obstacle = clash(snapshot, effects, node, mayRaise);
    if (obstacle) return obstacle;
  }
  return undefined;
}

function barrierInTheWay(
  expression: Expression,
  effects: Effects,
  point: Point,
  routes: readonly Route[],
): Barrier | undefined {
  const hasEffect = effects.writes.length > 0;
  const isCovered = coverAllPaths(routes);
  const roots = rootsOf(expression);
  // A fault in a module's constant shows at every import, so a program that works has none.
  const isConstant = frameAround(point.statement).kind !== "FunctionDef" && !isWatched(point.statement);
  const isSinking = contains(point.statement, expression) && point.side === "after";
  for (const { barriers } of routes) {
    for (const barrier of barriers) {
      const { kind, node } = barrier;
      if (hasEffect && (kind !== "guarded" || !isCovered)) return barrier;
      if (kind === "deferred" && isConstant && isSinking) break;
      if (kind === "caught" && effects.risk >= Risk.possible) return barrier;
      if ((kind === "managed" || kind === "deferred") && effects.risk >= Risk.likely) return barrier;
      if (kind !== "guarded" || isCovered) continue;
      const narrows = effects.risk === Risk.typed && !isSinking && rootsOf(node).some((root) => roots.includes(root));
      if (effects.risk >= Risk.possible || narrows) return barrier;
    }
  }
  return undefined;
}

function obstacleBetween(
  snapshot: Snapshot,
  expression: Expression,
  point: Point,
  uses: readonly Node[],
): Obstacle | undefined {
  if (uses.length === 0) return obstacleToDropping(snapshot, expression);
  const effects = effectsOf(snapshot, expression);
  const routes = uses.map((use) => routeFrom(point, use));
  const again = routes
    .flatMap(({ barriers }) => barriers)
    .find(({ kind }) => kind === "repeated" || kind === "deferred");
  const repeating = uses.length > 1 || again ? obstacleToRepeating(snapshot, expression, uses) : undefined;
  if (repeating) return uses.length === 1 && again ? again : repeating;
  // Where only a later use always runs, the code on the way to it may be what keeps it from raising.
  const isLifted =
    uses.includes(expression) && routes.some(({ barriers }, index) => index === 0 && barriers.length > 0);
  const risky = isLifted && effects.risk === Risk.possible ? { ...effects, risk: Risk.likely } : effects;
  // Once one of the uses has run, the others can't raise.
  const leading = routes.findIndex((_, index) => coverAllPaths(routes.slice(0, index + 1))) + 1 || routes.length;
  const barrier = barrierInTheWay(expression, effects, point, routes.slice(0, leading));
  if (barrier) return barrier;
  for (const [index, route] of routes.entries()) {
    const deferred = route.barriers.find(({ kind }) => kind === "deferred");
    const obstacle =
      (deferred && laterChange(snapshot, effects, point, deferred)) ??
      clashOnRoute(snapshot, risky, route, index < leading);
    if (!obstacle) continue;
    const loop = route.barriers.find(({ kind, node }) => kind === "repeated" && contains(node, obstacle.node));
    return loop && obstacle.kind !== "changed" ? loop : obstacle;
  }
  return undefined;
}

/** What stops `uses`, equal expressions in source order, from being evaluated once, just before `anchor`. */
export function obstacleToHoisting(
  snapshot: Snapshot,
  uses: readonly [Expression, ...Expression[]],
  anchor: Statement,
): Obstacle | undefined {
  for (const use of uses) {
    for (const token of variableTokensIn(use)) {
      const owner = variableOf(token)?.scope.node;
      if (owner && owner.kind !== "Module" && contains(anchor, owner) && !contains(use, owner))
        return { kind: "bound", node: token };
    }
  }
  return obstacleBetween(snapshot, uses[0], { side: "before", statement: anchor }, uses);
}

/**
 * What stops `expression` from being evaluated at each of `uses`, in source order, and not where it is now: at the end
 * of its own statement, or at `from`. Whether its names mean the same there is the verifier's to say.
 */
export function obstacleToSinking(
  snapshot: Snapshot,
  expression: Expression,
  uses: readonly Node[],
  from?: Point,
): Obstacle | undefined {
  const statement = statementOf(expression);
  const point = from ?? (statement && { side: "after", statement });
  if (!point) throw new Error("The expression is in no statement.");
  // `python -O` leaves an `assert` out.
  const assertion = uses.map((use) => enclosing(use, "Assert")).find(Boolean);
  const [write] = effectsOf(snapshot, expression).writes;
  if (assertion && write && write.kind !== "anything") return { kind: "guarded", node: assertion };
  return obstacleBetween(snapshot, expression, point, uses);
}
