#!/usr/bin/env node
/** `dist/cli.js`. It runs the bundle from the bytecode that the build stored, since compiling it takes longer than a rename. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { VERSION } from "../protocol/version.ts";
import { bytecodePath, compileBundle } from "./bytecode.ts";

const first = process.argv[2];

if (first === "--version" || first === "-V") console.log(VERSION);
else {
  const bundle = join(__dirname, "main.js");
  const stored = bytecodePath(bundle);
  const script = compileBundle(bundle, existsSync(stored) ? readFileSync(stored) : undefined);
  script.runInThisContext()(require, __dirname);
}
