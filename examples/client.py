"""A whole client of `ropewalk serve`. It knows no refactoring: it draws whatever the dialog describes.

    python client.py ROOT COMMAND FILE LINE COLUMN
"""

import json
import subprocess
import sys
from typing import IO, Any, cast


class Failure(Exception):
    pass


class Daemon:
    def __init__(self) -> None:
        self.process = subprocess.Popen(["ropewalk", "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.requests = cast(IO[bytes], self.process.stdin)
        self.replies = cast(IO[bytes], self.process.stdout)
        self.last_id = 0

    def call(self, method: str, **params: Any) -> Any:
        self.last_id += 1
        body = json.dumps({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}).encode()
        self.requests.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.requests.flush()
        while header := self.replies.readline():
            self.replies.readline()
            message = json.loads(self.replies.read(int(header.split(b":")[1])))
            if message.get("id") != self.last_id:
                continue
            if "error" in message:
                raise Failure(message["error"]["message"])
            return message["result"]
        sys.exit("The daemon has exited.")

    def close(self) -> None:
        self.requests.close()
        self.process.wait()


def run_dialog(daemon: Daemon, dialog: Any) -> Any:
    def send(method: str, **params: Any) -> Any:
        return daemon.call(f"dialog/{method}", dialogId=dialog["dialogId"], **params)

    waiting = [question["name"] for question in dialog["questions"]]
    while True:
        fields = {field["name"]: field for field in dialog["questions"] + dialog["options"]}
        choices = [*dialog["actions"], *fields]
        choice = waiting.pop(0) if waiting else input(f"Choose what to do ({', '.join(choices)}): ") or choices[0]
        try:
            if choice in fields:
                value = fields[choice].get("value", "")
                dialog = send("set", values={choice: input(f"{fields[choice]['prompt']} [{value}]: ") or value})
            elif choice == "preview":
                print(send("preview")["diff"])
            elif choice in dialog["actions"]:
                return send("cancel" if choice == "cancel" else "perform")
        except Failure as failure:
            print(failure)


def main(root: str, command: str, path: str, line: str, column: str) -> None:
    daemon = Daemon()
    try:
        daemon.call("project/open", root=root)
        position = {"line": int(line), "column": int(column)}
        result = run_dialog(daemon, daemon.call("dialog/start", command=command, path=path, position=position))
    except Failure as failure:
        sys.exit(str(failure))
    finally:
        daemon.close()
    for location in result.get("locations", []):
        print(f"{location['path']}:{location['line']}: {location['text']}")
    for warning in result.get("warnings", []):
        print("warning:", warning["message"])
    print(result.get("description", ""))


if __name__ == "__main__":
    main(*sys.argv[1:])
