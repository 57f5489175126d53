import { EditBuilder } from "../../edits/builder.ts";
import { block, type Code, concat, NewBinding, nameFor } from "../../edits/code.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { PyClass } from "../../semantics/classes/class.ts";
import { membersInOrder } from "../../semantics/classes/members.ts";
import { jumpsOutOf } from "../../semantics/flow/range.ts";
import { functionsRunBy } from "../../semantics/loading/steps.ts";
import { modulesNamedBy } from "../../semantics/modules/globals.ts";
import { spelledName } from "../../semantics/modules/qualified-names.ts";
import { usesThroughAliases } from "../../semantics/references/aliases.ts";
import { findReferences, type Occurrence } from "../../semantics/references/search.ts";
import { symbolOf } from "../../semantics/references/symbol.ts";
import { lastName, tokensIn } from "../../semantics/scopes/annotations.ts";
import { scopeOf } from "../../semantics/scopes/scope.ts";
import { owningClass, variableOf } from "../../semantics/scopes/variables.ts";
import type { ClassDef, FunctionDef } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import { callOf, expressionOf, uncalled } from "../../syntax/uses.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { defineRefactoring } from "../command.ts";
import { yesNo } from "../fields.ts";
import { pythonName } from "../name-fields.ts";
import { obstacleToNewMember } from "../new-members.ts";
import { judgeBrokenFiles, resources } from "../resources.ts";
import { classAt } from "./targets.ts";

export const introduceFactory = defineRefactoring({
  name: "introduce_factory",
  title: "Introduce factory",
  summary: "Adds a function that builds a class, and makes the calls of the class use it.",
  example: "shop.cart.Cart create_cart",
  needs: "position",
  questions: { factory_name: pythonName("Factory name") },
  options: { global_factory: yesNo("Make it a global function, not a static method", true), resources },
  prepare: classAt,
  suggest: (cls) => ({ factory_name: `create_${cls.name.toLowerCase()}` }),
  plan(snapshot, cls, { factory_name: name, global_factory: isGlobal, resources }) {
    const { node } = cls;
    if (isGlobal && scopeOf(node).kind !== "module")
      return refuse(
        `\`${cls.name}\` is nested, so a global function can't reach it. Turn \`global_factory\` off.`,
        node.name,
      );
    if (!isGlobal && name.startsWith("__"))
      return refuse(
        `A method called \`${name}\` would be ${isDunder(name) ? "special to Python" : "private to the class"}.`,
        node.name,
      );
    const obstacle =
      resources.check(snapshot) ??
      obstacleInConstructor(snapshot, cls) ??
      (isGlobal ? undefined : (obstacleToNewMember(snapshot, cls, name) ?? obstacleInDecorators(snapshot, node)));
    if (obstacle) return obstacle;
    const includes = (path: string) => resources.includes(snapshot, path);
    const references = findReferences(snapshot, symbolOf(snapshot, node.name), { inHierarchy: false, includes });
    const skipped = judgeBrokenFiles(snapshot, references.brokenFiles);
    if (skipped instanceof Refusal) return skipped;

    const edits = new EditBuilder(snapshot);
    edits.addWarnings(skipped);
    const writer = new ImportWriter(edits);
    const factory = new NewBinding(name);
    const occurrences = [...references.occurrences, ...usesThroughAliases(snapshot, references)].filter(({ file }) =>
      includes(file.path),
    );
    // An importer's name for the class may be patched or rebound, and then a call of it means something else.
    const replaced = new Set(occurrences.filter(isReplacement).flatMap(({ parts }) => parts));
    for (const occurrence of occurrences) {
      const use = expressionOf(occurrence.token);
      const callee = callOf(use) && use;
      if (!callee) continue;
      if (occurrence.parts.some((part) => replaced.has(part)) || mayBeOther(cls, occurrence))
        edits.warn(
          `${quote(callee)} may be something else than the class here, so this call is left as it is.`,
          callee,
        );
      else if (!isGlobal) edits.insert(occurrence.file, callee.end, `.${name}`);
      else if (
        callee.kind === "Attribute" &&
        modulesNamedBy(snapshot, callee.value).some(({ file }) => file === fileOf(node))
      )
        edits.replace(callee.attr, nameFor(factory));
      else if (callee.kind === "Name" || modulesNamedBy(snapshot, callee.value).length > 0) {
        edits.replace(callee, writer.referenceNew(fileOf(node), nameFor(factory), callee));
        writer.removeIfUnused(tokensIn(callee));
      }
    }
    const header = concat(isGlobal ? "" : "@staticmethod\n", "def ", nameFor(factory), "(*args, **kwds):");
    const definition = block(header, concat("return ", pathTo(node), "(*args, **kwds)"));
    if (isGlobal) edits.insertAfter(node, definition, { spaced: true });
    else edits.append(node, definition, { spaced: true });
    writer.flush();
    return edits.finish(`Introduce factory ${name}`);
  },
});

/** It sets the name from outside its module, by assignment or by a string given to `patch` or `setattr`. */
function isReplacement({ token, file, start }: Occurrence): boolean {
  if (token) return token.parent.kind === "Attribute" && token.kind === "Identifier" && token.parent.context !== "load";
  return /patch|setattr/.test(file.lines.lineText(file.lines.lineOf(start)));
}

/** A constructor that looks at its caller's frame would find the factory's. */
function obstacleInConstructor(snapshot: Snapshot, cls: PyClass): Refusal | undefined {
  const call = ["__new__", "__init__"]
    .flatMap((name) => [...membersInOrder(snapshot, cls, name)])
    .flatMap((member) => (member.cls.isProject ? (member.variable?.bindings ?? []) : []))
    .flatMap(({ node }) => tokensIn(node).flatMap((token) => callOf(expressionOf(token)) ?? []))
    .find(({ func }) => /^(sys\._getframe|inspect\.(currentframe|stack))$/.test(spelledName(snapshot, func) ?? ""));
  return call && refuse(`${quote(call)} would find the factory, not the code that builds the object.`, call);
}

/** A decorator that gives the class's name to something else, which would lack a static method. */
function obstacleInDecorators(snapshot: Snapshot, node: ClassDef): Refusal | undefined {
  const returnsItsArgument = ({ body, params }: FunctionDef) => {
    const returns = jumpsOutOf(body).filter((jump) => jump.kind === "Return");
    return (
      returns.length > 0 && returns.every(({ value }) => params.items.some(({ name }) => name.id === lastName(value)))
    );
  };
  const wrapper = node.decorators.find(({ value }) => {
    const makers = functionsRunBy(snapshot, uncalled(value));
    const inner = makers.flatMap(({ body }) => body.filter((each) => each.kind === "FunctionDef"));
    return !(value.kind === "Call" ? inner : makers).every(returnsItsArgument);
  });
  return (
    wrapper &&
    refuse(`${quote(wrapper)} may put something else in the class's place. Turn \`global_factory\` on.`, wrapper)
  );
}

/** What is called is not sure, or its variable has bindings other than the class and its imports. */
function mayBeOther(cls: PyClass, { token, certainty }: Occurrence): boolean {
  const bindings = (token && variableOf(token)?.bindings) ?? [];
  return certainty !== "sure" || bindings.some(({ node, kind }) => node !== cls.node && kind !== "import");
}

/** How a method of the class names it: through the classes around it. */
function pathTo(node: ClassDef): Code {
  const outer = owningClass(node);
  return outer ? concat(pathTo(outer), `.${node.name.id}`) : nameFor(node.name);
}
