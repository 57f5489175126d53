/** The questions and options that a command declares. Dialogs, flags and help are all drawn from these. */

export type FieldKind = "text" | "lines" | "boolean" | "choice";

/** What is wrong with a value, and what is allowed. */
export class BadValue {
  constructor(readonly message: string) {}
}

export interface Field<Value> {
  readonly kind: FieldKind;
  readonly prompt: string;
  /** As a person would type it. A field with none must be answered. */
  readonly default?: string;
  readonly choices?: readonly string[];
  /** Reads a value as a person types it. */
  parse(typed: string): Value | BadValue;
}

export type Fields = Readonly<Record<string, Field<unknown>>>;

export type ValuesOf<F extends Fields> = { readonly [Name in keyof F]: F[Name] extends Field<infer V> ? V : never };

const YES = ["yes", "y", "true", "1", "on"];
const NO = ["no", "n", "false", "0", "off"];

export function yesNo(prompt: string, initial: boolean): Field<boolean> {
  return {
    kind: "boolean",
    prompt,
    default: initial ? "yes" : "no",
    parse(typed) {
      const word = typed.trim().toLowerCase();
      if (YES.includes(word)) return true;
      return NO.includes(word) ? false : new BadValue(`\`${typed}\` is neither yes nor no.`);
    },
  };
}

/** The first choice is the default. */
export function choice<const Choice extends string>(
  prompt: string,
  choices: readonly [Choice, ...Choice[]],
): Field<Choice> {
  return {
    kind: "choice",
    prompt,
    default: choices[0],
    choices,
    parse: (typed) =>
      choices.find((each) => each === typed.trim()) ??
      new BadValue(`\`${typed}\` is not one of ${choices.join(", ")}.`),
  };
}

/** One line, trimmed. It may be empty only if its default is. */
export function text(prompt: string, initial?: string): Field<string> {
  return {
    kind: "text",
    prompt,
    default: initial,
    parse: (typed) => (typed.trim() || initial === "" ? typed.trim() : new BadValue("It can't be empty.")),
  };
}

/** Any number of lines, with `\n` between them. It may be empty only if its default is. */
export function lines(prompt: string, initial?: string): Field<string> {
  return {
    kind: "lines",
    prompt,
    default: initial,
    parse: (typed) =>
      typed.trim() || initial === "" ? typed.replace(/\r\n?/g, "\n") : new BadValue("It can't be empty."),
  };
}

/** `field`, with a further step that checks or converts its value. */
export function refined<From, To>(field: Field<From>, refine: (value: From) => To | BadValue): Field<To> {
  return {
    ...field,
    parse(typed) {
      const value = field.parse(typed);
      return value instanceof BadValue ? value : refine(value);
    },
  };
}
