/** Who else gets a constructor's arguments, or calls it without naming its class. */

import type { EditBuilder } from "../../edits/builder.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { constructorOf } from "../../semantics/calls/constructors.ts";
import { classOf, type PyClass } from "../../semantics/classes/class.ts";
import { ownMember } from "../../semantics/classes/members.ts";
import { functionsOf } from "../../semantics/references/search.ts";
import { lastName, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { isRead, owningClass, tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { FunctionDef, Node } from "../../syntax/ast.ts";
import { uncalled } from "../../syntax/uses.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { textOf } from "../../workspace/source-file.ts";

/** Their values can't change, so `__init__` comes too late to set them. */
const MADE_BY_NEW = /^(int|float|complex|str|bytes|tuple|frozenset|Decimal|Fraction|date|time|timedelta)$/;

const BUILDS_SUBCLASSES =
  /^(Enum|TestCase|User(List|String)|AbstractSet|deque|defaultdict|OrderedDict|Counter|ChainMap|PurePath|BaseRequestHandler)$/;
const KEEPS_NO_CLASS = /^(dataclass|total_ordering|final|runtime_checkable|deprecated)$/;

/** Python hands a constructor's arguments to others too, and `copy` and `pickle` hand them back. */
export function refuseConstructor(snapshot: Snapshot, fn: FunctionDef): Refusal | undefined {
  const owner = owningClass(fn);
  if (!owner) return undefined;
  const cls = classOf(snapshot, owner);
  const own = (name: string) => {
    const found = constructorOf(snapshot, cls, name);
    return found?.owner.isProject ? found.fn : undefined;
  };
  const rebuilder = [
    "__reduce__",
    "__reduce_ex__",
    ...(fn.name.id === "__new__" ? ["__getnewargs__", "__getnewargs_ex__"] : []),
  ]
    .map(own)
    .find((each) => each && (!each.name.id.includes("reduce") || /(__class__|\btype\(\w+\))\s*,/.test(textOf(each))));
  if (rebuilder)
    return refuse(
      `\`copy\` and \`pickle\` would still pass the old arguments, which \`${rebuilder.name.id}\` gives them.`,
      rebuilder.name,
    );
  const builder = cls.mro.find(({ isProject, name }) => !isProject && BUILDS_SUBCLASSES.test(name));
  if (builder && !(builder.name === "AbstractSet" && own("_from_iterable")))
    return refuse(
      `The code of \`${builder.name}\` makes instances of \`${cls.name}\`, with the arguments that it takes now.`,
      fn.name,
    );
  if (fn.name.id !== "__init__" || own("__new__")) return undefined;
  const base = cls.mro.find(({ isProject, name }) => !isProject && MADE_BY_NEW.test(name));
  if (base)
    return refuse(`The same arguments go to \`${base.name}.__new__\`, which makes the object from them.`, fn.name);
  const isException = cls.mro.some(({ isProject, name }) => !isProject && name === "BaseException");
  if (isException && !own("__str__") && !/\.__init__\(|\.args\s*=/.test(textOf(fn)))
    return refuse(
      "The arguments are also this exception's `args` and its message, since no base's `__init__` is called.",
      fn.name,
    );
  return undefined;
}

/** What is given the class as it is defined, or looks it up among a base's subclasses. */
function collectorOf(snapshot: Snapshot, cls: PyClass): Node | undefined {
  const bases = cls.mro.filter(({ isProject }) => isProject);
  const decorator = cls.node.decorators.find(({ value }) => !KEEPS_NO_CLASS.test(lastName(uncalled(value)) ?? ""));
  const metaclass = bases
    .flatMap(({ node }) => node.keywords)
    .find(({ name, value }) => name?.id === "metaclass" && lastName(value) !== "ABCMeta");
  const hooks = functionsOf(bases.slice(1).flatMap((base) => ownMember(snapshot, base, "__init_subclass__") ?? []));
  const stored = hooks
    .flatMap(({ params }) => (params.items[0] && variableOf(params.items[0].name)) ?? [])
    .flatMap(tokensOf)
    .find((token) => isRead(token) && token.parent.kind !== "Attribute");
  const names = ["cls", ...bases.slice(1).map(({ name }) => name)];
  const listing = (bases.length > 1 ? snapshot.filesMentioning("__subclasses__") : [])
    .flatMap((path) => snapshot.file(path) ?? [])
    .flatMap((file) => tokensSpelled(file, "__subclasses__"))
    .find(({ parent }) => parent.kind === "Attribute" && names.includes(lastName(parent.value) ?? ""));
  return decorator ?? metaclass ?? (stored ?? listing)?.parent;
}

/** Code that has got hold of the class may call it where no search can follow. */
export function warnOfUnnamedBuilders(edits: EditBuilder, fn: FunctionDef): void {
  const owner = owningClass(fn);
  if (!owner) return;
  const cls = classOf(edits.snapshot, owner);
  const consequence = `may call \`${cls.name}\` with the old arguments.`;
  const collector = collectorOf(edits.snapshot, cls);
  if (collector) edits.warn(`Code that gets the class through ${quote(collector)} ${consequence}`, collector);
  if (cls.hasUnknownBase || cls.mro.some(({ isProject, isStandard }) => !isProject && !isStandard))
    edits.warn(`The library that a base comes from ${consequence}`, owner.name);
}
