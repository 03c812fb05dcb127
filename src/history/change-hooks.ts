// The hooks that watch every change of refs and of the index.
import type { ByteString } from "../bytes.js";
import { ReelError } from "../errors.js";
import { isOid, ZERO_OID } from "../git/objects/object.js";
import type { GitRepo } from "../git/repository.js";
import { findHook, runHook } from "../programs/programs.js";
import type { DiskChange } from "./project/publisher.js";
import { headOf, mapChanges } from "./state/state.js";

const REF_HOOK = "reference-transaction";

/** Only the `preparing` and `prepared` calls can refuse a change, so only they run under the lock; `finish` runs the rest. */
export class ChangeHooks {
  /** The ref updates given to the hook, until it is told that they were committed or aborted. */
  #prepared: ByteString | undefined;
  #indexArguments: ByteString[] | undefined;
  #isCommitted = false;

  constructor(private readonly repo: GitRepo) {}

  /**
   * Call with nothing recorded: as `preparing` before the refs are locked, as `prepared` after. Throws if the hook
   * forbids the change.
   */
  async prepare(change: DiskChange, phase: "preparing" | "prepared" = "prepared"): Promise<void> {
    const input = findHook(this.repo, REF_HOOK) ? refUpdates(change) : "";
    this.#prepared = input;
    if (input !== "" && (await runHook(this.repo, REF_HOOK, [phase], { input })) !== 0)
      throw new ReelError("hook-failed", `ref updates aborted by the ${REF_HOOK} hook`);
  }

  noteRecorded(): void {
    this.#isCommitted = true;
  }

  noteWritten({ newIndex, files }: DiskChange, command: ByteString): void {
    // Git sets the second flag, that skip-worktree bits may have changed, for a mixed reset alone.
    if (newIndex) this.#indexArguments = files ? ["1", "0"] : ["0", command === "reset" ? "1" : "0"];
  }

  async finish(): Promise<void> {
    const input = this.#prepared;
    if (this.#indexArguments) await runHook(this.repo, "post-index-change", this.#indexArguments);
    if (input) await runHook(this.repo, REF_HOOK, [this.#isCommitted ? "committed" : "aborted"], { input });
  }
}

/** Lines of `old new name`. As in Git, HEAD is listed when it moves with its branch, and symbolic values are not. */
function refUpdates({ from, to }: DiskChange): ByteString {
  const head = { name: "HEAD", from: headOf(from) ?? null, to: headOf(to) ?? null };
  const movesHead = from.head === to.head ? head.from !== head.to : isOid(to.head ?? "");
  return [...(movesHead ? [head] : []), ...mapChanges(from.refs, to.refs)]
    .filter((change) => change.to === null || isOid(change.to))
    .map(
      (change) =>
        `${change.from && isOid(change.from) ? change.from : ZERO_OID} ${change.to ?? ZERO_OID} ${change.name}\n`,
    )
    .join("");
}
