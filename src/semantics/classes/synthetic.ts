/** Classes that a call makes, such as `namedtuple("Point", "x y")`. Each is written out as a stub. */
import { join } from "node:path";
import type { Call, Expression } from "../../syntax/ast.ts";
import { isIdentifier } from "../../syntax/names.ts";
import { SourceFile } from "../../workspace/source-file.ts";
import { memoized } from "../memo.ts";
import { spelledName } from "../modules/qualified-names.ts";
import { variableOf } from "../scopes/variables.ts";
import { classOf, makers, type PyClass } from "./class.ts";

export interface MadeField {
  readonly name: string;
  /** The string or the keyword that names it. */
  readonly node: Expression;
  readonly annotation?: Expression;
}

function fieldsIn(node: Expression | undefined, isFollowed = false): MadeField[] | undefined {
  const named = (name: Expression | undefined, annotation?: Expression) =>
    name?.kind === "Constant" ? { name: name.value, node: name, annotation } : [];
  switch (node?.kind) {
    case "Constant":
      return node.value.split(/[\s,]+/).map((name) => ({ name, node }));
    case "Dict":
      return node.entries.flatMap(({ key, value }) => named(key, value));
    case "List":
    case "Tuple":
      return node.elts.flatMap((each) => ("elts" in each ? named(each.elts[0], each.elts[1]) : named(each)));
    case "Name": {
      const [binding, ...others] = variableOf(node)?.bindings ?? [];
      return binding?.node.kind === "Assign" && others.length === 0 && !isFollowed
        ? fieldsIn(binding.node.value, true)
        : undefined;
    }
    default:
      return undefined;
  }
}

/** Undefined when they are computed. */
export function madeFields(call: Call): MadeField[] | undefined {
  const listed =
    call.args[1] ?? call.keywords.find(({ name }) => /^(field_names|fields|names)$/.test(name?.id ?? ""))?.value;
  return fieldsIn(listed)?.filter(({ name }) => name !== "");
}

const MAKER =
  /^(?:collections\.(namedtuple)|typing(?:_extensions)?\.(NamedTuple|TypedDict)|enum\.((?:Int|Str)?(?:Enum|Flag)))$/;

export const classMadeBy = memoized((snapshot, call: Call): PyClass | undefined => {
  const [title] = call.args;
  const match = title?.kind === "Constant" ? MAKER.exec(spelledName(snapshot, call.func) ?? "") : null;
  const fields = match && madeFields(call);
  if (!fields || title?.kind !== "Constant") return undefined;
  const base = match[3] ? `enum.${match[3]}` : `typing.${match[2] ?? "NamedTuple"}`;
  const names = fields.map(({ name }) => name).filter(isIdentifier);
  const body = names.map((name) => (match[3] ? `    ${name} = ...\n` : `    ${name}: typing.Any\n`)).join("");
  const text = `import enum, typing\nclass ${isIdentifier(title.value) ? title.value : "_"}(${base}):\n${body}    pass\n`;
  const node = SourceFile.fromText(join(snapshot.stubsFolder, "_made.pyi"), text).module.body[1];
  if (node?.kind !== "ClassDef") return undefined;
  makers.set(node, call);
  return classOf(snapshot, node);
});
