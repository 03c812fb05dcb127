// All that an undo or a rewind says, whether it was typed or chosen from the list.
import type { ByteString } from "../../bytes.js";
import type { Reversal } from "../../engine/api/results.js";
import type { GitRepo } from "../../git/repository.js";
import {
  describeAge,
  describeLimits,
  describeRestored,
  describeStrandedBlobs,
  describeUncommitted,
  describeUntouched,
  describeWaiting,
  nameOf,
} from "./restored.js";

export function describeUndo(repo: GitRepo, undone: Reversal, isDryRun = false): ByteString {
  return [
    `${isDryRun ? "Would undo" : "Undid"} ${nameOf(undone)}\n`,
    describeRestored(undone, isDryRun),
    describeAge(undone.recorded.time.getTime()),
    describeStrandedBlobs(undone.strandedBlobs),
    describeLimits(undone, repo, isDryRun),
    isDryRun ? "" : describeWaiting(repo, undone),
  ].join("");
}

export function describeRewind(repo: GitRepo, rewound: Reversal, isDryRun = false): ByteString {
  const isSnapshot = rewound.recorded.steps.some(({ events }) => events.some(({ type }) => type === "FilesSeen"));
  return [
    `${isDryRun ? "Would rewind" : "Rewound"} to just after ${nameOf(rewound)}\n`,
    describeRestored(rewound, isDryRun),
    isSnapshot ? "" : describeUntouched(rewound, isDryRun ? undefined : repo),
    isSnapshot || isDryRun ? "" : describeUncommitted(rewound, repo),
    isDryRun ? "" : describeWaiting(repo, rewound),
  ].join("");
}
