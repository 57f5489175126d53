import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { installedPath } from "../../../src/workspace/installation.ts";
import { Case } from "../../support/case-file.ts";
import { fixture } from "../../support/fixture.ts";

const FOLDER = installedPath("test/cases/imports");

/** A refusal changes nothing. */
function changed(files, command, options) {
  try {
    return fixture(files, options).changed(command);
  } catch (error) {
    assert.equal(error.code, 1001, error);
    return {};
  }
}

for (const name of readdirSync(FOLDER)) {
  test(`a second run changes nothing: ${name}`, () => {
    const sample = new Case(readFileSync(`${FOLDER}/${name}`, "utf8"));
    const files = Object.fromEntries(Object.entries(sample.files()).map(([path, bytes]) => [path, String(bytes)]));
    const prefs = Object.fromEntries(sample.all("pref").map(([key, value]) => [key, JSON.parse(value)]));
    const options = { prefs, path: sample.where.path };
    const once = { ...files, ...changed(files, sample.one("command"), options) };
    assert.deepEqual(changed(once, sample.one("command"), options), {});
  });
}
