import { isIdentifier, KEYWORDS, normalizeName } from "../syntax/names.ts";
import { BadValue, type Field, refined, text } from "./fields.ts";

export function checkName(name: string): string | BadValue {
  if (KEYWORDS.has(normalizeName(name)) || name === "__debug__")
    return new BadValue(`\`${name}\` is a Python keyword.`);
  return isIdentifier(name) ? name : new BadValue(`${JSON.stringify(name)} is not a Python name.`);
}

export function pythonName(prompt: string, initial?: string): Field<string> {
  return refined(text(prompt, initial), (name) => (name === "" ? name : checkName(name)));
}

/** One name, or several with dots between. */
export function dottedName(prompt: string, initial?: string): Field<string> {
  return refined(text(prompt, initial), (name) => {
    const parts = name === "" ? [] : name.split(".");
    if (parts.includes("")) return new BadValue(`${JSON.stringify(name)} is not a dotted name.`);
    return parts.map(checkName).find((part) => part instanceof BadValue) ?? name;
  });
}
