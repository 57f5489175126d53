import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Session } from "../../src/session/session.ts";
import { LineMap } from "../../src/syntax/lines.ts";
import { installedPath } from "../../src/workspace/installation.ts";
import { readFiles, temporaryFolder } from "../support/folders.ts";

const session = new Session({ watch: false });
after(() => session.close());

const files = readFiles(installedPath("examples/shop"));

test("command/list offers exactly what dialog/start accepts, all over a real file", async () => {
  await session.call("project/open", { root: temporaryFolder({ ...files, "broken.py": "x = (\n" }), ropeFolder: null });
  const all = (await session.call("command/list", {})).commands.map(({ name }) => name);
  const path = "shop/invoice.py";
  const lines = new LineMap(files[path]);
  const at = (start, end) => ({ path, position: lines.position(start), end: lines.position(end) });
  const places = [
    ...[...files[path].matchAll(/\w+|\S/g)].map(({ index }) => at(index, index)),
    ...[...files[path].matchAll(/(?<=return |= ).+|(?<=^ +)\S.*/gm)].map((each) =>
      at(each.index, each.index + each[0].length),
    ),
    ...[path, "shop", "broken.py"].map((each) => ({ path: each })),
    { path: "broken.py", position: { line: 1, column: 1 } },
  ];
  const menus = new Set();
  for (const where of places) {
    const started = [];
    for (const command of all) {
      await session.call("dialog/start", { command, ...where }).then(
        () => started.push(command),
        (error) => assert.ok([1001, -32602].includes(error.code), error),
      );
    }
    const listed = (await session.call("command/list", where)).commands.map(({ name }) => name);
    assert.deepEqual(listed, started, JSON.stringify(where));
    menus.add(listed.join());
  }
  assert.ok(menus.size > 3, "the menu depends on the place");
});
