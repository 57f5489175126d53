/**
 * What a name means, in terms that can be compared across an edit: the old variables, modules and unresolved imports
 * at which it ends. A variable of the new snapshot is traced to the old ones through the tokens that bind it.
 */

import { getOrMake } from "../../semantics/memo.ts";
import {
  type Entity,
  entitiesAt,
  entitiesInImport,
  entitiesNamedBy,
  importedBy,
} from "../../semantics/modules/globals.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { spelledImport } from "../../semantics/modules/qualified-names.ts";
import type { Binding } from "../../semantics/scopes/bindings.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import { isVariableToken, variableOf } from "../../semantics/scopes/variables.ts";
import type { NameToken } from "../../syntax/ast.ts";
import { stemOf } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { NewBinding } from "../code.ts";
import type { Draft } from "./draft.ts";

/** Each end, with the token that binds it there. An end that is itself a token is a binding in plain new text. */
export type Meaning = Map<Variable | NewBinding | NameToken | string, NameToken | undefined>;

/** The variables and modules that a token names by scopes and imports alone. */
export function entitiesOfToken(snapshot: Snapshot, token: NameToken): readonly Entity[] {
  if (token.kind === "Identifier" && token.parent.kind === "Attribute") return entitiesAt(snapshot, token.parent);
  const isImportedName = token.parent.kind === "Alias" && token !== token.parent.asname;
  return isImportedName || !isVariableToken(token)
    ? entitiesInImport(snapshot, token)
    : entitiesNamedBy(snapshot, token);
}

export class Meanings {
  readonly #old = new Map<Entity, Meaning>();
  readonly #new = new Map<Entity, Meaning>();

  constructor(readonly draft: Draft) {}

  /** What the new token is meant to mean, given where it came from. */
  expected(origin: NameToken | Variable | NewBinding): Meaning {
    if (origin instanceof NewBinding) return new Map([[origin, undefined]]);
    return this.before(origin instanceof Variable ? [origin] : entitiesOfToken(this.draft.before, origin));
  }

  before(entities: readonly Entity[]): Meaning {
    return union(entities, this.#old, (entity) =>
      trace(
        this.draft.before,
        entity,
        (module) => this.#moduleKey(module),
        (_, variable) => [variable],
      ),
    );
  }

  after(entities: readonly Entity[]): Meaning {
    return union(entities, this.#new, (entity) =>
      trace(
        this.draft.after,
        entity,
        ({ stem }) => stem,
        ({ token }) => {
          const origin = this.draft.originOf(token);
          if (!origin || origin instanceof NewBinding) return [origin ?? token];
          return origin instanceof Variable ? this.expected(origin).keys() : [variableOf(origin) ?? token];
        },
      ),
    );
  }

  #moduleKey({ sourcePath, stubPath, stem }: PyModule): string {
    return stemOf(this.draft.newPath(sourcePath ?? stubPath ?? stem));
  }
}

function union(entities: readonly Entity[], known: Map<Entity, Meaning>, find: (entity: Entity) => Meaning): Meaning {
  const each = entities.map((entity) => getOrMake(known, entity, () => find(entity)));
  return each.length === 1 && each[0] ? each[0] : new Map(each.flatMap((meaning) => [...meaning]));
}

function trace(
  snapshot: Snapshot,
  start: Entity,
  keyOfModule: (module: PyModule) => string,
  keysOfBinding: (binding: Binding, variable: Variable) => Iterable<Variable | NewBinding | NameToken | string>,
): Meaning {
  const meaning: Meaning = new Map();
  const seen = new Set([start]);
  for (const entity of seen) {
    if (entity instanceof PyModule) {
      meaning.set(entity.origin === "project" ? keyOfModule(entity) : entity.stem, undefined);
      continue;
    }
    const isImported = entity.bindings.some(({ kind }) => kind === "import");
    for (const binding of entity.bindings) {
      const { node, token } = binding;
      const targets = node.kind === "Alias" ? importedBy(snapshot, node) : undefined;
      for (const target of targets ?? []) seen.add(target);
      if (node.kind === "Alias" && targets?.length === 0)
        meaning.set(`unresolved ${spelledImport(node).split(".").at(-1)}`, token);
      if (targets || (binding.kind === "del" && isImported)) continue;
      for (const key of keysOfBinding(binding, entity)) if (!meaning.has(key)) meaning.set(key, token);
    }
  }
  return meaning;
}
