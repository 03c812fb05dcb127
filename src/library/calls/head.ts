// The calls that move HEAD.
import type { ByteString } from "../../bytes.js";
import type { ResetOptions, SwitchOptions } from "../../engine/api/options.js";
import type { Switched } from "../../engine/api/results.js";
import { reset as resetTo } from "../../engine/checkout/reset.js";
import { switchTo, withImpliedBranch } from "../../engine/checkout/switch.js";
import { ReelError } from "../../errors.js";
import type { Oid } from "../../git/objects/object.js";
import { afterDashes, flagsOf, refuseTogether } from "../command-line.js";
import type { Scope } from "../legacy.js";

export async function reset(
  { repo, invocation }: Scope,
  revision: ByteString,
  options: ResetOptions,
): Promise<Oid | null> {
  const { mode = "mixed", paths = [] } = options;
  const words = [
    "reset",
    `--${mode}`,
    ...flagsOf(options, { mode: null, paths: null }),
    revision,
    ...afterDashes(paths),
  ];
  return (await resetTo(repo, invocation(words, options), { ...options, revision })) ?? null;
}

function switchWords(target: ByteString | undefined, options: SwitchOptions): ByteString[] {
  const { orphan, reset, detach, evenIfBusy } = options;
  const isCheckout = orphan === "with-files" || (!orphan && (evenIfBusy || detach === "if-needed"));
  const creates = orphan ? "--orphan" : isCheckout ? (reset ? "-B" : "-b") : reset ? "-C" : "-c";
  const flags = flagsOf(options, {
    create: (name) => [creates, name],
    detach: (value) => (value === true ? ["--detach"] : []),
    orphan: null,
    reset: null,
    evenIfBusy: null,
  });
  return [isCheckout ? "checkout" : "switch", ...flags, ...(target === undefined ? [] : [target])];
}

export async function switchHead(
  { repo, invocation }: Scope,
  target: ByteString | undefined,
  options: SwitchOptions,
): Promise<Switched> {
  const call = invocation(switchWords(target, options), options);
  refuseTogether({ create: options.create, detach: options.detach === true }, "create", "detach");
  refuseTogether(options, "force", "merge");
  if ((options.orphan || options.reset) && options.create === undefined)
    throw new ReelError("invalid-argument", "missing branch name", { hint: "Name the branch to create." });
  const implied = withImpliedBranch(repo, { ...options, target, onlyWhenIdle: !options.evenIfBusy });
  const { from, to, wasReset, upstream = null, hookCode } = await switchTo(repo, call, implied);
  return {
    from: { ref: from.branch ?? null, commit: from.commit ?? null },
    to: { ref: to.branch ?? null, commit: to.commit ?? null },
    branch: wasReset ? "reset" : implied.create === undefined ? "unchanged" : "created",
    upstream,
    hookStatus: hookCode,
  };
}
