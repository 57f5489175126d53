/** The way from one point of a program to a later piece of code. */
import type { Node, Statement } from "../../syntax/ast.ts";
import { ancestors, blockOf, children, isStatement, statementOf } from "../../syntax/walk.ts";
import { joinRoutes, protectionBy, type Route, routeOver, routeWithin } from "./order.ts";

/** A moment between two statements. */
export interface Point {
  readonly side: "before" | "after";
  readonly statement: Statement;
}

/** What runs after `inner`'s block has ended and before the statement around it has. */
function routeOutOf(inner: Statement, outer: Statement): Route {
  if (outer.kind === "For" || outer.kind === "While") return { before: [outer], barriers: [] };
  if (outer.kind === "With") return { before: outer.items, barriers: protectionBy(outer) };
  if (outer.kind !== "Try") return { before: [], barriers: [] };
  const end = blockOf(inner).at(-1)?.end ?? inner.end;
  return { before: children(outer).filter(({ start }) => start >= end), barriers: protectionBy(outer) };
}

/** Where `use` does not plainly follow the point in one frame, anything may come between, and it is `deferred`. */
export function routeFrom({ side, statement }: Point, use: Node): Route {
  const holders = [use, ...ancestors(use)].filter(isStatement);
  const legs: Route[] = [];
  for (let from: Statement | undefined = statement; from; ) {
    const block = blockOf(from);
    const start = block.indexOf(from) + (from === statement && side === "before" ? 0 : 1);
    const holder = holders.find((each) => each.parent === from?.parent && blockOf(each) === block);
    if (holder) {
      const end = block.indexOf(holder);
      if (end < start) break;
      return joinRoutes([...legs, routeOver(block.slice(start, end)), routeWithin(holder, use)]);
    }
    const outer = statementOf(from.parent);
    if (!outer || outer.kind === "FunctionDef") break;
    legs.push(routeOver(block.slice(start)));
    const sequel =
      outer.kind === "Try" && block === outer.body ? holders.find((each) => outer.orelse.includes(each)) : undefined;
    if (sequel && outer.kind === "Try") {
      const earlier = routeOver(outer.orelse.slice(0, outer.orelse.indexOf(sequel)));
      return joinRoutes([...legs, { before: [], barriers: protectionBy(outer) }, earlier, routeWithin(sequel, use)]);
    }
    legs.push(routeOutOf(from, outer));
    from = outer;
  }
  const node = holders.find(({ kind }) => kind === "FunctionDef") ?? holders[0] ?? use;
  return { before: [], barriers: [{ kind: "deferred", node }] };
}

/** One of the routes is surely taken to its end. */
export function coverAllPaths(routes: readonly Route[]): boolean {
  const covers = (lists: readonly Route["barriers"][]): boolean =>
    lists.some((list) => list.length === 0) ||
    lists.some(([guard]) => {
      const under = (branch: boolean) =>
        lists.flatMap(([first, ...rest]) => (first?.node === guard?.node && first?.branch === branch ? [rest] : []));
      return guard?.branch === true && covers(under(true)) && covers(under(false));
    });
  return covers(routes.map(({ barriers }) => barriers.filter(({ kind }) => kind === "guarded" || kind === "deferred")));
}
