import { type ByteString, trimEnd } from "../bytes.js";
import type { Oid } from "../git/objects/object.js";
import { peelTowards } from "../git/objects/tag.js";
import { shortRefName } from "../git/refs/names.js";
import type { GitRepo } from "../git/repository.js";
import { abbreviator } from "../git/revisions/abbreviate.js";
import { matchingRefs } from "../git/revisions/ref-names.js";

export type StateFiles = ReadonlyMap<ByteString, ByteString>;
type Unfinished = "merge" | "am" | "rebase" | "cherry-pick" | "revert" | "bisect";

/** What is waiting for the user. A rebase can stop at a merge, so there may be several. */
export function operationsInProgress(files: StateFiles): Unfinished[] {
  const names = [...files.keys()];
  const series = /^(?:p|pick|revert)\b/.exec(files.get("sequencer/todo") ?? "")?.[0];
  const isApplying = files.has("rebase-apply/applying");
  const found: Record<Unfinished, boolean> = {
    merge: files.has("MERGE_HEAD"),
    am: isApplying,
    rebase: !isApplying && names.some((name) => name.startsWith("rebase-")),
    "cherry-pick": files.has("CHERRY_PICK_HEAD") || (series !== undefined && series !== "revert"),
    revert: files.has("REVERT_HEAD") || series === "revert",
    bisect: files.has("BISECT_LOG"),
  };
  return (Object.keys(found) as Unfinished[]).filter((kind) => found[kind]);
}

/** The one line in a state file. */
export function stateValue(files: StateFiles, name: ByteString): ByteString | undefined {
  const content = files.get(name);
  return content === undefined ? undefined : trimEnd(content);
}

/** How Git describes a detached HEAD: "at" or "from" whatever was last checked out. */
export function describeDetachedHead(repo: GitRepo, head: Oid | undefined): ByteString | undefined {
  const checkout = repo.refs.readReflog("HEAD").findLast(({ message }) => message.startsWith("checkout: moving from "));
  if (!checkout) return undefined;
  const typed = checkout.message.slice(checkout.message.indexOf(" to ") + 4);
  const [ref, other] = typed === "HEAD" ? [] : matchingRefs(repo, typed);
  const isStillThere = ref && !other && peelTowards(repo.objects, ref.oid, "commit").oid === checkout.to;
  const shown = ref && (ref.name.startsWith("refs/heads/") ? ref.name : shortRefName(ref.name));
  const name = isStillThere ? shown : abbreviator(repo)(checkout.to);
  return `HEAD detached ${head === checkout.to ? "at" : "from"} ${name}`;
}
