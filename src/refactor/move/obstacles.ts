/** What keeps a global's definition out of another module. */

import { relative } from "node:path";
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { runsAtLoad } from "../../semantics/loading/timing.ts";
import { definitionsOf, importedBy } from "../../semantics/modules/globals.ts";
import { hasLazyAnnotations, isInAnnotation } from "../../semantics/scopes/annotations.ts";
import { scopeInside, scopeOf } from "../../semantics/scopes/scope.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import type { Definition } from "./definition.ts";

export function refuseIfTaken(
  snapshot: Snapshot,
  { variable }: Definition,
  target: SourceFile,
  isLive: boolean,
): Refusal | undefined {
  const bindings = scopeInside(target.module).variables.get(variable.name)?.bindings ?? [];
  const rival = bindings.find(
    ({ node }) => node.kind !== "Alias" || !definitionsOf(snapshot, importedBy(snapshot, node)).includes(variable),
  );
  const name = relative(snapshot.root, target.path);
  if (rival) return refuse(`${name} has a \`${variable.name}\` of its own.`, rival.token);
  const copied = isLive ? bindings[0] : undefined;
  return (
    copied &&
    refuse(`${name} holds a copy of \`${variable.name}\`, which would start to follow its changes.`, copied.token)
  );
}

/** Under `from __future__ import annotations` they are strings, which code that reads them would see. */
export function refuseIfAnnotationsTurnLazy(
  snapshot: Snapshot,
  { file, tokens, variable }: Definition,
  target: SourceFile,
): Refusal | undefined {
  const annotation =
    hasLazyAnnotations(target.module) && !hasLazyAnnotations(file.module) && tokens.find(isInAnnotation);
  const isRead = () =>
    snapshot.filesMentioning("__annotations__").some((path) => snapshot.file(path)?.mentions(variable.name));
  if (!annotation || !isRead()) return undefined;
  return refuse(
    `${relative(snapshot.root, target.path)} keeps annotations as strings, and the project reads \`__annotations__\`.`,
    annotation,
  );
}

/** A global that the definition reads as it runs, and that its old module sets again further down. */
export function refuseIfInputChanges(definition: Definition): Refusal | undefined {
  const { variable: moved } = definition;
  for (const token of definition.tokens) {
    const variable =
      token.kind === "Name" && token.context === "load" && runsAtLoad(token) ? variableOf(token) : undefined;
    if (!variable || variable === moved || variable.scope.kind !== "module") continue;
    const setter = variable.bindings.find(
      (binding) =>
        binding.token.start > token.start &&
        scopeOf(binding.token) === variable.scope &&
        (binding.kind !== "import" || variable.bindings.some(({ kind }) => kind !== "import")),
    );
    const place = setter?.token;
    if (place)
      return refuse(
        `\`${moved.name}\` is made from ${quote(token)} as it is before this change, but would see it afterwards.`,
        place,
      );
  }
  return undefined;
}
