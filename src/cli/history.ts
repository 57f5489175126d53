import { badParams } from "../protocol/errors.ts";
import { type CommonFlags, Invocation } from "./invocation.ts";
import { reportJson, reportResult } from "./report.ts";
import { printable } from "./terminal.ts";

export function runStep(direction: "undo" | "redo", typedId: string | undefined, flags: CommonFlags): Promise<void> {
  if (typedId !== undefined && !/^\d+$/.test(typedId)) {
    throw badParams("id", `\`${typedId}\` is not the number of an entry. See \`ropewalk history\`.`, "a number");
  }
  const id = typedId === undefined ? undefined : Number(typedId);
  return Invocation.run(flags, async (invocation) => {
    const outcome = await invocation.call(`history/${direction}`, { id });
    reportResult(outcome, flags.json ?? false, direction === "undo" ? "Undone: " : "Redone: ");
  });
}

function localTime(time: string): string {
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace("T", " ");
}

export function runHistory(flags: CommonFlags): Promise<void> {
  return Invocation.run(flags, async (invocation) => {
    const lists = await invocation.call("history/list", {});
    if (flags.json) return reportJson(lists);
    for (const direction of ["undo", "redo"] as const) {
      console.log(lists[direction].length > 0 ? `To ${direction}:` : `Nothing to ${direction}.`);
      for (const { id, time, description } of lists[direction]) {
        console.log(`${String(id).padStart(5)}  ${localTime(time)}  ${printable(description)}`);
      }
    }
  });
}
