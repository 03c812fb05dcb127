import { isRefused } from "../../engine/api/convert.js";
import { ReelError } from "../../errors.js";
import { implement } from "../../terminal/command.js";
import { loudnessOf, narrate } from "../../terminal/work/narration.js";
import { isBehind } from "./ref-map.js";
import { push } from "./run.js";
import { spec } from "./spec.js";

export const command = implement(spec, async (context, args, options) => {
  const [remote, ...words] = args.words;
  args.exclusive("all", "tags", "delete");
  if (args.flag("delete") && (words.length === 0 || words.some((word) => word === "" || word.includes(":")))) {
    throw new ReelError("invalid-argument", "--delete takes a remote and plain ref names");
  }
  const refspecs = words.map((word) => (args.flag("delete") ? `:${word}` : word));
  const { onNotice, terminal } = narrate(context, { ...loudnessOf(args), isPorcelain: args.flag("porcelain") });
  const failedUrls: string[] = [];
  const updates = await push(context, remote, refspecs, {
    ...options,
    terminal,
    onNotice(notice) {
      if (notice.kind === "pushed" && notice.refs.some(isRefused)) failedUrls.push(notice.url);
      return onNotice(notice);
    },
  });
  if (failedUrls.length === 0) return;
  throw new ReelError("overlap", `failed to push some refs to '${failedUrls[0]}'`, {
    ...(updates.some(isBehind) && {
      hint: "The remote has commits that yours lacks. Take them in with 'reel pull', then push again.",
    }),
    exitCode: 1,
  });
});
