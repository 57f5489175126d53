import { exactPython } from "../support/requirements.ts";

/** Each of these traces in its own way, and must be installed. Later ones are tried where they are. */
export const TRACED_MINORS = [8, 11, 12, 13, ...[14, 15].filter(exactPython)];
