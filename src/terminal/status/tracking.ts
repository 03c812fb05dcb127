import type { ByteString } from "../../bytes.js";
import type { Tracking } from "../../engine/refs/tracking.js";
import { plural } from "../text/paths.js";

/** As in `ahead 1, behind 2`; empty if the branch is level with its upstream. */
export function briefTracking({ distance }: Tracking): ByteString {
  if (!distance) return "gone";
  const parts = (["ahead", "behind"] as const).filter((way) => distance[way] > 0);
  return parts.map((way) => `${way} ${distance[way]}`).join(", ");
}

/** The paragraph that `status` and `switch` print, in Git's words. */
export function describeTracking(
  { upstream, distance }: Tracking,
  withHints: boolean,
  isCommitting = false,
): ByteString {
  const say = (text: ByteString, hint?: string): ByteString =>
    `${text}\n${hint && withHints ? `  (use ${hint})\n` : ""}`;
  if (!distance)
    return say(
      `Your branch is based on '${upstream}', but the upstream is gone.`,
      '"git branch --unset-upstream" to fixup',
    );
  const { ahead, behind } = distance;
  if (ahead + behind === 0) return say(`Your branch is up to date with '${upstream}'.`);
  if (behind === 0)
    return say(
      `Your branch is ahead of '${upstream}' by ${plural(ahead, "commit")}.`,
      '"git push" to publish your local commits',
    );
  if (ahead === 0) {
    return say(
      `Your branch is behind '${upstream}' by ${plural(behind, "commit")}, and can be fast-forwarded.`,
      '"git pull" to update your local branch',
    );
  }
  return say(
    `Your branch and '${upstream}' have diverged,\nand have ${ahead} and ${behind} different commits each, respectively.`,
    isCommitting ? undefined : '"git pull" if you want to integrate the remote branch with yours',
  );
}
