// All that an undo or a rewind says, whether it was typed or chosen from the list.
import type { ByteString } from "../../bytes.js";
import type { Repository } from "../../git/repository.js";
import type { Reversal } from "../../library/types.js";
import { describeLimits, describeRestored, describeUntouched, describeWaiting, nameOf } from "./restored.js";

export function describeUndo(repo: Repository, undone: Reversal, isDryRun = false): ByteString {
  return [
    `${isDryRun ? "Would undo" : "Undid"} ${nameOf(undone)}\n`,
    describeRestored(undone, isDryRun),
    describeLimits(undone),
    isDryRun ? "" : describeWaiting(repo, undone),
  ].join("");
}

export function describeRewind(repo: Repository, rewound: Reversal, isDryRun = false): ByteString {
  const isSnapshot = rewound.recorded.steps.some(({ events }) => events.some(({ type }) => type === "FilesSeen"));
  return [
    `${isDryRun ? "Would rewind" : "Rewound"} to just after ${nameOf(rewound)}\n`,
    describeRestored(rewound, isDryRun),
    isSnapshot ? "" : describeUntouched(rewound),
    isDryRun ? "" : describeWaiting(repo, rewound),
  ].join("");
}
