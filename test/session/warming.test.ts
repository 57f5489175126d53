import assert from "node:assert/strict";
import { test } from "node:test";
import { warmingOf } from "../../src/session/warming.ts";
import { checkpoint, giveWayTo, inSpareTime, monitored } from "../../src/workspace/task.ts";
import { folder } from "../workspace/folder.ts";

test("a rehearsal previews renames, and changes nothing", (t) => {
  const shop = "def total(cart):\n    return cart.size()\n\n\nclass Cart:\n    def size(self):\n        return 1\n";
  const user = "from shop import Cart, total\n\nprint(total(Cart()), Cart().size())\n";
  const project = folder(t, { "shop.py": shop, "a.py": user, "b.py": user, "c.py": user });
  const workspace = project.open();
  const before = workspace.snapshot();
  const previewed = [];
  monitored(
    (progress) => progress?.task === "Preview" && previewed.push(progress.path),
    () => warmingOf(() => before).rehearse(project.path("shop.py")),
  );
  const all = ["a.py", "b.py", "c.py", "shop.py"];
  assert.deepEqual(project.names(previewed), [...all, ...all]);
  assert.equal(workspace.snapshot(), before);
});

test("spare-time work is dropped for a request, or at its deadline", (t) => {
  let isWaiting = false;
  giveWayTo(() => isWaiting);
  t.after(() => giveWayTo(() => false));
  const forever = () => {
    for (;;) checkpoint();
  };
  assert.equal(inSpareTime(Infinity, checkpoint), true);
  assert.equal(inSpareTime(performance.now() + 5, forever), false);
  const interrupted = () => {
    isWaiting = true;
    forever();
  };
  assert.equal(inSpareTime(Infinity, interrupted), false);
});
