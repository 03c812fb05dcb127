import type { ByteString } from "../../bytes.js";
import { findOperation } from "../../engine/operations/find.js";
import { ReelError } from "../../errors.js";
import type { GitRepo } from "../../git/repository.js";
import { withHistory } from "../../history/history.js";
import type { Sealed } from "../../history/log/events.js";
import { type Invocation, transact } from "../../history/transact.js";
import { SEAL_REACH, sealedText } from "./seals.js";
import { sign } from "./ssh.js";

/** Signs the newest record's hash, and appends the signature. The lock is free while the key is in use. */
export async function seal(repo: GitRepo, invocation: Invocation, keyName?: ByteString): Promise<Sealed> {
  const key = keyName ?? repo.config.getPath("user.signingKey");
  if (!key) {
    throw new ReelError("no-identity", "there is no key to sign with", {
      hint: "Name an SSH key with --key, or in user.signingKey.",
    });
  }
  const { sequence, hash } = await withHistory(repo, ({ tip }) => tip);
  const signed = { sequence, hash, time: Date.now() };
  const event: Sealed = { type: "Sealed", ...signed, signature: sign(repo, key, sealedText(signed)) };

  await transact(repo, invocation, async (tx) => {
    const { tip } = tx.history;
    if (tip.sequence < sequence || tip.sequence - sequence >= SEAL_REACH)
      throw new ReelError("busy", "the log moved too far while it was being signed", {
        hint: "Nothing was sealed. Try again.",
      });
    tx.note(event);
    // A seal cannot be undone, so the undo cursor stays where it was.
    const { cursor } = await findOperation(tx.history, tip.operation);
    tx.cursor = cursor ?? { at: { operation: tip.operation, step: tip.step }, redo: null };
    tx.endStep(`seal up to record ${sequence}`);
  });
  return event;
}
