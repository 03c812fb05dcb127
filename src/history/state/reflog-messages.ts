// Reads the messages that Git writes into reflogs. They have the form `action (phase): detail`, as in
// `pull --rebase (pick): Fix the parser`, where the phase is optional.
import type { ByteString } from "../../bytes.js";

const KINDS = [
  ["commit", /^commit\b/],
  ["checkout", /^checkout: /],
  ["reset", /^reset: /],
  ["merge", /^merge/],
  ["rebase", /^rebase/],
  ["pull", /^pull/],
  ["fetch", /^fetch/],
  ["push", /^update by push$/],
  ["branch-at-head", /^branch: (?:Created from|Reset to) HEAD$/],
  ["branch-rename", /^Branch: renamed /],
  ["branch-copy", /^Branch: copied /],
  ["rewritten-by-rebase", /^rewritten during rebase/],
] as const;

export type ReflogKind = (typeof KINDS)[number][0] | "other";

interface Names {
  readonly from: ByteString;
  readonly to: ByteString;
}

export interface ReflogMeaning {
  readonly kind: ReflogKind;
  /** The command's name, as an operation shows it. */
  readonly command: ByteString;
  /** The command with its arguments. All the entries of one command have the same. */
  readonly action: ByteString;
  /** For a checkout, what HEAD left, and the target as the user typed it. */
  readonly checkout: Names | undefined;
  /** For a renamed branch, its full names. */
  readonly rename: Names | undefined;
  readonly makesCommit: boolean;
  /** Whether a cherry-pick or a revert made the commit. */
  readonly isPick: boolean;
  /** The entry's part in a rebase. A pull or a script can run one under its own name, so this is apart from `kind`. */
  readonly rebase: {
    readonly starts: boolean;
    /** The rebase is still under way after this entry. */
    readonly goesOn: boolean;
    /** `rebase --continue` made this commit. */
    readonly resumes: boolean;
    /** Finishing leaves two entries: one moves the branch, and the next returns HEAD to it. */
    readonly finishes: boolean;
    readonly movesBranch: boolean;
    /** HEAD returns, after a finish or an abort. */
    readonly returns: boolean;
    /** The branch to which it returns, unless the rebase began detached. */
    readonly returnsTo: ByteString | undefined;
  };
}

const MAKES_COMMIT =
  /^(?:commit|cherry-pick|revert|am)\b|: Merge made|\((?:pick|reword|edit|squash|fixup|merge|continue)\):/;

export function reflogKind(message: ByteString): ReflogKind {
  return KINDS.find(([, pattern]) => pattern.test(message))?.[0] ?? "other";
}

export function parseReflogMessage(message: ByteString): ReflogMeaning {
  const names = (pattern: RegExp): Names | undefined => {
    const [, from, to] = pattern.exec(message) ?? [];
    return from && to ? { from, to } : undefined;
  };
  const kind = reflogKind(message);
  return {
    kind,
    command: kind === "push" ? kind : (/^[A-Za-z-]+(?=[: ]|$)/.exec(message)?.[0].toLowerCase() ?? "update-ref"),
    action: /^[^:(]*[^:( ]/.exec(message)?.[0] ?? "",
    checkout: names(/^checkout: moving from ([^ ]+) to (.+)$/s),
    rename: names(/^Branch: renamed (refs\/[^ ]+) to (refs\/[^ ]+)$/),
    makesCommit: MAKES_COMMIT.test(message),
    isPick: /^(?:cherry-pick|revert|commit \(cherry-pick\)):/.test(message),
    rebase: {
      starts: message.includes("(start): "),
      goesOn: /^(?:rebase|pull)[^:]*\((?!finish|abort)\w+\): /.test(message),
      resumes: message.includes("(continue): "),
      finishes: message.includes("(finish): "),
      movesBranch: message.includes("(finish): refs/"),
      returns: /\((?:finish|abort)\): returning /.test(message),
      returnsTo: /\((?:finish|abort)\): returning to (refs\/.+)$/s.exec(message)?.[1],
    },
  };
}

/** If the entry starts a rebase or is a merge, the first word of its command. Only those can follow an autostash. */
export function autostashingCommand(message: ByteString): ByteString | undefined {
  return /\(start\): |^(?:merge|pull)[^:(]*: /.test(message) ? `${/^\w+/.exec(message)?.[0]}` : undefined;
}

/** Whether an entry of the stash list is an autostash, which Git puts there if it does not apply cleanly. */
export function isStoredAutostash(message: ByteString): boolean {
  return message === "autostash";
}
