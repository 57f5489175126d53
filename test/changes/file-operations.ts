import assert from "node:assert/strict";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const WRITERS = "open write fchmod fchown ftruncate rename link unlink symlink mkdir rmdir chmod rm".split(" ");

/**
 * Calls `visit` before each call that writes to the file system, with the call's number and name. A write of several
 * bytes is cut in two, so that a failure can fall inside one. Gives the function that ends this.
 */
export function interceptWrites(visit) {
  const real = { ...fs };
  let count = 0;
  for (const writer of WRITERS) {
    const name = `${writer}Sync`;
    fs[name] = (...args) => {
      if (writer === "open" && [undefined, "r"].includes(args[1])) return real[name](...args);
      visit(count++, writer);
      if (writer !== "write" || typeof args[1] === "string" || args[2] > 0) return real[name](...args);
      return real[name](args[0], args[1], 0, Math.ceil(args[3] / 2));
    };
  }
  syncBuiltinESMExports();
  return () => {
    for (const writer of WRITERS) fs[`${writer}Sync`] = real[`${writer}Sync`];
    syncBuiltinESMExports();
  };
}

/** Runs the action while the chosen writes fail. It must throw error 1004 if any did, and nothing if none did. */
export function errorWithFailureAt(isChosen, action) {
  let hasFailed = false;
  const stop = interceptWrites((count) => {
    if (!isChosen(count)) return;
    hasFailed = true;
    throw Object.assign(new Error("EIO: i/o error, write"), { code: "EIO" });
  });
  try {
    action();
  } catch (error) {
    if (hasFailed && error.code === 1004) return error;
    throw error;
  } finally {
    stop();
  }
  assert.equal(hasFailed, false, "a failure went unnoticed");
  return undefined;
}
