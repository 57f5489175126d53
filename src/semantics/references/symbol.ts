import type { NameToken, Node } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { typeOf } from "../inference/type-of.ts";
import { builtinNamed, entitiesInImport, entitiesNamedBy } from "../modules/globals.ts";
import type { PyModule } from "../modules/module.ts";
import { tokenAt } from "../scopes/annotations.ts";
import { isVariableToken, storedName } from "../scopes/variables.ts";
import { resolveAttribute, resolveOnType } from "./attributes.ts";
import { KeywordResolver } from "./keywords.ts";
import { NOTHING, type Part, type Resolution, resolvedTo } from "./parts.ts";
import { resolveInString } from "./strings.ts";

/** What a name at one place stands for. A search widens it to everything that must keep the same name. */
export interface PySymbol {
  /** As it is spelled at that place. */
  readonly name: string;
  /** As Python stores it, which differs for a private name in a class. */
  readonly stored: string;
  /** The name, or the string that holds it. A module that was chosen by its path has none. */
  readonly token?: Node;
  /** None for an undefined name, or an attribute of an unknown object. */
  readonly parts: readonly Part[];
}

/** What a token stands for, one step away: an imported name is its own variable, not what was imported. */
export function resolveToken(snapshot: Snapshot, token: NameToken): Resolution {
  const { parent } = token;
  if (isVariableToken(token)) {
    const entities = entitiesNamedBy(snapshot, token);
    const builtin = entities.length === 0 ? builtinNamed(snapshot, token.id) : undefined;
    return resolvedTo(snapshot, builtin ? [builtin] : entities);
  }
  switch (parent.kind) {
    case "Attribute":
      return resolveAttribute(snapshot, parent.value, storedName(token));
    case "Keyword": {
      const resolver = new KeywordResolver(snapshot, token.id);
      return parent.parent.kind === "ClassDef"
        ? resolver.inClassHeader(parent.parent)
        : parent.parent.kind === "Call"
          ? resolver.inCall(parent.parent)
          : NOTHING;
    }
    case "MatchKeyword":
      return parent.parent.kind === "MatchClass"
        ? resolveOnType(snapshot, typeOf(snapshot, parent.parent.cls), token.id)
        : NOTHING;
    default:
      return resolvedTo(snapshot, entitiesInImport(snapshot, token));
  }
}

export function symbolOf(snapshot: Snapshot, token: NameToken): PySymbol {
  const stored = token.parent.kind === "Keyword" && token.kind === "Identifier" ? token.id : storedName(token);
  return { name: token.id, stored, token, parts: resolveToken(snapshot, token).parts };
}

export function symbolOfModule(module: PyModule): PySymbol {
  return { name: module.name, stored: module.name, parts: [module] };
}

/** The symbol of the name at `offset`, which may be in a string that Python looks up, such as an entry of `__all__`. */
export function symbolAt(snapshot: Snapshot, file: SourceFile, offset: number): PySymbol | undefined {
  const token = tokenAt(file.module, offset);
  if (token) return token.id === "" ? undefined : symbolOf(snapshot, token);
  const string = nodeAt(file.module, offset);
  if (string.kind !== "Constant" || string.type !== "str") return undefined;
  const source = file.text.slice(string.start, string.end);
  const word = [...source.matchAll(/[\p{L}\p{N}_]+/gu)].find(
    ({ index, 0: text }) => index <= offset - string.start && offset - string.start <= index + text.length,
  );
  const index = word ? word.index - source.indexOf(string.value) : -1;
  const parts =
    word && string.value.startsWith(word[0], index)
      ? resolveInString(snapshot, string, index, word[0])?.parts
      : undefined;
  return word && parts?.length ? { name: word[0], stored: word[0], token: string, parts } : undefined;
}
