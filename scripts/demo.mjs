// Drives the real daemon through a rename on a copy of examples/shop, and runs the program before and after.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { createMessageConnection } from "vscode-jsonrpc/node";

const here = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const root = realpathSync(mkdtempSync(join(tmpdir(), "ropewalk-demo-")));
cpSync(here("examples/shop"), root, { recursive: true });

const daemon = spawn(process.execPath, [here("dist/cli.js"), "serve"], { stdio: ["pipe", "pipe", "inherit"] });
const connection = createMessageConnection(daemon.stdout, daemon.stdin);
connection.listen();
const call = (method, params = {}) => connection.sendRequest(method, params);

function show(heading, text) {
  console.log(`\n== ${heading}\n${text.trimEnd()}`);
}

function runProgram(heading) {
  const run = spawnSync("python3", ["-B", "main.py"], { cwd: root, encoding: "utf8" });
  if (run.status !== 0) throw new Error(`python3 main.py failed: ${run.error?.message ?? run.stderr}`);
  show(heading, run.stdout);
  return run.stdout;
}

async function demo() {
  const before = runProgram("python3 main.py, before");
  await call("project/open", { root });
  const path = "shop/cart.py";
  const lines = readFileSync(join(root, path), "utf8").split("\n");
  const index = lines.findIndex((line) => line.includes("def total"));
  const position = { line: index + 1, column: lines[index].indexOf("total") + 1 };

  const { dialogId, title, questions, options, actions } = await call("dialog/start", {
    command: "rename",
    path,
    position,
  });
  const fields = [...questions, ...options].map(({ name, prompt, value }) => `${name.padEnd(14)}${prompt} [${value}]`);
  show(
    `${title} at ${path}:${position.line}:${position.column}, Cart.total`,
    [...fields, `actions: ${actions.join(", ")}`].join("\n"),
  );

  await call("dialog/set", { dialogId, values: { new_name: "add" } });
  const { message, data } = await call("dialog/preview", { dialogId }).then(
    () => Promise.reject(new Error("The clash was not refused.")),
    (refusal) => refusal,
  );
  show(
    "new_name add: refused",
    `${relative(root, data.location.path)}:${data.location.line}:${data.location.column}: ${message}`,
  );

  await call("dialog/set", { dialogId, values: { new_name: "subtotal" } });
  show(
    "new_name subtotal: the override follows, and Invoice.total stays",
    (await call("dialog/preview", { dialogId })).diff,
  );

  const { description, changed } = await call("dialog/perform", { dialogId });
  show(`Performed: ${description}`, changed.map((each) => relative(root, each)).join("\n"));
  if (runProgram("python3 main.py, after") !== before) throw new Error("The program prints something else.");

  await call("history/undo");
  const isRestored = (each) => readFileSync(each).equals(readFileSync(here(`examples/shop/${relative(root, each)}`)));
  if (!changed.every(isRestored)) throw new Error("Undo left a file changed.");
  show(`Undone: ${description}`, `All ${changed.length} files have their old bytes again.`);
}

try {
  await demo();
} catch (error) {
  console.error(`The demo failed. ${error.message}`);
  process.exitCode = 1;
} finally {
  connection.dispose();
  daemon.stdin.end();
  if (daemon.exitCode === null) await once(daemon, "exit");
  rmSync(root, { recursive: true, force: true });
}
