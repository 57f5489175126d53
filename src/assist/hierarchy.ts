/** The tree of a class's bases and subclasses. */
import type { TypeNode } from "../protocol/assist.ts";
import { Refusal } from "../protocol/errors.ts";
import type { PyClass } from "../semantics/classes/class.ts";
import { directSubclassesOf } from "../semantics/classes/hierarchy.ts";
import { tokenAt } from "../semantics/scopes/annotations.ts";
import { locate } from "../workspace/source-file.ts";
import type { Cursor } from "./cursor.ts";
import { locationsOf } from "./definition.ts";
import { typeOfName } from "./meanings.ts";

/** Diamonds repeat whole branches. Past this many nodes, a class that was shown already is shown without its own. */
const MOST_NODES = 20_000;

export function typeHierarchyAt({ snapshot, file, offset }: Cursor): TypeNode | Refusal {
  const token = tokenAt(file.module, offset);
  const values = token ? typeOfName(snapshot, token).values : [];
  const value = values.find((each) => each.kind === "class");
  if (!value) {
    const reason = token ? `\`${token.id}\` is not known to be a class.` : "Put the cursor on the name of a class.";
    return new Refusal(reason, file.location(token?.start ?? offset));
  }
  const shown = new Set<PyClass>();
  let count = 0;
  const tree = (cls: PyClass, goesUp: boolean, goesDown: boolean): TypeNode => {
    const isCut = ++count > MOST_NODES && shown.has(cls);
    shown.add(cls);
    return {
      name: cls.name,
      location: locationsOf(snapshot, [cls.node.name])[0] ?? locate(cls.node.name),
      bases: goesUp && !isCut ? cls.bases.map((base) => tree(base, true, false)) : [],
      subclasses: goesDown && !isCut ? directSubclassesOf(snapshot, cls).map((each) => tree(each, false, true)) : [],
    };
  };
  return tree(value.cls, true, true);
}
