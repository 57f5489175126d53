/** Which bindings a use may see. */
import type { Node } from "../../syntax/ast.ts";
import { type Binding, givesValue } from "../scopes/bindings.ts";
import type { Variable } from "../scopes/scope.ts";
import { flowGraphOf, frameAround, type Step } from "./graph.ts";

export interface Reaching {
  /** In source order. */
  readonly bindings: readonly Binding[];
  readonly mayBeUnbound: boolean;
}

/**
 * The bindings of `variable` that may give it its value just before `point`, which is a statement or a name that is
 * read. Code in another frame may run at any time: its bindings always reach, and it sees all of them.
 */
export function reachingBindings(variable: Variable, point: Node): Reaching {
  const frame = frameAround(point);
  const all = flowGraphOf(frame).steps.get(point) ?? [];
  const [first] = all;
  if (!first) return { bindings: variable.bindings.filter(givesValue), mayBeUnbound: false };
  // The target of `+=` has a read and then a write.
  const earlier = all.flatMap(({ event, predecessors }) => (event.kind === first.event.kind ? predecessors : []));
  return reachingFrom(variable, frame, earlier);
}

/** The same, just after `steps` of the graph of `frame` have run. */
export function reachingFrom(variable: Variable, frame: Node, steps: readonly Step[]): Reaching {
  const byToken = new Map<Node, Binding>(variable.bindings.map((binding) => [binding.token, binding]));
  const found = new Set(variable.bindings.filter(({ token }) => frameAround(token) !== frame));
  const isOwn = variable.scope.node === frame || variable.scope.kind === "comprehension";
  let mayBeUnbound = false;
  const pending = new Set(steps);
  for (const { event, predecessors } of pending) {
    const binding = event.kind === "write" || event.kind === "delete" ? byToken.get(event.node) : undefined;
    if (binding && event.kind === "write") found.add(binding);
    else if (binding || (event.kind === "entry" && isOwn)) mayBeUnbound = true;
    // A global or nonlocal keeps what an earlier call of this function left in it.
    else if (event.kind === "entry") for (const each of variable.bindings) found.add(each);
    else for (const step of predecessors) pending.add(step);
  }
  return { bindings: variable.bindings.filter((binding) => found.has(binding) && givesValue(binding)), mayBeUnbound };
}
