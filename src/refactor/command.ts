/** What a command declares. Dialogs, the command line's flags and help, and code actions all come from this. */
import type { Place } from "../edits/refusal.ts";
import type { Refusal } from "../protocol/errors.ts";
import type { Location } from "../protocol/places.ts";
import type { ChangeSet } from "../workspace/change.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { Fields, ValuesOf } from "./fields.ts";

/** What `prepare` is given for each kind of need. For a position, `end` equals `start` unless a range was sent. */
export interface Selections {
  readonly nothing: undefined;
  /** A file or a folder. */
  readonly path: { readonly path: string };
  readonly position: Place;
  readonly range: Place;
}

export type Needs = keyof Selections;

interface Declaration<N extends Needs, Target, Questions extends Fields, Options extends Fields> {
  readonly name: string;
  readonly title: string;
  /** One sentence, for help. */
  readonly summary: string;
  /** What follows `ropewalk <name>` in an example on the command line. */
  readonly example: string;
  readonly needs: N;
  readonly questions: Questions;
  readonly options: Options;
  /** Looks at the selection and refuses early. It is cheap: `command/list` calls it to learn what applies. */
  prepare(snapshot: Snapshot, selection: Selections[N]): Target | Refusal;
  /** What the dialog starts with for this target, as a person would type it. */
  suggest?(target: Target): { readonly [Name in keyof (Questions & Options)]?: string };
  /** Prompts that are better for this target than the declared ones. */
  prompts?(target: Target): { readonly [Name in keyof (Questions & Options)]?: string };
  /** The options that mean nothing for this target. The dialog leaves them out, but accepts values for them. */
  hidden?(target: Target): readonly (keyof Options)[];
}

export interface Refactoring<
  N extends Needs = Needs,
  Target = unknown,
  Questions extends Fields = Fields,
  Options extends Fields = Fields,
> extends Declaration<N, Target, Questions, Options> {
  /** Pure: it reads the snapshot and writes nothing. */
  plan(snapshot: Snapshot, target: Target, values: ValuesOf<Questions & Options>): ChangeSet | Refusal;
}

export interface Search<
  N extends Needs = Needs,
  Target = unknown,
  Questions extends Fields = Fields,
  Options extends Fields = Fields,
> extends Declaration<N, Target, Questions, Options> {
  search(snapshot: Snapshot, target: Target, values: ValuesOf<Questions & Options>): readonly Location[] | Refusal;
}

export type Command = Refactoring | Search;

export function defineRefactoring<N extends Needs, Target, Questions extends Fields, Options extends Fields>(
  refactoring: Refactoring<N, Target, Questions, Options>,
): Refactoring {
  return refactoring as unknown as Refactoring;
}

export function defineSearch<N extends Needs, Target, Questions extends Fields, Options extends Fields>(
  search: Search<N, Target, Questions, Options>,
): Search {
  return search as unknown as Search;
}
