// A child that is talked to without the event loop. Node's own pipes never block, so named pipes stand in for them.
import type { ChildProcess } from "node:child_process";
import { type ByteString, toText } from "../bytes.js";
import { ReelError } from "../errors.js";
import { type DiskPath, OpenFile } from "../git/disk.js";
import { childProcesses, surroundingsFor } from "../git/programs.js";
import type { Repository } from "../git/repository.js";
import { withScratchDirectory } from "../git/scratch-directory.js";

export class Coprocess {
  #relayed = 0;

  private constructor(
    private readonly repo: Repository,
    private readonly child: ChildProcess,
    private readonly input: OpenFile,
    private readonly output: OpenFile,
    /** Gathers the child's standard error, where that is not shared with this process. */
    private readonly complaints: OpenFile | undefined,
  ) {}

  static start(repo: Repository, command: ByteString): Coprocess {
    const { spawn, spawnSync } = childProcesses();
    const surroundings = surroundingsFor(repo);
    return withScratchDirectory(repo.environment, (directory) => {
      if (spawnSync("mkfifo", ["in", "out"], { ...surroundings, cwd: toText(directory) }).status !== 0) {
        throw new ReelError("io", `cannot make named pipes in '${directory}' with mkfifo`);
      }
      const [request, reply] = [openPipe(`${directory}/in`), openPipe(`${directory}/out`)];
      const complaints = repo.environment.onProgramOutput && OpenFile.forWriting(`${directory}/errors`, "wx+");
      const child = spawn("/bin/sh", ["-c", toText(command)], {
        ...surroundings,
        stdio: [request.reader.descriptor, reply.writer.descriptor, complaints?.descriptor ?? "inherit"],
      });
      // A child that could not start shows as the end of its output.
      child.on("error", () => undefined).unref();
      request.reader.close();
      reply.writer.close();
      return new Coprocess(repo, child, request.writer, reply.reader, complaints);
    });
  }

  write(data: Buffer): void {
    this.input.write(data);
  }

  /** Exactly `length` bytes, or undefined if the output ends first. */
  read(length: number): Buffer | undefined {
    const data = Buffer.allocUnsafe(length);
    for (let filled = 0; filled < length; ) {
      const count = this.output.readNext(data.subarray(filled));
      if (count === 0) return undefined;
      filled += count;
    }
    return data;
  }

  relayComplaints(): void {
    if (!this.complaints) return;
    const text = Buffer.alloc(Math.max(0, Number(this.complaints.stat().size) - this.#relayed));
    this.#relayed += this.complaints.read(text, this.#relayed);
    if (text.length > 0) this.repo.environment.onProgramOutput?.(text);
  }

  /** Closes the child's input, and waits for it to finish. */
  end(): void {
    this.input.close();
    while (this.read(4096));
    this.#release();
  }

  kill(): void {
    this.child.kill();
    this.input.close();
    this.#release();
  }

  #release(): void {
    this.output.close();
    this.relayComplaints();
    this.complaints?.close();
  }
}

/** Opening one end waits for the other, unless the pipe is held open both ways meanwhile. */
function openPipe(path: DiskPath): { reader: OpenFile; writer: OpenFile } {
  return OpenFile.forWriting(path, "r+").use(() => {
    const reader = OpenFile.forReading(path);
    if (!reader) throw new ReelError("io", `the pipe '${path}' has vanished`);
    return { reader, writer: OpenFile.forWriting(path, "w") };
  });
}
