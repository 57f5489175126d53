/** A refactoring that works in rounds finds places in text that the user has not seen. These lead back from there. */

import type { Draft } from "../../edits/verify/draft.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { Location } from "../../protocol/places.ts";

/** Where a location in the result of `drafts` was before the first of them. */
export function locationBefore(drafts: readonly Draft[], location: Location | undefined): Location | undefined {
  return drafts.reduceRight((at, draft) => {
    const file = at && draft.after.file(at.path);
    const offset = at && file?.lines.offset(at);
    return file && offset !== undefined ? draft.oldLocation(file, offset) : at;
  }, location);
}

export function refusalBefore(drafts: readonly Draft[], { reason, location }: Refusal): Refusal {
  return new Refusal(reason, locationBefore(drafts, location));
}
