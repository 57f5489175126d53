/** One run of the command line on a project. */
import { setImmediate } from "node:timers/promises";
import { cancelled } from "../protocol/errors.ts";
import type { MethodName } from "../protocol/methods.ts";
import type { Project } from "../session/project.ts";
import { Request } from "../session/request.ts";
import { guessRoot, nearestRopeRoot } from "../session/roots.ts";
import { type ParamsOf, type ResultOf, Session } from "../session/session.ts";
import { ProgressBar } from "./terminal.ts";

export interface CommonFlags {
  readonly root?: string;
  readonly json?: boolean;
  readonly diff?: boolean;
}

function rootFor({ root }: CommonFlags): string {
  const here = process.cwd();
  return root ?? nearestRopeRoot(here) ?? guessRoot(here) ?? here;
}

export class Invocation {
  private readonly bar = new ProgressBar();
  private readonly request = new Request(undefined, {
    report: (progress) => this.bar.show(progress),
    // Until now Ctrl-C ends the process, which has written nothing. From now on it waits for the write to finish.
    beforeWriting: () => process.on("SIGINT", this.interrupt).on("SIGTERM", this.interrupt),
  });
  private isInterrupted = false;

  private constructor(
    private readonly session: Session,
    readonly project: Project,
  ) {}

  static async run<T>(flags: CommonFlags, work: (invocation: Invocation) => Promise<T>): Promise<T> {
    const session = new Session({ watch: false });
    try {
      return await work(new Invocation(session, session.projects.open(rootFor(flags))));
    } finally {
      await session.close();
    }
  }

  async call<Name extends MethodName>(name: Name, params: ParamsOf<Name>): Promise<ResultOf<Name>> {
    try {
      return await this.session.call(name, params, this.request);
    } finally {
      this.bar.clear();
    }
  }

  analyse<T>(work: () => T): T {
    try {
      return this.request.run(work);
    } finally {
      this.bar.clear();
    }
  }

  /** As `call`, for a method that may add a history entry. If Ctrl-C came while it wrote, that entry is undone. */
  async change<Name extends MethodName>(name: Name, params: ParamsOf<Name>): Promise<ResultOf<Name>> {
    const entries = async (): Promise<ResultOf<"history/list">["undo"]> => (await this.call("history/list", {})).undo;
    const earlier = new Set((await entries()).map(({ id }) => id));
    const result = await this.call(name, params);
    // A signal is delivered in the event loop's poll phase, which the first of these may precede.
    await setImmediate();
    await setImmediate();
    if (!this.isInterrupted) return result;
    const added = (await entries()).find(
      ({ id, description }) => !earlier.has(id) && "description" in result && description === result.description,
    );
    if (!added) return result;
    await this.call("history/undo", { id: added.id });
    throw cancelled();
  }

  private readonly interrupt = (): void => {
    this.isInterrupted = true;
  };
}
