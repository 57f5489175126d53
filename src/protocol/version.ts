import manifest from "../../package.json" with { type: "json" };

export const VERSION: string = manifest.version;

/** It goes up when something is added. Nothing is ever changed or removed. */
export const PROTOCOL_VERSION = 1;
