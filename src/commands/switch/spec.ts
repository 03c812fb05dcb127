import type { ByteString } from "../../bytes.js";
import type { SwitchOptions } from "../../engine/api/options.js";
import { defineCall, defineCommand, MONITOR } from "../../spec/command.js";
import { flagless, text, toggle } from "../../spec/options.js";
import { SWITCH_OPTIONS } from "../../spec/shared/switching.js";
import { boolean, oneOf, optional, word } from "../../validate.js";

const options = {
  create: text({ short: "c", value: "branch", help: "create a branch and switch to it" }),
  "force-create": { short: "C", value: "branch", help: "the same, moving the branch if it exists" },
  force: toggle({ short: "f", aliases: ["discard-changes"], help: "overwrite local changes; they are saved for undo" }),
  merge: toggle({ short: "m", help: "merge local changes that are in the way; they are saved for undo" }),
  ...SWITCH_OPTIONS,
} as const;

export const spec = defineCommand({
  summary: "Switch to a branch",
  usage: ["switch [<options>] <branch>", "switch (-c | -C) <new-branch> [<start>]", "switch --detach [<commit>]"],
  example: "reel switch -c topic",
  options,
});

/** Some options have flags only in `checkout`, and the flag that creates a branch depends on the other options. */
function wordsFor(flags: ByteString[], target: ByteString | undefined, options: SwitchOptions): ByteString[] {
  const { create, orphan, reset, detach, evenIfBusy } = options;
  const isCheckout = orphan === "with-files" || (!orphan && (evenIfBusy || detach === "if-needed"));
  const creates = orphan ? "--orphan" : isCheckout ? (reset ? "-B" : "-b") : reset ? "-C" : "-c";
  return [
    isCheckout ? "checkout" : "switch",
    ...flags.flatMap((flag) => (create && flag === `--create=${create}` ? [creates, create] : flag)),
    ...(target === undefined ? [] : [target]),
  ];
}

export const SWITCH_HEAD = defineCall({
  operands: { target: optional(word) },
  options: {
    ...options,
    reset: flagless<boolean>(boolean),
    orphan: flagless<"empty" | "with-files">(oneOf("empty", "with-files")),
    detach: flagless<boolean | "if-needed">(oneOf(true, false, "if-needed"), (value: boolean | "if-needed") =>
      value === true ? ["--detach"] : [],
    ),
    evenIfBusy: flagless<boolean>(boolean),
    ...MONITOR,
  },
  words: wordsFor,
  load: async () => (await import("../../engine/checkout/switch.js")).switchHead,
});
