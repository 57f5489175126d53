/**
 * How many steps of the journalled change have begun. The count is overwritten in place in a file of its own, since
 * that works on a full disk, where the database can't be written.
 */
import { closeSync, constants, openSync, readFileSync, writeSync } from "node:fs";
import { join } from "node:path";

const FLAGS = constants.O_WRONLY | constants.O_CREAT | constants.O_NOFOLLOW;

export class ProgressFile {
  private readonly path: string;
  private descriptor: number | undefined;

  constructor(
    folder: string,
    private readonly token: string,
  ) {
    this.path = join(folder, "state.progress");
  }

  /** Undefined if the file does not speak of this change. */
  read(): number | undefined {
    try {
      const [, token, count] = /^(\w+) (\d{10})\n/.exec(readFileSync(this.path, "latin1")) ?? [];
      return token === this.token ? Number(count) : undefined;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
      throw error;
    }
  }

  write(count: number): void {
    this.descriptor ??= openSync(this.path, FLAGS, 0o666);
    writeSync(this.descriptor, `${this.token} ${String(count).padStart(10, "0")}\n`, 0);
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
