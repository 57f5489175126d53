import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { openSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { Framer, frame, MAX_MESSAGE_BYTES } from "../../src/rpc/framing.ts";
import { CLI, Daemon } from "../support/client.ts";
import { readFiles, temporaryFolder } from "../support/folders.ts";

const daemon = new Daemon();
after(() => daemon.close());

test("server/info needs no handshake, and takes params as Emacs and Neovim send none", async () => {
  for (const params of [{}, null, [], { root: null }]) {
    assert.equal((await daemon.call("server/info", params)).name, "ropewalk");
  }
});

test("each bad message gets an error, and the daemon goes on", async () => {
  const bodies = [
    "{not json",
    "\xff\xfe",
    "",
    "[]",
    "null",
    '{"jsonrpc":"2.0"}',
    '{"id":"x"}',
    '{"id":{},"method":"a"}',
  ];
  for (const body of bodies) daemon.process.stdin.write(`Content-Length: ${body.length}\r\n\r\n${body}`, "latin1");
  assert.equal((await daemon.failure("no/such")).code, -32601);
  assert.equal((await daemon.failure("toString")).code, -32601);
  const replies = daemon.unasked.splice(0);
  assert.deepEqual(
    replies.map(({ error }) => error.code),
    [-32700, -32700, -32700, -32600, -32600, -32600, -32600, -32600],
  );
  assert.equal(replies[6].id, "x");
});

test("bad params name the field and what is allowed", async () => {
  const wrong = await daemon.failure("dialog/start", { command: "rename", position: { line: 0, column: 1 } });
  assert.deepEqual([wrong.code, wrong.data.field], [-32602, "position.line"]);
  const unknown = await daemon.failure("project/open", { root: "/", perfs: {} });
  assert.equal(unknown.message, "There is no parameter `perfs`.");
  assert.ok(unknown.data.allowed.includes("prefs"));
  assert.equal((await daemon.failure("project/open", ["/"])).data.field, "params");
  const withNul = JSON.stringify({ id: "nul", method: "project/open", params: { root: "\0" } });
  daemon.process.stdin.write(`Content-Length: ${withNul.length}\r\n\r\n${withNul}`);
  await daemon.call("server/info");
  assert.equal(daemon.unasked.pop().error.data.field, "root");
});

test("a message over the limit is refused by its id", async () => {
  const error = await daemon.failure("dialog/batchset", { dialogId: 1, text: "x".repeat(MAX_MESSAGE_BYTES) });
  assert.deepEqual([error.code, error.message], [-32600, "The message is over the limit of 64 MB."]);
  assert.ok(await daemon.call("server/info"));
});

test("a request that is cancelled in the middle of its work reports progress, and writes nothing", async () => {
  const root = temporaryFolder({ "main.py": "" });
  await daemon.call("project/open", { root });
  const steps = Array.from({ length: 20_000 }, (_, index) => ({
    changes: [{ kind: "createFile", path: `${index}.py` }],
  }));
  const failure = daemon.failure("batch/run", { description: "Fill", steps, progressToken: "t" });
  daemon.onMessage = () => daemon.send({ method: "$/cancelRequest", params: { id: daemon.lastId } });
  assert.equal((await failure).code, -32800);
  assert.deepEqual(daemon.unasked[0].params, { token: "t", value: { task: "Fill", done: 0, total: 20_000 } });
  assert.deepEqual(readFiles(root), { "main.py": "" });
});

test("a request that is cancelled while it waits its turn is never run", async () => {
  const root = temporaryFolder();
  await daemon.call("project/open", { root });
  daemon.onMessage = () => {};
  daemon.process.stdin.cork();
  const failure = daemon.failure("change/apply", { description: "", changes: [{ kind: "createFile", path: "a.py" }] });
  daemon.send({ method: "$/cancelRequest", params: { id: daemon.lastId } });
  daemon.process.stdin.uncork();
  assert.equal((await failure).code, -32800);
  assert.deepEqual(readFiles(root), {});
});

test("a framing error ends the daemon, which says why", async () => {
  const own = new Daemon();
  own.process.stdin.write("hello\n");
  assert.equal(await own.exited, 1);
  assert.match(own.stderr, /Content-Length/);
});

test("when input ends, from a pipe or a file, every request is answered first", () => {
  const root = temporaryFolder({ "a.py": "" });
  const requests = [["project/open", { root }], ["project/files"], ["project/close"]];
  const input = Buffer.concat(requests.map(([method, params], id) => frame({ jsonrpc: "2.0", id, method, params })));
  const file = openSync(join(temporaryFolder({ input }), "input"));
  for (const options of [{ input }, { stdio: [file, "pipe", "pipe"] }]) {
    const run = spawnSync(process.execPath, [CLI, "serve"], options);
    const replies = [...new Framer().push(run.stdout)].map(({ body }) => JSON.parse(body).result);
    assert.deepEqual(replies, [{ root, warnings: [] }, { files: [join(root, "a.py")] }, {}]);
    assert.equal(run.status, 0);
  }
});
