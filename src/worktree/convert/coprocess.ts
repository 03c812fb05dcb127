// A child that is talked to without the event loop. Node's own pipes never block, so named pipes stand in for them.
import type { ByteString } from "../../bytes.js";
import type { GitRepo } from "../../git/repository.js";
import { surroundingsFor } from "../../programs/programs.js";
import { type Child, shellCommand, startChildOn } from "../../system/children/children.js";
import { makePipes } from "../../system/children/named-pipes.js";
import { OpenFile } from "../../system/disk.js";
import { withScratchDirectory } from "../../system/scratch-directory.js";

export class Coprocess {
  #relayed = 0;

  private constructor(
    private readonly repo: GitRepo,
    private readonly child: Pick<Child, "kill">,
    private readonly input: OpenFile,
    private readonly output: OpenFile,
    /** Gathers the child's standard error, where that is not shared with this process. */
    private readonly complaints: OpenFile | undefined,
  ) {}

  static start(repo: GitRepo, command: ByteString): Coprocess {
    return withScratchDirectory(repo.environment, (directory) => {
      const { request, reply } = makePipes(repo.environment, directory, ["request", "reply"]);
      const complaints = repo.environment.onProgramOutput && OpenFile.forWriting(`${directory}/errors`, "wx+");
      const child = startChildOn(repo.environment, shellCommand(command), surroundingsFor(repo), [
        request.reader.descriptor,
        reply.writer.descriptor,
        complaints?.descriptor ?? 2,
      ]);
      // A child that could not start shows as the end of its output.
      child.unref();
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
