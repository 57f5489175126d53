import type { Attribute, Call, Name, NameToken } from "../syntax/ast.ts";

/** The name, or the attribute that ends with it. */
export function useOf(token: NameToken): Name | Attribute | undefined {
  return token.kind === "Name" ? token : token.parent.kind === "Attribute" ? token.parent : undefined;
}

/** The call that calls it. */
export function callOf(token: NameToken): Call | undefined {
  const use = useOf(token);
  return use?.parent.kind === "Call" && use.parent.func === use ? use.parent : undefined;
}
