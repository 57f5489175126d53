import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { test } from "node:test";
import Sqlite from "better-sqlite3";
import { STATE_FORMAT } from "../../src/store/state-format.ts";
import { installedPath } from "../../src/workspace/installation.ts";
import { project } from "../changes/project.ts";

const STATE = ".ropeproject/state.db";
const EDIT = [["edit", "a.py", "1", "2"]];
const messages = (warnings) => warnings.map(({ message }) => message).join("\n");
const sample = (format) => readFileSync(installedPath(`test/store/formats/state-${format}.db`));

function alter(made, statement) {
  const database = new Sqlite(made.path(STATE));
  database.exec(statement);
  database.close();
}

function withHistory(t) {
  const made = project(t, { "a.py": "a = 1\n" });
  const { perform, history } = made.start();
  perform([["createFile", "b.py", "b = 1\n"]]);
  history.close();
  return made;
}

// Each format has a sample with the same contents, written by the release that introduced it. A sample never changes.
for (let format = 1; format <= STATE_FORMAT; format++) {
  test(`a state file of format ${format} opens whole`, (t) => {
    const made = project(t, { [STATE]: sample(format), "lib/b.py": "a = 4\n", "lib/__init__.py": "" });
    const { history } = made.start();
    assert.equal(messages(history.recover()), '"Cut short" was cut short, and has been rolled back.');
    assert.equal(made.read("lib/b.py"), "a = 2\n");
    const { undo, redo } = history.list();
    assert.deepEqual(
      [...undo, ...redo].map(({ id, description }) => [id, description]),
      [
        [1, "Every kind of step"],
        [2, "Undone é"],
      ],
    );
    assert.match(undo[0].time, /^2026-12-21T/);
    history.redo();
    assert.equal(made.read("lib/b.py"), "a = 3\n");
    history.undo(1);
    assert.deepEqual(made.picture(), {
      "a.py": "644 a = 1\n",
      old: "folder 755",
      "old/link": "link run.sh",
      "old/run.sh": "755 true\n",
    });
    const learned = history.state.read((database) => database.prepare("SELECT path, info FROM object_info").all());
    assert.deepEqual(learned, [{ path: "lib/b.py", info: "{}" }]);
  });
}

const DAMAGE = {
  junk: (made) => made.write(STATE, "not a database, but long enough to be taken for one".repeat(20)),
  "a ruined body": (made) => made.write(STATE, readFileSync(made.path(STATE)).fill(0xff, 4096)),
  "a missing table": (made) => alter(made, "DROP TABLE entries"),
  "another program's tables": (made) => alter(made, "PRAGMA user_version = 0"),
  "steps that are not JSON": (made) => alter(made, "UPDATE entries SET steps = '['"),
  "changed contents": (made) => alter(made, "UPDATE contents SET bytes = x'00'"),
  "a step that leaves the project": (made) =>
    alter(made, `INSERT INTO journal VALUES (9, 'a', '', '[{"kind":"rmdir","path":"../x"}]')`),
};

for (const [name, harm] of Object.entries(DAMAGE)) {
  test(`a state file with ${name} is set aside, with a warning`, (t) => {
    const made = withHistory(t);
    harm(made);
    const [bytes, before] = [readFileSync(made.path(STATE)), made.picture()];
    const { history, perform } = made.start();
    assert.throws(() => history.undo(), { code: 1003, message: /state.db was damaged, and is set aside as/ });
    const aside = readdirSync(made.path(".ropeproject")).find((each) => /damaged-\d+$/.test(each));
    assert.deepEqual(readFileSync(made.path(`.ropeproject/${aside}`)), bytes);
    perform(EDIT);
    made.start().history.undo();
    assert.deepEqual([made.picture(), readdirSync(made.path("..")).includes("x")], [before, false]);
  });
}

test("a state file of a newer format is left untouched, and history is kept in memory", (t) => {
  const made = withHistory(t);
  alter(made, `PRAGMA user_version = ${STATE_FORMAT + 1}`);
  const bytes = readFileSync(made.path(STATE));
  const { history, perform } = made.start();
  assert.match(messages(history.recover()), /left untouched \(a newer release of ropewalk wrote it\)/);
  assert.deepEqual(perform(EDIT).warnings, []);
  history.undo();
  history.close();
  assert.deepEqual([made.read("a.py"), readFileSync(made.path(STATE))], ["a = 1\n", bytes]);
});

test("a link in the place of the state file is not followed", (t) => {
  const made = project(t, { "a.py": "a = 1\n", "../other.db": "" });
  made.link(STATE, made.path("../other.db"));
  assert.match(messages(made.start().perform(EDIT).warnings), /not a plain file/);
  assert.equal(made.read("../other.db"), "");
});

test("a rope folder that is deleted under a running process is made again", (t) => {
  const made = project(t, { "a.py": "a = 1\n" });
  const { perform, history } = made.start();
  perform([["createFile", "b.py"]]);
  rmSync(made.path(".ropeproject"), { recursive: true });
  assert.deepEqual(history.recover(), []);
  assert.deepEqual(perform(EDIT, "Later").warnings, []);
  assert.deepEqual(
    made
      .start()
      .history.list()
      .undo.map(({ description }) => description),
    ["Later"],
  );
  assert.match(made.read(".ropeproject/.gitignore"), /^\*$/m);
});
