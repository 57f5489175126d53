import { relative } from "node:path";
import { type Place, refuse, refuseIfBroken } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { definitionsOf } from "../../semantics/modules/globals.ts";
import { moduleAt, PyModule } from "../../semantics/modules/module.ts";
import { isMember, variableIn } from "../../semantics/references/parts.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { type Command, defineRefactoring } from "../command.ts";
import { refined, text } from "../fields.ts";
import { dottedName, pythonName } from "../name-fields.ts";
import { symbolAtCursor } from "../occurrences.ts";
import { resources } from "../resources.ts";
import { type Definition, definitionOf } from "./definition.ts";
import { moveGlobal } from "./global.ts";
import { type Method, methodOf, moveMethod } from "./method.ts";
import { moveModule, turnIntoPackage } from "./module.ts";
import { moveShared, type Shared, splitOff } from "./split.ts";

/** A dotted name, or `.` for the source folder. */
function destination(prompt: string) {
  return refined(text(prompt), (typed) => (typed === "." ? typed : dottedName(prompt).parse(typed)));
}

function movableModule(snapshot: Snapshot, module: PyModule): PyModule | Refusal {
  if (module.stem === snapshot.root) return refuse("The project's root can't be moved.");
  if (module.origin !== "project") return refuse(`The module \`${module.name}\` is not part of the project.`);
  if (!module.isPackage && !module.file)
    return refuse(`\`${module.name}\` is a compiled module, whose name is built into it.`);
  return module;
}

function moduleAtPath(snapshot: Snapshot, path: string): PyModule | Refusal {
  if (snapshot.kind(path) === "file" && !/\.pyi?$/.test(path))
    return refuse(`${relative(snapshot.root, path)} is not a Python module.`);
  return movableModule(snapshot, moduleAt(snapshot, path));
}

function movableAt(snapshot: Snapshot, cursor: Place): Definition | Shared | Method | PyModule | Refusal {
  const broken = refuseIfBroken(cursor.file, relative(snapshot.root, cursor.file.path));
  const symbol = broken ?? symbolAtCursor(snapshot, cursor);
  if (symbol instanceof Refusal) return symbol;
  const member = symbol.parts.find(isMember);
  const method = member && variableIn(member)?.bindings.at(-1)?.node;
  if (method?.kind === "FunctionDef") return methodOf(snapshot, method);
  const [end, ...others] = definitionsOf(
    snapshot,
    symbol.parts.filter((part) => part instanceof Variable || part instanceof PyModule),
  );
  if (end instanceof PyModule && others.length === 0) return movableModule(snapshot, end);
  if (end instanceof Variable && end.scope.kind === "module") {
    const split = snapshot.isProject(fileOf(end.scope.node).path) && splitOff(end);
    return split ? { variable: end, split } : definitionOf(snapshot, end);
  }
  const found = end || member ? "is not a global, a method or a module" : "is not defined anywhere that can be found";
  return refuse(`\`${symbol.name}\` ${found}, so it can't be moved.`, symbol.token);
}

const move = defineRefactoring({
  name: "move",
  title: "Move",
  summary: "Moves a global to another module, a module to another package, or a method to the class of an attribute.",
  example: "shop/cart.py:3:5 shop.prices",
  needs: "position",
  questions: { destination: destination("Destination") },
  options: { new_name: pythonName("Name of the new method", ""), resources },
  prepare: movableAt,
  suggest: (target) => ("method" in target ? { new_name: target.method.name.id } : {}),
  prompts: (target) => ({
    destination: `Destination ${target instanceof PyModule ? "package" : "method" in target ? "attribute" : "module"}`,
  }),
  hidden: (target) => ("method" in target ? ["resources"] : ["new_name"]),
  plan(snapshot, target, values) {
    if ("method" in target) return moveMethod(snapshot, target, values.destination, values.new_name);
    if ("split" in target) return moveShared(snapshot, target, values);
    return target instanceof PyModule ? moveModule(snapshot, target, values) : moveGlobal(snapshot, target, values);
  },
});

const moveCurrentModule = defineRefactoring({
  name: "move_current_module",
  title: "Move this module",
  summary: "Moves a module or a package into another package, and corrects every import of it.",
  example: "shop/cart.py shop.orders",
  needs: "path",
  questions: { destination: destination("Destination package") },
  options: { resources },
  prepare: (snapshot, { path }) => moduleAtPath(snapshot, path),
  plan: moveModule,
});

const moduleToPackage = defineRefactoring({
  name: "module_to_package",
  title: "Turn this module into a package",
  summary: "Turns `a.py` into `a/__init__.py`, and corrects its relative imports.",
  example: "shop/cart.py",
  needs: "path",
  questions: {},
  options: {},
  prepare(snapshot, { path }) {
    const module = moduleAtPath(snapshot, path);
    if (module instanceof Refusal) return module;
    if (module.name === "__main__") return refuse("Python can't run a package named `__main__`.");
    return module.isPackage ? refuse(`\`${module.name}\` is a package already.`) : module;
  },
  plan: turnIntoPackage,
});

export const moveCommands: readonly Command[] = [move, moveCurrentModule, moduleToPackage];
