import assert from "node:assert/strict";
import { test } from "node:test";
import { readBatchset } from "../../src/session/batchset.ts";

test("a value stands beside its name, or indented below it", () => {
  const text = "\nnew_name  total \npattern:\n if ${a}:\n\t    pass\n\n done\n\n\ndocs: yes\r\nimports\n";
  assert.deepEqual(readBatchset(text), {
    new_name: "total",
    pattern: "if ${a}:\n    pass\n\ndone",
    docs: "yes",
    imports: "",
  });
});

test("an indented line needs a name that stands alone above it", () => {
  assert.throws(() => readBatchset("docs yes\n more"), /Line 2 is indented/);
});
